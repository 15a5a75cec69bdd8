"""Which parts of a log choose the model and judge it, and how well it predicts them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Bools, Floats, Ints, sums_by
from influence_models.base.graph import Arcs
from influence_models.base.random_streams import shuffled
from socialseed.learning.exposures import Cases, most_trials
from socialseed.learning.timeline import Timeline

_FOLDS = 5
# More trials than this would cost time and memory, and change no figure.
_ENOUGH_TRIALS, _ENOUGH_ITEMS = 4_000_000, 20

Part = Callable[[], Timeline]  # made when it is needed, as each is a copy
# Weighted cascade is certain of a user with one tie. One miss would make its loss infinite.
_SUREST = 1 - 1e-6
_BINS, _ADOPTIONS_IN_A_BIN = 10, 20


class Split(NamedTuple):
    fitted: Part
    held_out: Part


class Splits(NamedTuple):
    choosing: list[Split]
    """All of these lie within the fitted part of `judging`."""
    judging: Split
    judged_items: int | None
    """None where later times are held out."""


def split_log(out: Arcs, timeline: Timeline, key: int) -> Splits:
    trials = most_trials(out, timeline)
    spreading = timeline.clock[timeline.starts[1:] - 1] > 0
    if np.count_nonzero(spreading & (trials > 0)) < _FOLDS:
        return _by_time(timeline)
    # Items that never spread are dealt last, so that every fold has some that did.
    order = shuffled(key, timeline.items)
    order = order[np.argsort(~(spreading & (trials > 0))[order], kind="stable")]
    fold_of = np.empty(timeline.items, np.int64)
    fold_of[order] = np.arange(timeline.items) % _FOLDS

    def enough_of(fold: int) -> Ints:
        items = np.flatnonzero(fold_of == fold)
        items = items[shuffled(key + 1 & 2**64 - 1, len(items))]
        count = int(np.cumsum(trials[items]).searchsorted(_ENOUGH_TRIALS)) + 1
        return np.sort(items[: max(count, _ENOUGH_ITEMS)])

    def holding_out(items: Ints, among: Ints) -> Split:
        return Split(*(partial(timeline.of_items, x) for x in (np.setdiff1d(among, items), items)))

    everything, judged = np.arange(timeline.items), enough_of(0)
    rest, choosing, held = np.setdiff1d(everything, judged), [], 0
    for fold in range(1, _FOLDS):
        if held < _ENOUGH_TRIALS / 2:
            choosing.append(holding_out(items := enough_of(fold), rest))
            held += trials[items].sum()
    return Splits(choosing, holding_out(judged, everything), len(judged))


def _by_time(timeline: Timeline) -> Splits:
    def at(cut: float, end: float) -> Split:
        return Split(partial(timeline.between, 0, cut), partial(timeline.between, cut, end))

    return Splits([at(0.4, 0.6), at(0.6, 0.8)], at(0.8, 1), None)


@dataclass(frozen=True)
class Score:
    log_loss: float
    auc: float | None
    """The chance that an adopter is ranked above someone who did not adopt, if there are both."""
    predicted: float
    actual: int
    calibration: list[tuple[float, int, int]]
    """For cases of about the same predicted chance: its mean, their number, and their adoptions."""


def predict(cases: Cases, probabilities: Floats | float, rate: float) -> Floats:
    """The chance that each case ends in an adoption."""
    if isinstance(probabilities, float):
        tried = np.full(len(cases.arcs), probabilities)
    else:
        tried = probabilities[cases.arcs].astype(np.float64)
    misses = sums_by(cases.case_of, np.log1p(-np.minimum(tried, _SUREST)), len(cases))
    # A case's own span would give its outcome away, as an adoption moves the clock.
    own = rate * float(cases.spans.mean(dtype=np.float64))
    return np.clip(-np.expm1(misses - own), 1e-12, _SUREST)


def log_losses(chances: Floats, adopted: Bools) -> Floats:
    return -np.log(np.where(adopted, chances, 1 - chances))


def score(chances: Floats, adopted: Bools) -> Score:
    # Single precision, so that the order in which a sum was taken breaks no draws.
    everyone, adopters = (np.sort(c.astype(np.float32)) for c in (chances, chances[adopted]))
    actual, auc = len(adopters), None
    if 0 < actual < len(everyone):
        below = sum(int(everyone.searchsorted(adopters, side).sum()) for side in ("left", "right"))
        auc = (below - actual**2) / (2 * actual * (len(everyone) - actual))
    loss = float(log_losses(chances, adopted).mean())
    return Score(loss, auc, float(chances.sum()), actual, _calibration(everyone, adopters))


def _calibration(everyone: Floats, adopters: Floats) -> list[tuple[float, int, int]]:
    """Bins lie between equal numbers of cases and of predicted adoptions, so none is empty of
    either. The outcomes have no say in where they are cut."""
    predicted = np.cumsum(everyone, dtype=np.float64)
    bins = int(np.clip(len(adopters) // _ADOPTIONS_IN_A_BIN, 1, _BINS))
    mass = predicted / predicted[-1] + np.arange(1, len(everyone) + 1) / len(everyone)
    tops = np.unique([*everyone[mass.searchsorted(2 * np.arange(1, bins) / bins)], everyone[-1]])
    stops, adoptions = everyone.searchsorted(tops, "right"), adopters.searchsorted(tops, "right")
    sums, sizes, adoptions = (
        np.diff(x, prepend=0) for x in (predicted[stops - 1], stops, adoptions)
    )
    return list(zip((sums / sizes).tolist(), sizes.tolist(), adoptions.tolist(), strict=True))
