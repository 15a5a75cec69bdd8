"""The accessible users X, from a list or at random."""

from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.errors import InputError
from socialseed.network.friends import sample_size, sample_users
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_users
from socialseed.scenarios.diffusion import Diffusion


def choose_users(diffusion: Diffusion, accessible: Any, sample: Any, repeat: int = 0) -> Ints:
    labels = diffusion.network.labels
    if (accessible is None) == (sample is None):
        raise InputError(
            "Say which users the campaign can reach, in one way: --accessible FILE, or a random "
            "--sample such as 100 or 2%."
        )
    if sample is None:
        listed = read_users(accessible, labels, what="accessible users")
        return np.unique(labels.find(listed, "accessible users"))
    key = derive(diffusion.seed, "accessible", repeat)
    return sample_users(len(labels), sample_size(sample, len(labels)), key)


def read_invited(invited: Any, labels: Labels) -> Ints:
    """The nodes whose invitations have gone out, ascending."""
    listed = (
        []
        if invited is None
        else read_users(invited, labels, what="invited users", allow_empty=True)
    )
    return np.unique(labels.find(listed, "invited users"))
