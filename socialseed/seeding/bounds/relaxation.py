"""A linear relaxation that bounds every adaptive policy, for coverage objectives.

Let s_x say whether x is invited, q_j be the chance that friend j is seeded, and c_r the chance
that any member of set r joins. Every policy satisfies

    z_r ≤ c_r,   z_r ≤ Σ_{j∈r} q_j,   q_j ≤ p_j,   q_j ≤ Σ_{x~j} p_xj s_x,   Σ s_x + Σ q_j ≤ k.

Any y in [0, 1] on the second constraint and μ ≥ 0 on the fourth leave a fractional knapsack, whose
value bounds Σ z_r. So the solver only has to find good multipliers: the bound is valid
wherever it stops, and whatever it leaves out.
"""

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csc_array, csr_array

from influence_models.base.arrays import Bools, Floats
from influence_models.oracles.multilinear import Cover, log_absent
from influence_models.oracles.oracle import nobody
from socialseed.seeding.bounds.primal_dual import Program, solve
from socialseed.seeding.instance import Instance

_MOST_ENTRIES, _HUGE = 5_000_000, 200


class Relaxation(NamedTuple):
    bound: float
    invited: Floats  # s
    worth: Floats  # for each friend, q times the value alone


# `auto` rounds the solution that the certificate then reads.
_solved: WeakKeyDictionary[Instance, Relaxation | None] = WeakKeyDictionary()


def relax(instance: Instance) -> Relaxation | None:
    """The solved relaxation, where the objective is a coverage function."""
    if instance not in _solved:
        _solved[instance] = _relax(instance)
    return _solved[instance]


def _relax(instance: Instance) -> Relaxation | None:
    cover = instance.oracle.closed_form()
    if not isinstance(cover, Cover):
        return None
    instance.report("Bounding the optimum", None)
    whole, friends = _build(instance, cover), instance.problem.friend_count
    # A set with y = 0 counts as covered. That loses little on the huge sets of a dense cascade.
    fixed = np.zeros(len(whole.weights), np.bool_)
    if whole.sets.nnz > _MOST_ENTRIES:
        fixed = whole.sets @ np.ones(len(whole.caps)) > max(_HUGE, friends / 10)
    singles = whole.additive + whole.sets.T @ (whole.weights * ~fixed)

    # A friend worth less than the price of the budget plays no part. That price must be guessed.
    bar = 0.4 * _last_gain(instance)
    while True:
        point, y, mu = _solve_part(whole, fixed, singles, bar)
        bound, price = whole.bound(y, whole.profits(y, mu))
        if (
            price > bar
            or not (singles[:friends] <= bar).any()
            or bar <= 1e-3 * bound / instance.budget
        ):
            return Relaxation(bound, point[friends:], point[:friends] * singles[:friends])
        bar *= 0.4


def _build(instance: Instance, cover: Cover) -> Program:
    problem = instance.problem
    friends, users = problem.friend_count, problem.user_count
    caps = np.concatenate((problem.join_chances(range(users)), np.ones(users)))
    spreading = friends + users if problem.invited_spread else friends
    # Users who do not spread get empty columns; the arrays themselves are shared.
    starts = cover.incidence.indptr[np.minimum(np.arange(friends + users + 1), spreading)]
    entries = cover.incidence.data[: starts[-1]], cover.incidence.indices[: starts[-1]], starts
    sets = csc_array(entries, (len(cover.weights), friends + users))
    additive = np.pad(cover.additive[:spreading], (0, friends + users - spreading))
    rows = np.concatenate((np.arange(friends), problem.friends))
    columns = np.concatenate((np.arange(friends), friends + problem.user_of_tie))
    factors = np.concatenate((-np.ones(friends), problem.chances[problem.event_of_tie]))
    links = csr_array((factors, (rows, columns)), (friends, friends + users))
    reach = -np.expm1(sets @ log_absent(caps))
    return Program(additive, sets, cover.weights, reach, links, caps, instance.budget)


def _last_gain(instance: Instance) -> float:
    """What the last seed would add if everyone could be invited for free."""
    realizations = instance.realizations("price", 4)
    events = instance.problem.events_of(range(instance.problem.user_count))
    offer = realizations.offer(instance.oracle, events, instance.budget)
    gains = instance.oracle.extend(nobody(realizations.count), [offer], realizations.joined)[
        0
    ].gains
    return float(realizations.mean(gains)[-1]) if offer.limit == instance.budget else 0.0


def _solve_part(
    whole: Program, fixed: Bools, singles: Floats, bar: float
) -> tuple[Floats, Floats, Floats]:
    """Solve for the friends worth more than `bar`, and extend the answer to everything."""
    friends = whole.links.shape[0]
    needed = (singles > bar) & (whole.caps > 0)
    kept = np.flatnonzero(needed[:friends])
    links = whole.links[kept]
    needed[links.indices] = True
    columns = np.flatnonzero(needed)
    point, y, mu = np.zeros(len(singles)), 1.0 - fixed, np.zeros(friends)
    if len(columns):
        sets = whole.sets[:, columns]
        if fixed.any():
            sets.data *= ~fixed[sets.indices]
            sets.eliminate_zeros()
        additive, links, caps = whole.additive[columns], links[:, columns], whole.caps[columns]
        part = replace(whole, additive=additive, sets=sets, links=links, caps=caps)
        point[columns], y, mu[kept] = solve(part, singles[columns], fixed)
    return point, y, mu
