"""Independent cascade by expectation maximization (Saito, Nakano and Kimura, 2008), with shrinking.

A case ends in an adoption with chance 1 − e^(−rate · span) Π (1 − p). The E step shares each
adoption among its trials and the user's own initiative. The M step gives an arc its successes plus
m times its prior, over its trials plus m. The prior is c · a_u · b_v: the best constant, times how
persuasive and how receptive the two users are. Those are shrunk in the same way, toward the
factor of users with about as many ties, and that toward 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, sums_by
from influence_models.base.graph import Graph
from influence_models.runtime.jit import lean_kernel, prefetch
from socialseed.learning.exposures import Cases, Evidence

_HIGHEST = 0.9999  # a sure arc would make one miss infinitely unlikely
_CLASS_STRENGTH = 5.0  # a class with few trials stays near the common rate
_MOST_STEPS, _SETTLED = 60, 2e-3  # smaller changes are far below the fit's own noise
_SPAN_LEVELS = 256  # as many as a byte tells apart
_AHEAD = 32  # arcs: on a large network, these loops would wait for memory
_ENOUGH_DELAYS, _QUANTILES = 20, 128  # fewer delays show no distribution


class Strength(NamedTuple):
    """How much the priors weigh. At infinity, the data of one user or one arc move nothing."""

    users: float  # in adoptions
    arcs: float  # in trials


@dataclass(frozen=True)
class State:
    probabilities: Floats
    rate: float
    """Of adopting unprompted, over the whole of an item's clock."""
    factors: Floats
    """How persuasive each user is, and in a second row how receptive."""
    by_class: Floats


class Constant(NamedTuple):
    probability: float
    rate: float


def fit_constant(evidence: Evidence) -> Constant:
    """One probability for all arcs. Half a success is added, so that it is neither 0 nor 1."""
    cases, trials = evidence.adoptions, int(evidence.trials.sum(dtype=np.int64))
    # Cases with as many trials and about the same span are alike, which makes each step cheap.
    levels = (np.sqrt(np.clip(cases.spans, 0, 1)) * (_SPAN_LEVELS - 1)).astype(np.int64)
    kind = np.bincount(cases.case_of, minlength=len(cases)) * _SPAN_LEVELS + levels
    counts = np.bincount(kind)
    kinds = np.flatnonzero(counts)
    spans = sums_by(kind, cases.spans, len(counts))[kinds] / counts[kinds]
    counts, sizes, at_risk = counts[kinds], kinds // _SPAN_LEVELS, max(evidence.at_risk, 1e-9)
    chance = (len(cases) + 0.5) / (trials + 1)
    rate = (len(cases) + evidence.unprompted) / at_risk
    for _ in range(2000):
        weights = counts / -np.expm1(sizes * math.log1p(-chance) - rate * spans)
        before, chance = chance, (chance * float(weights @ sizes) + 0.5) / (trials + 1)
        rate = (rate * float(weights @ spans) + evidence.unprompted) / at_risk
        if abs(chance - before) < 1e-7 * chance:
            break
    return Constant(chance, rate)


