"""Arcs that fire after a delay, while their source is active: the draws and the search of SIR.

An arc with chance β in each step has a clock that rings after an exponential time, at the rate
−log(1 − β). It fires in the step in which that falls. It is live if its source is still active.
"""

import math
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.graph import Arcs
from influence_models.base.random_streams import bits_at, unit
from influence_models.runtime.jit import inline, prefetch
from influence_models.sampling.live_arcs import (
    DENSE,
    LARGEST_RATE,
    MOST_HITS,
    ArcOdds,
    deal_hits,
    make_odds,
    poisson,
)

_SURE_RATE = 40.0  # no draw is so extreme that such a clock outlasts the first step
_CELLS = 1024  # in the table of stays: it fits the first cache, and spares most logarithms
_UNTOUCHED, _LOGGED, _WAITING = range(3)
_ONE = np.uint64(1)


class Contacts(NamedTuple):
    odds: ArcOdds
    ends: Ints
    rates: Floats  # for each arc or, where the odds have no aliases, for each row
    recovery: float  # as a rate, too
    longest: Floats  # the stay at the lower edge of each cell of draws
    backward: bool  # whether an arc's source is its far end


def make_contacts(
    arcs: Arcs, chances: Floats, by_row: bool, recovery: float, backward: bool
) -> Contacts:
    rate = -math.log1p(-recovery)
    with np.errstate(divide="ignore", over="ignore"):
        rates = np.minimum(-np.log1p(-chances, dtype=np.float64), _SURE_RATE)
        edges = np.minimum(np.arange(_CELLS + 2) / _CELLS, 1)
        longest = np.floor(-np.log(edges) / rate) + 1
    odds = make_odds(arcs.starts, chances, by_row)
    return Contacts(odds, arcs.ends, rates, rate, longest, backward)


class Search(NamedTuple):
    """A state has a number for each node: 0 if it is not reached, and else 1 + the step."""

    blank: Floats
    status: Ints
    queue: Ints  # a ring
    changed: Ints
    before: Floats
    hits: Ints
    found: Ints
    clocks: Floats


def new_search(rule: Contacts) -> Search:
    nodes = len(rule.odds.nodes)
    widest = int(rule.odds.nodes["degree"].max(initial=0)) + MOST_HITS
    return Search(
        np.zeros((1, nodes), np.float32),
        np.zeros(nodes, np.uint8),
        np.empty(nodes + 1, np.uint32),
        np.empty(nodes, np.uint32),
        np.empty(nodes, np.float32),
        np.empty(MOST_HITS, np.uint32),
        np.empty(widest, np.uint32),
        np.empty(widest),
    )


class _Stays(NamedTuple):
    """How long each node is active in a world follows from a uniform draw: the lower, the longer.

    A backward search must know the longest stay. So the lowest draw of all is made first, and
    given to a random node, and the others are uniform above it. That is the same law.
    """

    key: np.uint64
    lowest: float
    owner: int


@inline
def _draw_stays(rule: Contacts, world: np.uint64) -> _Stays:
    nodes = len(rule.odds.nodes)
    key, lowest, owner = bits_at(world, np.uint64(nodes)), 0.0, -1
    if rule.backward:
        lowest = -math.expm1(math.log(unit(key)) / nodes)
        owner = int(unit(bits_at(key, np.uint64(nodes))) * nodes)
    return _Stays(key, lowest, owner)


@inline
def _draw_of(stays: _Stays, node: int) -> float:
    above = unit(bits_at(stays.key, np.uint64(node))) * (node != stays.owner)
    return stays.lowest + (1 - stays.lowest) * above


@inline
def _steps_active(rule: Contacts, draw: float) -> float:
    cell = np.uint64(int(draw * _CELLS))
    if rule.longest[cell] == rule.longest[cell + _ONE]:
        return rule.longest[cell]
    return np.floor(-math.log(draw) / rule.recovery) + 1


