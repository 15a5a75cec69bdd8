"""The real second stage: from who joined to whom to reward."""

import os
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.random_streams import derive, keys_at
from influence_models.errors import InputWarning
from influence_models.oracles.oracle import make_offer
from socialseed.api.maximize import Scored
from socialseed.base.files import csv_text, printable, write_atomically
from socialseed.base.wording import quoted, some
from socialseed.evaluation.scoring import Rollout
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.policy import Policy

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Seeds(Scored):
    """Whom to reward, in order. Iterating over it gives `second_stage`."""

    second_stage: list[Any]
    marginal_gains: list[float]
    unspent: int
    ineligible: dict[Any, str]
    """Those who were left out, each with the reason."""

    def __iter__(self) -> Any:
        return iter(self.second_stage)

    def __len__(self) -> int:
        return len(self.second_stage)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({"user": self.second_stage, "marginal_gain": self.marginal_gains})

    def to_dict(self) -> dict[str, Any]:
        return {
            "second_stage": [*map(str, self.second_stage)],
            "marginal_gains": self.marginal_gains,
            **super().to_dict(),
            "unspent": self.unspent,
            "ineligible": {str(person): reason for person, reason in self.ineligible.items()},
        }

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the reward list as CSV."""
        rows = zip(map(str, self.second_stage), self.marginal_gains, strict=True)
        write_atomically(path, csv_text(["user", "marginal_gain"], rows), overwrite=overwrite)


def choose_seeds(scenario: Scenario, policy: Policy, budget: int, joined: Any) -> Seeds:
    if policy.rule == "none":
        message = "This plan seeds the accessible users directly, and has no second stage."
        warnings.warn(message, InputWarning, stacklevel=3)
    people = scenario.read_joined(joined)
    reached = set(scenario.problem.friends_of(policy.first_stage).tolist())
    friends = np.array(sorted({friend for _, friend, _ in people} & reached), np.int64)
    ineligible = {person: reason for person, friend, reason in people if friend not in reached}
    if ineligible:
        first = [f"{quoted(who)}: {printable(why)}" for who, why in list(ineligible.items())[:8]]
        message = f"Left out as not eligible ({len(ineligible):,}): {some(first, len(ineligible))}."
        warnings.warn(message, InputWarning, stacklevel=3)

    instance, key = scenario.instance(budget), derive(scenario.seed, "second stage")
    rollout, there = Rollout(scenario, instance, policy), np.ones((len(friends), 1), np.bool_)
    seeds = rollout.stage.seeds(friends, there, keys_at(key, 0, 1))[0]
    seeds = seeds[seeds >= 0]
    if len(seeds):  # whichever rule chose them, list the most valuable first
        offer = make_offer(instance.oracle, seeds, np.zeros_like(seeds), len(seeds))
        seeds = instance.oracle.extend(rollout.base[None, :], [offer], there)[0].picks[0]
    estimate = scenario.spread(np.append(rollout.base, seeds), key)
    gains = (
        scenario.gains(rollout.base, seeds, key, estimate.samples) if len(seeds) else np.empty(0)
    )
    unspent = budget - len(policy.first_stage) - len(seeds)
    return Seeds(estimate, scenario.friend_labels(seeds), gains.tolist(), unspent, ineligible)
