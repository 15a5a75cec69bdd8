"""Which aims go together, and what they come to on a network."""

import warnings
from typing import Any

from influence_models.errors import InputError, InputWarning
from socialseed.base.wording import counted
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.groups import NO_GROUP
from socialseed.scenarios.settings import Aims


def check_aims(diffusion: Diffusion) -> None:
    aims = diffusion.settings.aims
    if aims.groups is None and (aims.fair or aims.per_group):
        flag = "--fair" if aims.fair else "--per-group"
        raise InputError(f"{flag} needs to know each user's group. Give --groups FILE too.")
    chosen = [f"--{name}" for name in ("reach", "profit", "fair") if getattr(aims, name)]
    if len(chosen) > 1:
        raise InputError(f"{chosen[0]} and {chosen[1]} are different aims. Choose one.")
    shares = aims.groups is not None and not aims.per_group
    if diffusion.seen is not None and (flags := chosen + ["--groups"] * shares):
        raise InputError(
            f"{flags[0]} needs a forecast, and on a network seen in part scores only rank. Leave "
            "it out. A budget works there, and so does a cap with --per-group."
        )
    if (shares or aims.fair) and not diffusion.has_shares:
        raise InputError(
            "A group's share adds up those of it who are reached, which this model or objective "
            "does not do. Choose another --model, or leave out --groups."
        )
    if aims.fair and not (diffusion.rr_model and diffusion.model.compiled):
        raise InputError(
            "--fair needs a large sample of RR sets for each group. Choose one of our models with "
            "--model and leave out --estimator, or leave out --fair."
        )
    if aims.fair and not diffusion.group_totals[:-1].any():
        raise InputError("--fair finds no group with a value. Give other --groups or --values.")


def warn_of_the_ungrouped(diffusion: Diffusion) -> None:
    aims = diffusion.settings.aims
    if aims.groups is not None and (count := len(diffusion.labels) - len(aims.groups)):
        fate = " --fair does not try to lift it." * aims.fair
        fate += " --per-group caps it like any other." * bool(aims.per_group)
        message = f"--groups leaves out {counted(count, 'user')}, who form the group {NO_GROUP}."
        warnings.warn(message + fate, InputWarning, stacklevel=3)


def check_budget_beside(aims: Aims, budget: Any) -> None:
    if budget is not None and aims.reach:
        raise InputError("--reach finds the least budget, in place of --budget. Give only one.")
    if budget is None and not (aims.reach or aims.profit):
        raise InputError(
            "Say how much to spend: a --budget, a --reach such as 500 or 20%, or --profit."
        )


def target_of(diffusion: Diffusion) -> float:
    """The influence that `reach` asks for."""
    reach, everyone = diffusion.settings.aims.reach, float(diffusion.worths.sum())
    assert reach is not None
    if objective := diffusion.model.goal.objective:
        everyone = objective(set(range(len(diffusion.labels))))
    if isinstance(reach, str):
        return everyone * float(reach.removesuffix("%")) / 100
    return reach
