"""The finished work of a sweep, in a folder that later releases must go on reading."""

import json
import os
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from influence_models.errors import InputError
from socialseed.base.checks import is_number
from socialseed.base.files import make_folder, printable, write_atomically

_TWO_STAGES, _ONE_STAGE = "socialseed sweep 1", "socialseed one-stage sweep 1"
_VARIED = "socialseed varied sweep 1"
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
class Ranked(_Checked):
    """An algorithm's order of users, made for budgets up to `budget`."""

    budget: float
    users: list[str]
    seconds: float


class _Folder:
    """The file cells.json, which holds finished work with the settings that it was done under."""

    def __init__(self, folder: Path, settings: dict[str, Any], overwrite: bool) -> None:
        self._folder, self._path = folder, folder / "cells.json"
        self._settings = json.loads(json.dumps(settings))
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(
                f"{printable(nearest)} is no folder that can be written. Choose another."
            )
        if self._path.exists() and not overwrite:
            try:
                stored = json.loads(self._path.read_bytes())
                self._check(dict(stored["settings"]))
                self._load(stored)
            except InputError:
                raise
            except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
                raise InputError(
                    f"{printable(self._path)} cannot be read as a sweep. {_REMEDY}"
                ) from None

    def _check(self, settings: dict[str, Any]) -> None:
        differing = [key for key, value in self._settings.items() if settings.get(key) != value]
        if "format" in differing:
            kinds = {_TWO_STAGES: "two stages", _ONE_STAGE: "one stage", _VARIED: "--vary"}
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
        pass

    def write(self, **content: Any) -> None:
        make_folder(self._folder)
        text = json.dumps({"settings": self._settings, **content}, indent=1, default=asdict)
        write_atomically(self._path, text + "\n")


class Checkpoint(_Folder):
    """The finished cells of two stages."""

    def __init__(self, folder: Path, settings: dict[str, Any], overwrite: bool) -> None:
        self.cells: list[Cell] = []
        super().__init__(folder, {"format": _TWO_STAGES, **settings}, overwrite)

    def _load(self, stored: dict[str, Any]) -> None:
        self.cells = [Cell(**cell) for cell in stored["cells"]]

    def add(self, cells: list[Cell]) -> None:
        self.cells += cells
        self.write(cells=self.cells)


class OneStageCheckpoint(_Folder):
    """The finished rankings of one stage, and the cells that were scored last."""

    def __init__(self, folder: Path, settings: dict[str, Any], overwrite: bool) -> None:
        self.rankings: dict[str, Ranked] = {}
        self.cells: list[PairedCell] = []
        super().__init__(folder, {"format": _ONE_STAGE, **settings}, overwrite)

    def _load(self, stored: dict[str, Any]) -> None:
        self.rankings = {name: Ranked(**found) for name, found in stored["rankings"].items()}
        self.cells = [PairedCell(**cell) for cell in stored["cells"]]

    def keep(self, algorithm: str, ranked: Ranked) -> None:
        self.rankings[algorithm] = ranked
        self.write(rankings=self.rankings, cells=self.cells)

    def replace(self, cells: list[PairedCell]) -> None:
        self.cells = cells
        self.write(rankings=self.rankings, cells=self.cells)


def claim_for_varying(folder: Path, setting: str, overwrite: bool) -> None:
    """Mark a folder whose sweeps lie in subfolders, so that no other kind replaces its results."""
    _Folder(folder, {"format": _VARIED, "vary": setting}, overwrite).write()
