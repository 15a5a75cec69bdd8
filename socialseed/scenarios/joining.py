"""Join probabilities: one for all, one for each friend, or one for each tie."""

import numpy as np

from influence_models.base.arrays import Floats, Ints, row_of_each
from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.network.friends import Neighbourhood
from socialseed.scenarios.lists import Numbers
from socialseed.scenarios.setup import Setup


def _event_keys(join: Numbers, neighbourhood: Neighbourhood) -> Ints:
    """What a list of join probabilities calls each of the neighbourhood's events."""
    users, friends, starts, ties = neighbourhood
    return users[row_of_each(starts)] * join.stride + friends[ties] if join.stride else friends


def join_chances(setup: Setup, neighbourhood: Neighbourhood) -> Floats:
    """The chance of each event. Given who `joined`, the others who were reached have declined."""
    access, terms, labels = setup.settings.access, setup.settings.terms, setup.labels
    (users, friends, starts, ties), join = neighbourhood, access.join
    of_events = friends[ties] if access.join_on == "ties" else friends
    default = np.nan if access.join_default is None else access.join_default
    keys = _event_keys(join, neighbourhood) if isinstance(join, Numbers) else of_events
    chances = join.at(keys, default) if isinstance(join, Numbers) else np.full(len(keys), join)
    if terms.joined is not None:
        reached = friends[ties[np.isin(users, terms.invited.nodes)[row_of_each(starts)]]]
        known = np.isin(of_events, reached)
        chances[known] = np.isin(of_events[known], terms.joined.nodes)
    if isinstance(join, Numbers) and len(missing := keys[np.isnan(chances)]):
        whose = "accessible users" + " and of those who joined" * (terms.joined is not None)
        kind = f"ties of {whose}" if join.stride else f"friends of {whose}"
        ends = [divmod(key, join.stride) if join.stride else [key] for key in missing[:5]]
        names = ["–".join(map(quoted, labels.take(nodes))) for nodes in ends]
        raise InputError(
            f"The join probabilities leave out {len(missing):,} of the {len(keys):,} {kind}: "
            f"{some(names, len(missing))}. Add them, or give --join-default."
        )
    return chances
