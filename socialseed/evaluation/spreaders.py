"""Every user's own influence, and the scores that are judged against it."""

from collections.abc import Iterable

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.random_streams import derive
from influence_models.errors import InputError
from influence_models.estimation.single_users import Influences, single_influences
from socialseed.rankings.pool import Pool
from socialseed.rankings.registry import load_ranking, load_scores
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.precision import warn_if_short

# Each of thousands of users is then placed far more surely than by a centrality. The work grows
# with the users, so a large network gets a quarter of it for each.
_PRECISION, _ROUGH_PRECISION, _MANY_USERS = 0.05, 0.1, 20_000


def rankable(diffusion: Diffusion) -> Ints:
    if diffusion.model.spreads and not diffusion.model.has_rr_sets:
        raise InputError(
            "Ranking every user needs exact RR sets, and this model has none with these settings. "
            "Choose another --model or its parameters, or value single users with spread."
        )
    users = np.flatnonzero(diffusion.may_reward(np.arange(diffusion.graph.nodes)))
    if not len(users):
        raise InputError("Everyone has opted out or has the product. Give shorter lists.")
    return users


def influences_of(diffusion: Diffusion, users: Ints) -> Influences:
    usual = _ROUGH_PRECISION if diffusion.graph.nodes > _MANY_USERS else _PRECISION
    precision, key = diffusion.settings.effort.precision or usual, derive(diffusion.seed, "rank")
    everyone = single_influences(diffusion.model, key, precision, diffusion.runner)
    limit = f"its limit, after {everyone.sets:,} RR sets: the estimates reach"
    warn_if_short(limit, everyone.precision, precision)
    return everyone.of(users)


def known_scores(diffusion: Diffusion, users: Ints, names: Iterable[str]) -> dict[str, Floats]:
    """A ranking that gives only an order scores the last user 1, and each earlier one more.

    It breaks ties by the users' numbers, in which a file may list the popular first. So it is
    shown the users in a random order.
    """
    pool, found = Pool(diffusion.weights, users, derive(diffusion.seed, "rankings")), {}
    for name in names:
        diffusion.runner.report(f"Ranking by {name}")
        if scores := load_scores(name):
            found[name] = scores(pool)[users].astype(np.float64)
        else:
            renumbered, nodes = pool.renumbered
            places = np.zeros(len(nodes))
            places[nodes[load_ranking(name)(renumbered, len(users))]] = np.arange(len(users), 0, -1)
            found[name] = places[users]
    return found
