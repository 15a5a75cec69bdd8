"""Reading what was seen of a network: who was asked, follower counts and the roster."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted
from socialseed.network.labels import Labels
from socialseed.network.network import Network
from socialseed.readers.lists.user_lists import read_followers, read_users_with_places
from socialseed.scenarios.lists import Numbers, Users, cited
from socialseed.scenarios.settings import Knowledge


def with_users(labels: Labels, users: Iterable[Any]) -> Labels:
    """Those who are new come last, so that every node keeps its number."""
    users = list(users)
    new = {
        str(user): user for user, node in zip(users, labels.lookup(users), strict=True) if node < 0
    }
    return Labels([*labels, *(new[text] for text in sorted(new))]) if new else labels


def with_knowledge(
    network: Network, labels: Labels, given: Knowledge, known: Knowledge
) -> tuple[Labels, Knowledge]:
    """Everyone, with or without ties, and what is `known` once the `given` lists are added."""
    listed: dict[str, Any] = {}
    if given.roster is not None:
        listed["roster"] = read_users_with_places(given.roster, labels, "users in the roster")
    if given.asked is not None:
        listed["asked"] = read_users_with_places(
            given.asked, labels, "asked users", allow_empty=True
        )
    if given.followers is not None:
        listed["followers"] = read_followers(given.followers, labels)
    for name, (users, *_) in listed.items():
        if len(users) and network.edges and (labels.lookup(users) < 0).all():
            raise InputError(
                f"Nobody in --{name} is in the network, such as "
                f"{labels.describe_unknown(users[0])}. Spell them as the network does."
            )
    labels = with_users(labels, (user for users, *_ in listed.values() for user in users))
    nodes = {name: labels.find(users) for name, (users, *_) in listed.items()}

    def joined(name: str) -> Users | None:
        old = getattr(known, name)
        new = Users(np.unique(nodes[name]), cited(getattr(given, name))) if name in nodes else None
        return old if new is None else new if old is None else old | new

    roster, followers = joined("roster"), known.followers
    if (
        roster
        and "asked" in nodes
        and len(out := np.flatnonzero(~np.isin(nodes["asked"], roster.nodes)))
    ):
        users, where = listed["asked"]
        raise InputError(
            f"The roster lacks {counted(len(out), 'asked user')}, such as {quoted(users[out[0]])} "
            f"({where(out[0])}). Add them to it, or spell them as it does."
        )
    if "followers" in nodes:
        counts = listed["followers"][1].astype(np.float64)
        keys = nodes["followers"]
        if followers is not None:  # a fresh count replaces an old one
            old = followers.only(np.setdiff1d(followers.keys, keys))
            keys, counts = np.append(keys, old.keys), np.append(counts, old.numbers)
        followers = Numbers.sorted(keys, counts, given.followers)
        _refuse_low_counts(network, nodes["followers"], *listed["followers"])
    return labels, Knowledge(joined("asked"), followers, roster)


def _refuse_low_counts(
    network: Network, nodes: Ints, users: list[Any], counts: Ints, where: Any
) -> None:
    seen = np.append(np.diff(network.starts), 0)[np.minimum(nodes, network.nodes)]
    if len(low := np.flatnonzero(counts < seen)):
        first, others = low[0], f" So have {len(low) - 1:,} more." * (len(low) > 1)
        turned = (
            " If a tie means that the first follows the second, add --reverse." * network.directed
        )
        raise InputError(
            f"{quoted(users[first])} has a count of {counts[first]:,.0f} ({where(first)}), "
            f"below the {seen[first]:,} whom the network shows.{others} Raise such counts, or "
            f"leave their rows out to have them estimated.{turned}"
        )
