"""Who was exposed to an item through which arcs, and whether they then adopted it.

An adoption is a *trial* of each arc to a user who has not adopted by then. A *case* is one user's
trials for one item. Large logs have far too many trials to store, so fitting keeps only their
number for each arc, and the cases that ended in an adoption.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from influence_models.base.arrays import Bools, Floats, Ints, row_of_each
from influence_models.base.graph import Arcs
from influence_models.runtime.jit import lean_kernel, prefetch
from socialseed.learning.timeline import Timeline

_TRIALS_AT_ONCE = 1 << 22  # keeps the scratch arrays to tens of megabytes


@dataclass(frozen=True)
class Cases:
    arcs: Ints
    """The arc of each trial."""
    case_of: Ints
    """The case of each trial."""
    delays: Floats
    """From each trial to the adoption that followed it, or 0."""
    adopted: Bools
    alone: Bools
    """Whether a case has one trial, and would have had no other without the adoption."""
    spans: Floats
    """For how much of the item's clock each case lasted, and its user could adopt unprompted."""

    def __len__(self) -> int:
        return len(self.adopted)


@dataclass(frozen=True)
class Evidence:
    trials: Ints
    """How often each arc was tried."""
    adoptions: Cases
    """Those that a tie may have caused, with the trials that may have done it."""
    unprompted: int
    """The other adoptions, without those that an item starts with."""
    at_risk: float
    """The clock time that users spent without having adopted, over all users and items."""
    simultaneous: int
    """How often both ends of an arc adopted an item at the same time."""


def most_trials(out: Arcs, timeline: Timeline) -> Ints:
    """For each item, the arcs that leave its adopters."""
    return np.add.reduceat(out.degrees[timeline.users] * timeline.influences, timeline.starts[:-1])


def all_cases(out: Arcs, timeline: Timeline) -> Cases:
    return _gather(out, timeline, True, lambda done: None)[0]


def find_evidence(out: Arcs, timeline: Timeline, report: Callable[[float], None]) -> Evidence:
    adoptions, trials, overrun, simultaneous = _gather(out, timeline, False, report)
    item = row_of_each(timeline.starts)
    opens, closes = timeline.opens[item], timeline.closes[item]
    everyone = (len(out.starts) - 1) * (timeline.closes - timeline.opens).sum(dtype=np.float64)
    spared = (closes - np.maximum(timeline.clock, opens)).sum(dtype=np.float64)
    unprompted = int(np.count_nonzero(timeline.clock > opens)) - len(adoptions)
    return Evidence(trials, adoptions, unprompted, float(everyone - spared + overrun), simultaneous)


def _gather(
    out: Arcs, timeline: Timeline, with_failures: bool, report: Callable[[float], None]
) -> tuple[Cases, Ints, float, int]:
    sizes = most_trials(out, timeline)
    cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // _TRIALS_AT_ONCE)) + 1
    batches = list(pairwise([0, *cuts.tolist(), timeline.items]))
    room = max(int(sizes[first:stop].sum()) for first, stop in batches)
    kinds = np.int32, np.int32, np.float32, np.bool_, np.bool_, np.float32, np.float32, np.int32
    buffers = tuple(np.empty(room, kind) for kind in kinds)
    arcs, case_of, delays, adopted, alone, spans = buffers[:6]
    marks = np.full((2, len(out.starts) - 1), -1, np.int32)
    trials = np.zeros(len(out.ends), np.int32)
    graph = out.starts, out.ends
    found, cases, overrun, simultaneous = [], 0, 0.0, 0
    for first, stop in batches:
        batch = timeline._replace(starts=timeline.starts[first : stop + 1])
        kept, new, more, equal = _expose(graph, batch, with_failures, marks, trials, buffers)
        of_trials = arcs[:kept].copy(), case_of[:kept] + cases, delays[:kept].copy()
        found.append((*of_trials, *(each[:new].copy() for each in (adopted, alone, spans))))
        cases, overrun, simultaneous = cases + new, overrun + more, simultaneous + equal
        report(stop / timeline.items)
    return Cases(*map(np.concatenate, zip(*found, strict=True))), trials, overrun, simultaneous


@lean_kernel
def _expose(
    graph: tuple, timeline: Timeline, with_failures: bool, marks: Ints, trials: Ints, buffers: tuple
) -> tuple[int, int, float, int]:
    """The numbers of trials and cases that it stored, how long cases outlast their adoption, and
    the number of arcs whose ends adopted together.

    A case lasts while a trial's window is open. After an adoption it goes on until the next trial
    would have come: cut off at the adoption itself, it would make ties look like the cause.
    """
    arc_starts, targets = graph
    starts, users, times, window, clock, reach, influences, _, _ = timeline
    arcs, case_of, delays, adopted, alone, spans, ends, case_users = buffers
    row_of_user, case_of_user = marks[0], marks[1]
    kept, cases, overrun, simultaneous = 0, 0, 0.0, 0
    for item in range(len(starts) - 1):
        rows, first_case = range(starts[item], starts[item + 1]), cases
        for row in rows:
            row_of_user[users[row]] = row
        for row in rows:
            prefetch(arc_starts, users[min(row + 8, len(users) - 1)])
            soon = arc_starts[users[min(row + 4, len(users) - 1)]]
            prefetch(targets, soon)
            prefetch(trials, soon)
            if not influences[row]:
                continue
            for arc in range(arc_starts[users[row]], arc_starts[users[row] + 1]):
                prefetch(row_of_user, targets[min(arc + 8, len(targets) - 1)])
                target = targets[arc]
                own = row_of_user[target]
                if own >= 0 and times[own] <= times[row]:
                    simultaneous += times[own] == times[row]
                    case = case_of_user[target]
                    if case >= 0:
                        spans[case] -= max(ends[case] - clock[row], 0)
                        ends[case], alone[case] = min(ends[case], clock[row]), False
                    continue
                trials[arc] += 1
                followed = own >= 0 and times[own] - times[row] <= window
                if not (followed or with_failures):
                    continue
                case = case_of_user[target]
                is_first = case < 0
                if is_first:
                    case = case_of_user[target] = cases
                    cases += 1
                    case_users[case], adopted[case] = target, False
                    spans[case] = ends[case] = 0
                alone[case] = is_first
                adopted[case] |= followed
                spans[case] += reach[row] - max(clock[row], ends[case])
                ends[case] = reach[row]
                arcs[kept], case_of[kept] = arc, case
                delays[kept] = times[own] - times[row] if followed else 0
                kept += 1
        for case in range(first_case, cases):
            case_of_user[case_users[case]] = -1
            if adopted[case]:
                overrun += ends[case] - clock[row_of_user[case_users[case]]]
        for row in rows:
            row_of_user[users[row]] = -1
    return kept, cases, overrun, simultaneous
