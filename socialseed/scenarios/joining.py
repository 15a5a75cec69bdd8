"""Join probabilities: one for all, one for each friend, or one for each tie."""

import numpy as np

from influence_models.base.arrays import Floats, Ints, row_of_each
from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.network.friends import Neighbourhood
from socialseed.network.labels import Labels
from socialseed.scenarios.lists import Numbers
from socialseed.scenarios.settings import Access


def event_keys(access: Access, neighbourhood: Neighbourhood, labels: Labels) -> Ints:
    """What a list of join probabilities calls each of the neighbourhood's events."""
    users, friends, starts, ties = neighbourhood
    if access.join_on == "friends":
        return friends
    return users[row_of_each(starts)] * len(labels) + friends[ties]


def join_chances(access: Access, neighbourhood: Neighbourhood, labels: Labels) -> Floats:
    keys, join = event_keys(access, neighbourhood, labels), access.join
    if not isinstance(join, Numbers):
        return np.full(len(keys), join)
    chances = join.at(keys, np.nan if access.join_default is None else access.join_default)
    if len(missing := keys[np.isnan(chances)]):
        kind = "ties from accessible users" if join.of_ties else "friends of accessible users"
        ends = [divmod(key, len(labels)) if join.of_ties else [key] for key in missing[:5]]
        names = ["–".join(map(quoted, labels.take(nodes))) for nodes in ends]
        raise InputError(
            f"The join probabilities leave out {len(missing):,} of the {len(keys):,} {kind}: "
            f"{some(names, len(missing))}. Add them, or give --join-default."
        )
    return chances