def still_pending(cases: Cases) -> Floats:
    """For each trial, the chance that a success would not yet have shown at the case's last one.

    How long successes take is read from the adoptions that followed a single trial. Without
    this, whoever tends to come first would be credited with the work of those who came later.
    """
    alone = cases.alone[cases.case_of]
    if np.count_nonzero(alone) < _ENOUGH_DELAYS:
        return np.ones(len(alone), np.float32)
    usual = np.quantile(cases.delays[alone], (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
    latest = np.full(len(cases), np.inf, np.float32)
    np.minimum.at(latest, cases.case_of, cases.delays)
    waited = (cases.delays - latest[cases.case_of]) * np.float32(1.0001)  # equal ones count
    return (1 - usual.searchsorted(waited) / _QUANTILES).astype(np.float32)


class Fitter:
    """Fits one body of evidence at any strength."""

    def __init__(self, graph: Graph, evidence: Evidence, report: Callable[[float], None]) -> None:
        self._out, self._evidence, self._report = graph.out, evidence, report
        self.constant = fit_constant(evidence)
        self._pending = still_pending(evidence.adoptions)
        self._classes = [_degree_classes(arcs.degrees) for arcs in (graph.out, graph.into)]

    def fit(self, strength: Strength, start: State | None = None) -> State:
        """From the best constant, or from where another fit on this network ended."""
        out, evidence, cases = self._out, self._evidence, self._evidence.adoptions
        nodes, constant = len(out.starts) - 1, self.constant.probability
        by_class: Floats
        if start is None:
            chances, rate = np.full(len(out.ends), constant, np.float32), self.constant.rate
            factors, by_class = np.ones((2, nodes), np.float32), np.ones((2, 64))
        else:
            chances, rate = start.probabilities.copy(), start.rate
            factors, by_class = start.factors.copy(), start.by_class.copy()
        successes, misses = np.empty_like(chances), np.empty((len(cases), 2))
        totals = np.empty((nodes, 2), np.float32)
        trials = _Trials(cases.arcs, cases.case_of, self._pending, cases.spans)
        record = _Record(out.starts, out.ends, evidence.trials, successes)
        for _ in range(_MOST_STEPS):
            own = _share_credit(trials, chances, rate, misses, successes)
            rate = (own + evidence.unprompted) / max(evidence.at_risk, 1e-9)
            for side in (1, 0):
                _add_up(record, factors[1 - side], side, totals)
                classes = _Classes(self._classes[side], by_class[side], np.zeros((64, 2)))
                _update_users(totals, constant, classes, strength.users, factors[side])
            change = _update_arcs(record, constant, factors, strength.arcs, chances)
            # The change shrinks by about one factor each step, so its logarithm tells the way.
            self._report(math.log(min(max(change, _SETTLED), 1)) / math.log(_SETTLED))
            if change < _SETTLED:
                break
        return State(chances, rate, factors, by_class)


class _Trials(NamedTuple):
    """Those that may have caused an adoption."""

    arcs: Ints
    case_of: Ints
    pending: Floats
    spans: Floats  # of the cases


class _Record(NamedTuple):
    """The arcs, with how often each was tried and is thought to have succeeded."""

    starts: Ints
    targets: Ints
    trials: Ints
    successes: Floats


class _Classes(NamedTuple):
    """Of users with about as many ties."""

    of_user: Ints
    factors: Floats
    sums: Floats  # zeros, to work in


def _degree_classes(degrees: Ints) -> Ints:
    """1, 2, 3 to 4, 5 to 8, and so on."""
    return np.ceil(np.log2(np.maximum(degrees, 1))).astype(np.uint8)


@lean_kernel
def _share_credit(
    trials: _Trials, chances: Floats, rate: float, scratch: Floats, successes: Floats
) -> float:
    """Fill in each arc's expected successes, and return those of the users' own initiative."""
    arcs, case_of, pending, spans = trials
    for case in range(len(spans)):
        scratch[case, 0] = scratch[case, 1] = 0.0  # the chance that any succeeds: all, and pending
    for trial in range(len(arcs)):
        prefetch(chances, arcs[min(trial + _AHEAD, len(arcs) - 1)])
        case, chance = case_of[trial], chances[arcs[trial]]
        scratch[case, 0] += chance * (1 - scratch[case, 0])
        scratch[case, 1] += chance * pending[trial] * (1 - scratch[case, 1])
    own = 0.0
    for case in range(len(spans)):
        by_ties = scratch[case, 0]
        in_all = max(by_ties - (1 - by_ties) * math.expm1(-rate * spans[case]), 1e-30)
        own += rate * spans[case] / in_all
        scratch[case, 0] = by_ties / in_all / max(scratch[case, 1], 1e-30)
    for arc in range(len(successes)):
        successes[arc] = 0
    for trial in range(len(arcs)):
        prefetch(successes, arcs[min(trial + _AHEAD, len(arcs) - 1)])
        successes[arcs[trial]] += pending[trial] * scratch[case_of[trial], 0]
    for arc in range(len(successes)):
        successes[arc] *= chances[arc]
    return own


@lean_kernel
def _add_up(record: _Record, others: Floats, side: int, totals: Floats) -> None:
    """For each source (side 0) or target: successes, and trials times the other end's factor."""
    starts, targets, trials, successes = record
    for user in range(len(totals)):
        totals[user, 0] = totals[user, 1] = 0
    for source in range(len(totals)):
        arcs = range(starts[source], starts[source + 1])
        if side:
            for arc in arcs:
                prefetch(totals, targets[min(arc + _AHEAD, len(targets) - 1)])
                totals[targets[arc], 0] += successes[arc]
                totals[targets[arc], 1] += trials[arc] * others[source]
        else:
            won = tried = 0.0
            for arc in arcs:
                prefetch(others, targets[min(arc + _AHEAD, len(targets) - 1)])
                won += successes[arc]
                tried += trials[arc] * others[targets[arc]]
            totals[source, 0], totals[source, 1] = won, tried


@lean_kernel
def _update_users(
    totals: Floats, constant: float, alike: _Classes, strength: float, factors: Floats
) -> None:
    classes, by_class, sums = alike
    for user in range(len(factors)):
        expected = constant * totals[user, 1]
        # A busy user's own factor explains their record, which then says less about their class.
        weight = 1 / (1 + expected * by_class[classes[user]] / strength)
        sums[classes[user], 0] += weight * totals[user, 0]
        sums[classes[user], 1] += weight * expected
    for kind in range(len(by_class)):
        by_class[kind] = (sums[kind, 0] + _CLASS_STRENGTH) / (sums[kind, 1] + _CLASS_STRENGTH)
    for user in range(len(factors)):
        usual = by_class[classes[user]]
        expected = constant * totals[user, 1] * usual
        factors[user] = usual * (1 + (totals[user, 0] - expected) / (expected + strength))


@lean_kernel
def _update_arcs(
    record: _Record, constant: float, factors: Floats, strength: float, chances: Floats
) -> float:
    """Return how far the probabilities moved, as a share of their sum."""
    starts, targets, trials, successes = record
    persuasive, receptive = factors[0], factors[1]
    moved, total = 0.0, 1e-300
    for source in range(len(persuasive)):
        for arc in range(starts[source], starts[source + 1]):
            prefetch(receptive, targets[min(arc + _AHEAD, len(targets) - 1)])
            prior = min(constant * persuasive[source] * receptive[targets[arc]], _HIGHEST)
            chance = prior + (successes[arc] - trials[arc] * prior) / (trials[arc] + strength)
            chance = min(chance, _HIGHEST)
            moved += abs(chance - chances[arc])
            total += chance
            chances[arc] = chance
    return moved / total
