"""Reading what was seen of a network: who was asked, follower counts and the roster."""

import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError, InputWarning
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
    roster, asked, followers = known.roster, known.asked, known.followers
    if given.roster is not None:
        users, _ = read_users_with_places(given.roster, labels, "users in the roster")
        labels, nodes = _admitted(network, labels, users, "--roster")
        roster = _added(roster, nodes, given.roster)
    if given.asked is not None:
        users, where = read_users_with_places(given.asked, labels, "asked users", allow_empty=True)
        labels, nodes = _admitted(network, labels, users, "--asked")
        if roster is not None and len(out := np.flatnonzero(~np.isin(nodes, roster.nodes))):
            raise InputError(
                f"The roster lacks {counted(len(out), 'asked user')}, such as "
                f"{quoted(users[out[0]])} ({where(out[0])}). Add them, or spell them as it does."
            )
        asked = _added(asked, nodes, given.asked)
        _doubt_ties_of_others(network, asked)
    if given.followers is not None:
        codes = network.read_options.get("no_answer", ())
        users, counts, where = read_followers(given.followers, labels, codes)
        labels, nodes = _admitted(network, labels, users, "--followers")
        _refuse_low_counts(network, nodes, users, counts, where)
        _doubt_high_counts(roster, users, counts, where)
        if followers is not None:  # a fresh count replaces an old one
            old = followers.only(np.setdiff1d(followers.keys, nodes))
            nodes, counts = np.append(nodes, old.keys), np.append(counts, old.numbers)
        followers = Numbers.sorted(nodes, counts.astype(np.float64), given.followers)
    return labels, Knowledge(asked, followers, roster)


def _admitted(network: Network, labels: Labels, users: list[Any], flag: str) -> tuple[Labels, Ints]:
    """A list may bring users of its own. If all of them are new, it spells them another way."""
    if users and network.edges and (labels.lookup(users) < 0).all():
        raise InputError(
            f"Nobody in {flag} is in the network, such as {labels.describe_unknown(users[0])}. "
            "Spell them as the network does."
        )
    labels = with_users(labels, users)
    return labels, labels.find(users)


def _added(old: Users | None, nodes: Ints, source: Any) -> Users:
    new = Users(np.unique(nodes), cited(source))
    return new if old is None else old | new


def _doubt_ties_of_others(network: Network, asked: Users) -> None:
    is_asked = np.isin(np.arange(network.nodes), asked.nodes)
    others = np.count_nonzero(~(is_asked[network.arc_sources()] | is_asked[network.targets]))
    if 2 * others > len(network.targets):
        warnings.warn(
            f"{others / len(network.targets):.0%} of the ties touch no asked user. Add to --asked "
            "everyone whose friends are listed, or leave it out if the network is whole.",
            InputWarning,
            stacklevel=5,
        )


def _doubt_high_counts(roster: Users | None, users: list[Any], counts: Ints, where: Any) -> None:
    """A code for no answer, such as 999, would make its users the best seeds."""
    if not len(counts):
        return
    top, count = int(counts.argmax()), int(counts.max())
    said = f"{quoted(users[top])} has a count of {count:,} ({where(top)})"
    remedy = f"If it stands for no answer, leave it blank, or give --no-answer {count}."
    if roster is not None and count >= len(roster):
        raise InputError(f"{said}, but the roster has only {len(roster):,} users. {remedy}")
    stands_apart = 0 < 2 * counts[counts < count].max(initial=0) < count
    if stands_apart and re.fullmatch("9+[789]|777+|888+", str(count)):
        warnings.warn(f"{said}, far above all others. {remedy}", InputWarning, stacklevel=5)


def followers_seen(network: Network, nodes: Ints) -> Ints:
    """0 for a node that the network lacks, whether that is -1 or beyond its last."""
    return np.append(np.diff(network.starts), 0)[np.minimum(nodes, network.nodes)]


def _refuse_low_counts(
    network: Network, nodes: Ints, users: list[Any], counts: Ints, where: Any
) -> None:
    seen = followers_seen(network, nodes)
    if len(low := np.flatnonzero(counts < seen)):
        first, others = low[0], f" So have {len(low) - 1:,} more." * (len(low) > 1)
        turned = (
            " If a tie means that the first follows the second, add --reverse." * network.directed
        )
        raise InputError(
            f"{quoted(users[first])} has a count of {counts[first]:,.0f} ({where(first)}), "
            f"below the {seen[first]:,} whom the network shows.{others} Raise such counts, or "
            f"leave them blank to have them estimated.{turned}"
        )
