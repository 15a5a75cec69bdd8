"""How well probabilities predict the cases of a log."""

from dataclasses import dataclass

import numpy as np

from influence_models.base.arrays import Bools, Floats, sums_by
from socialseed.learning.exposures import Cases

# Weighted cascade is certain of a user with one tie. One miss would make its loss infinite.
_SUREST = 1 - 1e-6
_BINS, _ADOPTIONS_IN_A_BIN = 10, 20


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
