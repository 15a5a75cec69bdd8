"""Progress in a notebook, for callers who gave no `progress` of their own."""

import html
import sys
import time
from functools import cache
from typing import Any

_QUIET_SECONDS, _SECONDS_BETWEEN_UPDATES = 1.0, 0.2  # more would flicker, and flood the page
OVERALL = "Comparing"
"""The stage that spans the others."""


class NotebookMeter:
    """Bars below the running cell, which go when it ends. Quick work shows nothing."""

    def __init__(self, shell: Any) -> None:
        self._display: Any = None
        self._due: float | None = None
        self._bars: dict[bool, tuple[str, float | None]] = {}
        shell.events.register("post_run_cell", self._clear)

    def __call__(self, stage: str, done: float | None) -> None:
        now = time.monotonic()
        self._bars[stage != OVERALL] = stage, done
        if self._due is None:
            self._due = now + _QUIET_SECONDS
        if now < self._due:
            return
        self._due = now + _SECONDS_BETWEEN_UPDATES
        bars = [self._bars[inner] for inner in sorted(self._bars)]
        self._show("".join(_bar(*bar) for bar in bars), stage)

    def _show(self, markup: str, text: str) -> None:
        bundle = {"text/html": markup, "text/plain": text}
        if self._display is None:
            display = sys.modules["IPython"].display.display
            self._display = display(bundle, raw=True, display_id=True)
        else:
            self._display.update(bundle, raw=True)

    def _clear(self, _: Any = None) -> None:
        if self._display is not None:
            self._show("", "")
        self._display, self._due, self._bars = None, None, {}


def _bar(stage: str, done: float | None) -> str:
    value = "" if done is None else f' value="{done:.3f}"'
    return f"<div><progress{value}></progress> {html.escape(stage)}</div>"


_meter_of = cache(NotebookMeter)


def notebook_meter() -> NotebookMeter | None:
    """The meter of the running Jupyter kernel, if this is one."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _meter_of(shell) if hasattr(shell, "kernel") else None
