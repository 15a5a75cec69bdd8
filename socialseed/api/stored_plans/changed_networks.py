"""A stored plan on a network that is no longer the one it was made for."""

from typing import Any

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted, some
from socialseed.network.labels import Labels
from socialseed.network.network import Network


def difference(network: Network, facts: dict[str, Any]) -> str | None:
    """How the network differs from the one that a plan file describes."""
    if network.fingerprint() == facts["fingerprint"]:
        return None
    then, now = (facts["nodes"], facts["edges"]), (network.nodes, network.edges)
    if then == now:
        return "its size is the same, but labels, ties or their direction differ"
    return "it had {:,} nodes and {:,} edges, and has {:,} and {:,}".format(*then, *now)


def refuse(difference: str) -> InputError:
    return InputError(
        f"The network has changed since the plan was made: {difference}. Give the file as it was "
        "with --graph, go on with --accept-changes, or plan again."
    )


def named(labels: list[str]) -> str:
    return some([*map(quoted, labels)], limit=50)


def drop_the_missing(content: dict[str, Any], labels: Labels) -> tuple[list[str], list[str]]:
    """Take those whom the network has lost out of a plan file's content.

    It returns the invited users among them, and sentences on all.
    """

    def present(texts: list[str]) -> list[str]:
        return [text for text, node in zip(texts, labels.lookup(texts), strict=True) if node >= 0]

    invited, users = present(content["first_stage"]), present(content["accessible"])
    lost = [user for user in content["first_stage"] if user not in invited]
    if lost and not invited:
        raise InputError(
            f"None of the invited users is in this network: {named(lost)}. Give the right one "
            "with --graph."
        )
    changes = []
    if lost:
        changes.append(f"Invited, but no longer in it: {named(lost)}. They stay paid for.")
    if others := len(content["accessible"]) - len(users) - len(lost):
        changes.append(f"It has lost {counted(others, 'accessible user')} who had no invitation.")
    content |= {"first_stage": invited, "accessible": users}
    content["invited"] = present(content["invited"])
    for name in ("values", "costs"):
        if content[name]:
            content[name] = {
                user: content[name][user] for user in present([*content[name]])
            } or None
    if content["second_stage"]["rule"] not in ("none", "random"):
        # Blocks and targets were for the old ties.
        content["second_stage"] = {"rule": "greedy", "blocks": [], "targets": [], "thinning": 0.0}
    # Who joins is known by now. The chances only size the samples, and drive a rehearsal.
    join = content["join"]
    if isinstance(join, dict | list):
        rows = [[*row] for row in (join.items() if isinstance(join, dict) else join)]
        mean = sum(row[-1] for row in rows) / len(rows)
        there = set(present(sorted({user for row in rows for user in row[:-1]})))
        rows = [row for row in rows if there.issuperset(row[:-1])]
        content["join"] = (dict(rows) if isinstance(join, dict) else rows) or mean
        content["join_default"] = (
            mean if content["join_default"] is None else content["join_default"]
        )
    return lost, changes


def changed_friends(before: list[str] | None, now: list[str]) -> list[str]:
    """A file of format 1 does not list the friends."""
    if before is None:
        return []
    gained, lost = len(set(now) - set(before)), len(set(before) - set(now))
    if not (gained or lost):
        return ["The invited users have the same friends."]
    return [f"The invited users have {counted(gained, 'new friend')}, and have lost {lost:,}."]
