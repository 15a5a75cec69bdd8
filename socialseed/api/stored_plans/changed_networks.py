"""A stored plan on a network that is no longer the one it was made for."""

from typing import Any

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted, some
from socialseed.network.labels import Labels
from socialseed.network.network import Network
from socialseed.scenarios.scenario import Changes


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


def drop_the_missing(content: dict[str, Any], labels: Labels) -> Changes:
    """Take those whom the network has lost out of a plan file's content."""

    def present(texts: list[str]) -> list[str]:
        return [text for text, node in zip(texts, labels.lookup(texts), strict=True) if node >= 0]

    settings, rule = content["settings"], content["second_stage"]["rule"]
    invited, users = present(content["first_stage"]), present(settings["accessible"])
    lost = [user for user in content["first_stage"] if user not in invited]
    if lost and not invited:
        raise InputError(
            f"None of the invited users is in this network: {named(lost)}. Give the right one "
            "with --graph."
        )
    sentences = []
    if lost:
        sentences.append(f"Invited, but no longer in it: {named(lost)}. They stay paid for.")
    if others := len({*settings["accessible"]} - {*users, *lost}):
        sentences.append(f"It has lost {counted(others, 'accessible user')} who had no invitation.")
    usual = settings["reward_cost" if rule == "none" else "invite_cost"]
    paid = sum((settings["costs"] or {}).get(user, usual) for user in lost)
    content["first_stage"] = invited
    if rule not in ("none", "random"):  # blocks and targets were for the old ties
        content["second_stage"] = {"rule": "greedy", "blocks": [], "targets": [], "thinning": 0.0}
    # Who joins is known by now. The chances only size the samples, and drive a rehearsal.
    if isinstance(join := settings["join"], dict) and settings["join_default"] is None:
        settings["join_default"] = sum(join.values()) / len(join)
    settings |= {"accessible": users, "invited": present(settings["invited"])}
    for name, listed in settings.items():
        if isinstance(listed, dict):  # by user, or by tie
            ends = {key: key if isinstance(key, tuple) else (key,) for key in listed}
            there = set(present([user for each in ends.values() for user in each]))
            settings[name] = {key: listed[key] for key in listed if there.issuperset(ends[key])}
    return Changes(sentences, lost, paid)


def changed_friends(before: list[str] | None, now: list[str]) -> list[str]:
    """A file of format 1 does not list the friends."""
    if before is None:
        return []
    gained, lost = len(set(now) - set(before)), len(set(before) - set(now))
    if not (gained or lost):
        return ["The invited users have the same friends."]
    return [f"The invited users have {counted(gained, 'new friend')}, and have lost {lost:,}."]
