"""From a log to probabilities: choose the shrinking, judge it on other items, then fit on all."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats
from influence_models.base.graph import Graph, Weights
from influence_models.errors import InputError
from influence_models.runtime.runner import Runner
from socialseed.learning.em import Fitter, State, Strength
from socialseed.learning.exposures import Cases, Evidence, all_cases, find_evidence
from socialseed.learning.held_out import Score, Split, log_losses, predict, score, split_log
from socialseed.learning.timeline import Timeline
from socialseed.tables.notes import warn

# From strong to weak, both in adoptions. An arc's is turned into trials by the best constant.
_USER_STRENGTHS = (32.0, 8.0, 2.0, 0.5, 0.125)
_ARC_STRENGTHS = (16.0, 4.0, 1.0, 0.25, 0.0625)
_POOLED = Strength(math.inf, math.inf)
_STANDARD_ERRORS = 2.0  # the usual bar for a gain that is more than noise
_FEW_PAIRS = 30  # fewer at equal times say nothing about the clock


@dataclass(frozen=True)
class HeldOut:
    """Figures on a part of the log that neither fitted nor chose anything."""

    items: int | None
    """None where it is the later times."""
    cases: int
    scores: dict[str, Score]
    """Of "learnt", "constant" and "weighted cascade"."""


@dataclass(frozen=True)
class Fitted:
    probabilities: Floats
    constant: float
    strength: Strength | None
    """None where the constant could not be beaten, and is returned."""
    spontaneous_rate: float
    spontaneous_share: float
    tried_arcs: int
    held_out: HeldOut | None


class _Fold(NamedTuple):
    fitter: Fitter
    cases: Cases


class _Choice(NamedTuple):
    strength: Strength
    beats_constant: bool


def fit_log(graph: Graph, timeline: Timeline, key: int, runner: Runner) -> Fitted:
    if not timeline.clock.any():
        raise InputError(
            "Nobody in the log adopted an item later than someone else, and equal times influence "
            "nobody. Give finer times, or check the columns with --log-columns."
        )
    evidence = find_evidence(graph.out, timeline, partial(runner.report, "Finding exposures"))
    if not evidence.trials.any():
        raise InputError(
            "No adopter in the log has a tie to someone who could follow them, so there is nothing "
            "to learn. Check the network, and its direction (--directed, --reverse)."
        )
    together = evidence.simultaneous // (2 if graph.symmetric else 1)
    if together > max(len(evidence.adoptions.arcs), _FEW_PAIRS):
        warn(
            f"Users with a tie adopted at the same time more often ({together:,}) than one after "
            f"the other ({len(evidence.adoptions.arcs):,}). Equal times influence nobody, so the "
            "probabilities may be too low. Give finer times if you have them."
        )
    splits = split_log(graph.out, timeline, key)
    choice = _choose(graph, splits.choosing, timeline.items, runner)
    held_out, start = None, None
    if fold := _fold(graph, splits.judging, runner, "Judging on held-out data"):
        start = fold.fitter.fit(choice.strength)
        held_out = HeldOut(splits.judged_items, len(fold.cases), _scores(graph, fold, start))
    del fold

    fitter = Fitter(graph, evidence, partial(runner.report, "Fitting the whole log"))
    constant, rate = fitter.constant
    if choice.beats_constant:
        state = fitter.fit(choice.strength, start)
        probabilities, rate = state.probabilities.astype(np.float64), state.rate
    else:
        probabilities = np.full(len(graph.out.ends), constant)
    return Fitted(
        probabilities,
        constant,
        choice.strength if choice.beats_constant else None,
        *_spontaneous(timeline, evidence, rate, graph.nodes),
        int(np.count_nonzero(evidence.trials)),
        held_out,
    )


def _spontaneous(
    timeline: Timeline, evidence: Evidence, rate: float, users: int
) -> tuple[float, float]:
    """A user's chance of adopting an item without any tie's doing, and such adoptions' share."""
    first = int(np.count_nonzero(timeline.clock == 0))
    chance = 1 - (1 - first / (users * timeline.items)) * math.exp(-rate)
    return chance, min((first + rate * evidence.at_risk) / len(timeline.users), 1.0)


def _fold(graph: Graph, split: Split, runner: Runner, stage: str) -> _Fold | None:
    """None if one of the two parts has no trials."""
    evidence = find_evidence(graph.out, split.fitted(), partial(runner.report, stage))
    cases = all_cases(graph.out, split.held_out())
    if not (len(cases) and evidence.trials.any()):
        return None
    return _Fold(Fitter(graph, evidence, partial(runner.report, stage)), cases)


def _choose(graph: Graph, splits: list[Split], items: int, runner: Runner) -> _Choice:
    """Weaken the shrinking for as long as that predicts better: first of users, then of arcs."""
    stage = "Choosing the shrinking"
    folds = [fold for split in splits if (fold := _fold(graph, split, runner, stage))]
    if not folds:
        return _Choice(_POOLED, False)
    adopted = np.concatenate([fold.cases.adopted for fold in folds])

    def attempt(strength: Strength, starts: list[State] | None) -> tuple[Floats, list[State]]:
        states = [
            fold.fitter.fit(strength, starts[at] if starts else None)
            for at, fold in enumerate(folds)
        ]
        chances = [
            predict(fold.cases, state.probabilities, state.rate)
            for fold, state in zip(folds, states, strict=True)
        ]
        return log_losses(np.concatenate(chances), adopted), states

    best, (losses, states) = _POOLED, attempt(_POOLED, None)
    constant = folds[0].fitter.constant.probability
    in_trials = [float(f"{adoptions / constant:.2g}") for adoptions in _ARC_STRENGTHS]
    # With one item, no adopter is seen again, so nothing could check a factor of their own.
    ladders = {"users": _USER_STRENGTHS, "arcs": in_trials} if items > 1 else {}
    for name, ladder in ladders.items():
        for value in ladder:
            strength = best._replace(**{name: value})
            tried = attempt(strength, states)
            if tried[0].mean() > losses.mean() * (1 - 1e-4):
                break
            best, (losses, states) = strength, tried

    plain = np.concatenate([predict(fold.cases, *fold.fitter.constant) for fold in folds])
    gains = log_losses(plain, adopted) - losses
    noise = _STANDARD_ERRORS * gains.std() / math.sqrt(len(gains))
    return _Choice(best, bool(adopted.any() and gains.mean() > noise))


def _scores(graph: Graph, fold: _Fold, state: State) -> dict[str, Score]:
    rivals: dict[str, tuple[Floats | float, float]] = {
        "learnt": (state.probabilities, state.rate),
        "constant": fold.fitter.constant,
        "weighted cascade": (Weights.weighted_cascade(graph).outgoing(), 0.0),
    }
    cases = fold.cases
    return {name: score(predict(cases, *model), cases.adopted) for name, model in rivals.items()}