@inline
def _draw_contacts(
    rule: Contacts,
    world: np.uint64,
    stays: _Stays,
    node: int,
    span: float,
    timed: bool,
    work: Search,
) -> int:
    """Put the far ends of the node's live arcs in `found`, and count them.

    Only those that ring within `span` count. Their `clocks` are exact only if `timed`.
    """
    odds, key = rule.odds, bits_at(world, np.uint64(node))
    record, uneven = odds.nodes[node], len(odds.aliases) > 0
    start, degree = np.uint64(record.start), np.uint64(record.degree)
    mean, count = np.float64(record.rate) * span, 0
    if record.rate == 0:
        return 0
    if 0 < mean <= min(DENSE * degree, LARGEST_RATE):
        # The rings of all its arcs are one Poisson process.
        rings = 0 if unit(key) < 1 - mean else poisson(mean, math.exp(-mean), unit(key))
        for hit in range(np.uint64(deal_hits(odds, start, degree, key, rings, work.hits, 0))):
            end, clock = rule.ends[work.hits[hit]], span * unit(bits_at(~key, hit))
            work.found[count], work.clocks[count] = end, clock
            count += not rule.backward or clock < _steps_active(rule, _draw_of(stays, end))
        return count
    for arc in range(start, start + degree):
        end, draw, limit = rule.ends[arc], unit(bits_at(key, arc)), span
        rate = rule.rates[arc if uneven else np.uint64(node)]
        if rule.backward:
            limit = min(span, _steps_active(rule, _draw_of(stays, end)))
        if draw < rate * limit:  # as draw < −log(1 − draw) < draw / (1 − draw)
            sure = not timed and draw < rate * limit * (1 - draw)
            clock = 0.0 if sure else -math.log1p(-draw) / rate
            work.found[count], work.clocks[count] = end, clock
            count += clock < limit
    return count


@inline
def search(
    rule: Contacts,
    world: np.uint64,
    seeds: Ints,
    deadline: float,
    timed: bool,
    marks: Ints,
    stop_at: int,
    state: Floats,
    work: Search,
    first: int,
) -> int:
    """Go on from the seeds, log each node that changes from place `first`, and return the end.

    A node that is reached sooner than before acts again (Bellman, Ford and Moore). Unless `timed`,
    delays count nothing, and each acts once. A node whose mark is `stop_at` or more ends it all.
    """
    stays, span = _draw_stays(rule, world), 0.0
    if rule.backward:
        span = min(_steps_active(rule, stays.lowest), deadline)
    status, queue = work.status, work.queue
    head = tail = count = 0
    logged, now, stopped, seeding = first, 1.0, False, True
    while True:
        for place in range(len(seeds) if seeding else count):
            node = np.int64(seeds[place]) if seeding else np.int64(work.found[place])
            time = now + np.floor(work.clocks[place]) + 1 if timed and not seeding else now
            if node < 0 or time > deadline + 1 or 0 < state[node] <= np.float32(time):
                continue
            if status[node] == _UNTOUCHED:
                work.changed[logged], work.before[logged] = node, state[node]
                logged += 1
            if status[node] != _WAITING:
                queue[tail] = node
                tail = tail + 1 if tail + 1 < len(queue) else 0
            state[node], status[node] = time, _WAITING
            prefetch(rule.odds.nodes, node)
            stopped |= len(marks) > 0 and marks[node] >= stop_at
        if stopped or head == tail:
            break
        node = np.int64(queue[head])
        head = head + 1 if head + 1 < len(queue) else 0
        now, status[node], seeding, count = np.float64(state[node]), _LOGGED, False, 0
        if now <= deadline:
            if not rule.backward:
                span = _steps_active(rule, _draw_of(stays, node))
            count = _draw_contacts(rule, world, stays, node, span, timed, work)
    for place in range(first, logged):
        status[work.changed[place]] = _UNTOUCHED
    return logged
