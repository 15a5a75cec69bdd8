"""The finished cells of a sweep, in a folder that later releases must go on reading."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from influence_models.errors import InputError
from socialseed.base.checks import is_number
from socialseed.base.files import make_folder, printable, write_atomically

_FORMAT = "socialseed sweep 1"


@dataclass(frozen=True)
class Cell:
    repeat: int
    budget: int
    algorithm: str
    influence: float
    low: float
    high: float
    seconds: float
    invited: int
    upper_bound: float | None

    def __post_init__(self) -> None:
        figures = (
            self.influence,
            self.low,
            self.high,
            self.seconds,
            self.invited,
            self.upper_bound or 0,
        )
        if not all(map(is_number, figures)):
            raise TypeError("a cell holds something other than numbers")


class Checkpoint:
    """The finished cells of a folder, with the settings that they were run under."""

    def __init__(self, folder: Path, settings: dict[str, Any], overwrite: bool) -> None:
        self._folder, self._path = folder, folder / "cells.json"
        self._settings = json.loads(json.dumps({"format": _FORMAT, **settings}))
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(
                f"{printable(nearest)} is no folder that can be written. Choose another."
            )
        self.cells = self._read() if self._path.exists() and not overwrite else []

    def _read(self) -> list[Cell]:
        remedy = "Choose another folder, or start again with --overwrite."
        try:
            stored = json.loads(self._path.read_bytes())
            cells, settings = [Cell(**cell) for cell in stored["cells"]], dict(stored["settings"])
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{printable(self._path)} cannot be read as a sweep. {remedy}"
            ) from None
        if differing := [
            key for key, value in self._settings.items() if settings.get(key) != value
        ]:
            raise InputError(
                f"{printable(self._folder)} holds a sweep with different settings "
                f"({', '.join(differing)}), and runs are never mixed. {remedy}"
            )
        if "own" in (settings.get("model"), settings.get("objective")) or settings["block_finder"]:
            raise InputError(
                f"{printable(self._folder)} holds a sweep over Python functions, and nothing shows "
                f"that they are still the same. {remedy}"
            )
        return cells

    def add(self, cells: list[Cell]) -> None:
        self.cells += cells
        make_folder(self._folder)
        content = {"settings": self._settings, "cells": [asdict(cell) for cell in self.cells]}
        write_atomically(self._path, json.dumps(content, indent=1) + "\n")
