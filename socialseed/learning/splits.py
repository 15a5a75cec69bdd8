"""Which parts of a log choose the model, and which part judges it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.graph import Arcs
from influence_models.base.random_streams import shuffled
from socialseed.learning.exposures import most_trials
from socialseed.learning.timeline import Timeline

_FOLDS = 5
# More trials than this would cost time and memory, and change no figure.
_ENOUGH_TRIALS, _ENOUGH_ITEMS = 4_000_000, 20

Part = Callable[[], Timeline]  # made when it is needed, as each is a copy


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
