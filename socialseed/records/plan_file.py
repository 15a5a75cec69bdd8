"""The plan file's envelope: its version and checksum. docs/plan-file.md has the format."""

import hashlib
import json
import os
from typing import Any

from influence_models.errors import InputError
from socialseed.base.files import printable, write_atomically

FORMAT, VERSION = "socialseed plan", 3
_LARGEST = 1 << 30  # bytes: a larger file is no plan, and must not fill the memory


def _checksum(content: dict[str, Any]) -> str:
    # The location is left out, so that it can be corrected by hand.
    covered = {key: value for key, value in content.items() if key not in ("checksum", "location")}
    return hashlib.sha256(json.dumps(covered, sort_keys=True).encode()).hexdigest()


def write_plan_file(path: str | os.PathLike[str], content: dict[str, Any], overwrite: bool) -> None:
    content = json.loads(json.dumps({"format": FORMAT, "format_version": VERSION, **content}))
    text = json.dumps({**content, "checksum": _checksum(content)}, indent=1, allow_nan=False)
    write_atomically(path, text + "\n", overwrite=overwrite)


def damaged(shown: str, cause: str) -> InputError:
    return InputError(f"{shown} is damaged: {cause}. Restore it from a copy, or plan again.")


def read_plan_file(path: str | os.PathLike[str]) -> dict[str, Any]:
    shown = printable(os.fspath(path))
    try:
        with open(path, "rb") as file:
            content = json.loads(file.read(_LARGEST))
    except OSError as error:
        raise InputError(
            f"Cannot read {shown}: {error.strerror}. Give the file that `plan --out` wrote."
        ) from None
    except (ValueError, RecursionError):
        raise damaged(shown, "it is not complete JSON, or no plan file at all") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{shown} is not a plan file. Give the file that `plan --out` wrote.")
    version = content.get("format_version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"{shown} has format version {version}, which is newer than the {VERSION} that this "
            "release reads. Upgrade socialseed."
        )
    if (
        not isinstance(version, int)
        or version not in range(1, VERSION + 1)
        or content.get("checksum") != _checksum(content)
    ):
        raise damaged(shown, "its content does not match its checksum")
    try:
        for migrate in (_from_version_1, _from_version_2)[version - 1 :]:
            content = migrate(content)
        return content
    except (KeyError, TypeError, AttributeError) as error:
        raise damaged(shown, f"{error} is missing or of the wrong kind") from None


def _from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """Everything cost one, nobody stood aside, and direct seeding was only a figure."""
    results = {"direct_seeds": None, "default_weights": False, **content["results"]}
    results["upper_bound"] = results.pop("ceiling")
    lists: dict[str, Any] = {
        "invited": [],
        "exclude": [],
        "adopters": [],
        "friends": None,
        "probabilities": None,
    }
    return {
        "invite_cost": 1,
        "reward_cost": 1,
        "costs": None,
        **lists,
        **content,
        "results": results,
    }


def _from_version_2(content: dict[str, Any]) -> dict[str, Any]:
    """Lists stood beside the settings, and the defaults of weights and joining were written out."""
    beside = (
        "accessible join join_default values invite_cost reward_cost costs invited exclude adopters"
    )
    settings = content["settings"] | {name: content[name] for name in beside.split()}
    settings["rng"] = settings.pop("seed")
    if content["results"]["default_weights"]:
        settings["weights"] = None
    if isinstance(join := settings["join"], dict):
        settings["join"] = {user: p for user, p in join.items() if p != settings["join_default"]}
    elif isinstance(join, list):
        settings["join"] = [tie for tie in join if tie[-1] != settings["join_default"]]
    return content | {"settings": settings}
