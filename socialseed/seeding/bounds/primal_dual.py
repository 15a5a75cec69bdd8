"""The linear program of relaxation.py, and a first-order method for its multipliers."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array

from influence_models.base.arrays import Bools, Floats, Ints, as_ints, plain, transpose
from influence_models.runtime.jit import lean_kernel
from socialseed.seeding.knapsack import fill, project

_GAP = 0.005  # to the program's optimum; the bound itself is looser by far more
_CHECK_EVERY = 25  # turns, since a check costs several
_MOST_WORK, _TURNS = 4e8, (200, 3000)  # a second or two, but enough turns to get near
# Beside a row's: columns are sorted, entries skipped.
_WORK_OF_A_COLUMN, _ENTRIES_FOR_A_STEP = 40, 10


@dataclass(frozen=True)
class Program:
    """The variables v are q, then s. Maximize additive · v + Σ weights · min(reach, sets @ v)."""

    additive: Floats
    sets: csc_array
    weights: Floats
    reach: Floats
    links: csr_array  # links @ v ≥ 0 is the fourth constraint
    caps: Floats
    budget: float
    costs: Floats | None

    def profits(self, y: Floats, mu: Floats) -> Floats:
        return self.additive + self.sets.T @ (self.weights * y) + self.links.T @ mu

    def bound(self, y: Floats, profits: Floats) -> tuple[float, float]:
        """The bound from multipliers and their profits, and the price λ of the budget."""
        point, price = fill(profits, self.caps, self.budget, self.costs)
        return float((self.weights * self.reach * (1 - y)).sum() + (profits * point).sum()), price

    def value(self, point: Floats) -> float:
        """The value of a point, once it is made feasible."""
        point = point.copy()
        point[: self.links.shape[0]] += np.minimum(self.links @ point, 0)
        used = np.flatnonzero(point)
        covered = np.minimum(self.reach, self.sets[:, used] @ point[used])
        return float((self.additive * point).sum() + (self.weights * covered).sum())


def solve(program: Program, singles: Floats, fixed: Bools) -> tuple[Floats, Floats, Floats]:
    """A point, y and μ, by the primal-dual method with diagonal steps (Pock and Chambolle, 2011).

    y stays 0 on the `fixed` sets, which the program's `sets` must leave empty.
    """
    links, back_links, count = program.links, program.links.T, len(program.weights)
    by_column = as_ints(program.sets.indptr), plain(program.sets.indices, np.uint32)
    by_row = transpose(*by_column, count)
    weights, reach = plain(program.weights, np.float64), np.where(fixed, 0.0, program.reach)
    granted = float((weights * program.reach)[fixed].sum())
    # μ_j is on the scale of friend j's value, so its constraint is weighted by that.
    scales = singles[: links.shape[0]]
    mu_steps = scales / abs(links).sum(axis=1)
    steps = 1 / np.maximum(abs(singles) + abs(back_links) @ scales, 1e-9 * singles.max())

    point: Floats = np.zeros(len(singles))
    y, mu, loads = 1.0 - fixed, np.zeros(len(scales)), np.zeros((count, 2))
    worth, in_use = program.profits(y, mu), np.zeros(len(singles), np.bool_)
    lowest, best_y, best_mu = np.inf, y, mu
    highest, best_point = 0.0, point
    work = count + _WORK_OF_A_COLUMN * len(singles) + program.sets.nnz / _ENTRIES_FOR_A_STEP
    for turn in range(1, int(np.clip(_MOST_WORK / work, *_TURNS))):
        profits = worth + back_links @ mu
        if turn % _CHECK_EVERY == 0:
            if (bound := program.bound(y, profits)[0]) < lowest:
                lowest, best_y, best_mu = bound, y.copy(), mu
            if (value := program.value(point) + granted) > highest:
                highest, best_point = value, point
            if lowest <= (1 + _GAP) * highest:
                break
            in_use[:] = False
        moved = project(point + steps * profits, program.caps, program.budget, steps, program.costs)
        ahead, point = 2 * moved - point, moved
        in_use |= ahead != 0
        _step_y(*by_column, *by_row, weights, reach, ahead, np.flatnonzero(in_use), loads, y, worth)
        mu = np.maximum(mu - mu_steps * (links @ ahead), 0)
    return best_point, best_y, best_mu


@lean_kernel
def _step_y(
    column_starts: Ints,
    rows: Ints,
    row_starts: Ints,
    columns: Ints,
    weights: Floats,
    reach: Floats,
    point: Floats,
    in_use: Ints,
    loads: Floats,
    y: Floats,
    worth: Floats,
) -> None:
    """Move y, and keep `worth` in step. It is sparse: few columns are in use, few y move."""
    for column in in_use:
        for entry in range(column_starts[column], column_starts[column + 1]):
            loads[rows[entry], 0] += point[column]
            loads[rows[entry], 1] += 1
    for row in range(len(y)):
        moved = y[row] - (loads[row, 0] - reach[row]) / max(loads[row, 1], 1.0)
        change = min(max(moved, 0.0), 1.0) - y[row]
        loads[row, 0] = loads[row, 1] = 0
        if change != 0:
            y[row] = min(max(moved, 0.0), 1.0)
            for entry in range(row_starts[row], row_starts[row + 1]):
                worth[columns[entry]] += change * weights[row]
