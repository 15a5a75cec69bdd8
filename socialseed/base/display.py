"""How a result shows itself: one short line as its repr, and a small table in a notebook."""

import html
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from influence_models.base.estimate import Estimate
from socialseed.base.files import printable
from socialseed.base.wording import figure, with_interval

if TYPE_CHECKING:
    import pandas as pd

_MOST_LABELS, _MOST_ROWS, _LONGEST_LABEL = 5, 10, 40  # a repr fits a line, and a table a screen
# Or a notebook would typeset whatever stands between two dollar signs.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"


class Displayed:
    """A result that gives `_facts`, and perhaps a `_preview`. Neither may do costly work."""

    def __init_subclass__(cls) -> None:
        # @dataclass leaves alone a repr that it finds in the class itself.
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def _facts(self) -> dict[str, Any]:
        """A few attributes by name: numbers, estimates, text, or lists of labels."""
        raise NotImplementedError

    def _preview(self) -> "pd.DataFrame | None":
        """A table whose first rows a notebook shows. Its index is left out."""
        return None

    def __repr__(self) -> str:
        facts = ", ".join(f"{name}={_brief(value)}" for name, value in self._facts().items())
        return f"{type(self).__name__}({facts})"

    def _repr_html_(self) -> str:
        facts = [(name.replace("_", " "), _in_full(fact)) for name, fact in self._facts().items()]
        parts = [html_table((), facts)]
        if (frame := self._preview()) is not None and len(frame):
            rows = frame.head(_MOST_ROWS).itertuples(index=False)
            parts.append(html_table(frame.columns, ([*map(_in_full, row)] for row in rows)))
            if len(frame) > _MOST_ROWS:
                parts.append(html_note(f"The first {_MOST_ROWS} of {len(frame):,} rows."))
        return html_card(type(self).__name__, parts)


def html_card(title: str, parts: Iterable[str]) -> str:
    """`parts` come from `html_table` and `html_note`, which escape all that they are given."""
    return f'<div class="{_NO_MATHS}"><b>{_escaped(title)}</b>{"".join(parts)}</div>'


def html_table(header: Iterable[Any], rows: Iterable[Sequence[Any]]) -> str:
    head = "".join(f"<th>{_escaped(name)}</th>" for name in header)
    body = "".join(
        "<tr>" + "".join(f"<td>{_escaped(cell)}</td>" for cell in row) + "</tr>" for row in rows
    )
    head = head and f"<thead><tr>{head}</tr></thead>"
    return f'<table style="margin: .4em 0">{head}<tbody>{body}</tbody></table>'


def html_note(text: str) -> str:
    return f"<p>{_escaped(text)}</p>"


def _escaped(text: object) -> str:
    return html.escape(printable(text))


def _clipped(text: str) -> str:
    return printable(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")


def _brief(value: Any) -> str:
    if isinstance(value, Estimate):
        value = value.value
    if isinstance(value, float):
        return figure(value).replace(",", "")
    if isinstance(value, list):
        rest = [f"… {len(value) - _MOST_LABELS} more"] * (len(value) > _MOST_LABELS)
        return "[" + ", ".join([*map(_brief, value[:_MOST_LABELS]), *rest]) + "]"
    return _clipped(repr(value))


def _in_full(value: Any) -> str:
    if isinstance(value, Estimate):
        return with_interval(value)
    if isinstance(value, float):
        return figure(value)
    if isinstance(value, list):
        rest = f" and {len(value) - _MOST_ROWS:,} more" if len(value) > _MOST_ROWS else ""
        return ", ".join(_clipped(str(item)) for item in value[:_MOST_ROWS]) + rest
    return "none" if value is None else str(value)
