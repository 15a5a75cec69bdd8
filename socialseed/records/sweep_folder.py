"""The finished work of a sweep, in a folder that later releases must go on reading."""

import json
import os
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from influence_models.errors import InputError
from socialseed.base.checks import is_number
from socialseed.base.files import make_folder, printable, write_atomically

TWO_STAGES, ONE_STAGE = "socialseed sweep 1", "socialseed one-stage sweep 1"
VARIED = "socialseed varied sweep 1"
FIELDWORK = "socialseed fieldwork sweep 1"
_FILE = "cells.json"
_REMEDY = "Choose another folder, or start again with --overwrite."


class _Checked:
    """A dataclass that is read from a file, which may have been edited."""

    def __post_init__(self) -> None:
        for field in fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if field.type == list[str]:
                sound = isinstance(value, list) and all(isinstance(item, str) for item in value)
            else:
                sound = is_number(value) if field.type is not str else isinstance(value, str)
            if not sound and not (value is None and field.type == float | None):
                raise TypeError(f"{field.name} holds the wrong kind of value")


@dataclass(frozen=True)
class Cell(_Checked):
    repeat: int
    budget: float
    algorithm: str
    influence: float
    low: float
    high: float
    seconds: float
    invited: int
    upper_bound: float | None


@dataclass(frozen=True)
class PairedCell(Cell):
    """A cell of one stage. `difference` is from the influence of `best`, in the same worlds."""

    difference: float
    difference_low: float
    difference_high: float
    best: str
    worlds: int
    seeds: list[str]


@dataclass(frozen=True)
class FieldworkCell(Cell):
    """Chosen on a part of the network, and scored on the whole."""

    share_of_full_knowledge: float
    extra_random_seeds: float | None
    """How many seeds beyond these would do as well, if all were drawn at random."""


@dataclass(frozen=True)
class Ranked(_Checked):
    """An algorithm's order of users, made for budgets up to `budget`."""

    budget: float
    users: list[str]
    seconds: float


class SweepFolder:
    """The file cells.json, which holds finished work with the settings that it was done under.

    Without a `folder`, nothing is kept. `defaults` stand for the settings that the file lacks.
    """

    def __init__(
        self,
        folder: Path | None,
        settings: dict[str, Any],
        overwrite: bool,
        defaults: dict[str, Any] | None = None,
    ) -> None:
        self.cells: list[Any] = []
        self._rankings: dict[str, Ranked] = {}
        self._folder, self._settings = folder, json.loads(json.dumps(settings))
        if folder is None:
            return
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(
                f"{printable(nearest)} is no folder that can be written. Choose another."
            )
        if (path := folder / _FILE).exists() and not overwrite:
            try:
                stored = json.loads(path.read_bytes())
                self._check((defaults or {}) | stored["settings"])
                self._load(stored)
            except InputError:
                raise
            except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
                raise InputError(
                    f"{printable(path)} cannot be read as a sweep. {_REMEDY}"
                ) from None

    def _check(self, settings: dict[str, Any]) -> None:
        differing = [key for key, value in self._settings.items() if settings.get(key) != value]
        if "format" in differing:
            kinds = {TWO_STAGES: "two stages", ONE_STAGE: "one stage", VARIED: "a varied setting"}
            differing = [f"it has {kinds.get(settings['format'], 'a newer format')}"]
        if differing:
            raise InputError(
                f"{printable(self._folder)} holds a sweep with different settings "
                f"({', '.join(differing)}), and runs are never mixed. {_REMEDY}"
            )
        own = "own" in (settings.get("model"), settings.get("objective"))
        if own or settings.get("block_finder"):
            raise InputError(
                f"{printable(self._folder)} holds a sweep over Python functions, and nothing shows "
                f"that they are still the same. {_REMEDY}"
            )

    def _load(self, stored: dict[str, Any]) -> None:
        if (format := self._settings["format"]) != VARIED:
            kind = {ONE_STAGE: PairedCell, FIELDWORK: FieldworkCell}.get(format, Cell)
            self.cells = [kind(**cell) for cell in stored["cells"]]
        self._rankings = {key: Ranked(**found) for key, found in stored.get("rankings", {}).items()}

    def ranking(self, algorithm: str, budget: float) -> Ranked | None:
        """Earlier releases kept one for each algorithm, under its bare name."""
        kept = (self._rankings.get(key) for key in (f"{algorithm} {budget}", algorithm))
        return next((found for found in kept if found and found.budget == budget), None)

    def keep(self, algorithm: str, ranked: Ranked) -> None:
        self._rankings[f"{algorithm} {ranked.budget}"] = ranked
        self.write()

    def write(self) -> None:
        if self._folder is not None:
            make_folder(self._folder)
            content = {"settings": self._settings, "rankings": self._rankings, "cells": self.cells}
            text = json.dumps(content, indent=1, default=asdict)
            write_atomically(self._folder / _FILE, text + "\n")
