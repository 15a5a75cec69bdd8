"""A sheet of an .xlsx workbook as tab-separated text, with a line for each row."""

import datetime
import io
import itertools
import re
import warnings
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from influence_models.errors import InputError
from socialseed.base.files import printable
from socialseed.base.wording import quoted, some
from socialseed.tables.sources import Content, check_expansion, open_archive

_LAST_ROW = 1 << 20  # Excel's own limit


def sheet_text(
    content: Content, sheet: str | None, is_header: Callable[[list[str]], bool], remedy: str
) -> tuple[bytes, str]:
    """The text of a sheet, and its title. Among several, `is_header` finds the one meant."""
    import openpyxl

    try:
        _check_archive(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(
                io.BytesIO(content.data), read_only=True, data_only=True, keep_links=False
            )
            chosen = _choose(book.worksheets, sheet, is_header, content.name, remedy)
            text = io.BytesIO()
            for cells in _rows(chosen):
                text.write("\t".join(map(_field, cells)).encode() + b"\n")
                check_expansion(text.tell(), len(content.data), content.name)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"{content.name} is damaged, or is no Excel workbook ({printable(error)}). "
            "Save it again as .xlsx or CSV."
        ) from None
    return text.getvalue(), chosen.title


def _check_archive(content: Content) -> None:
    archive = open_archive(content, len(content.data))
    for member in archive.infolist():
        if b"<!ENTITY" in archive.read(member).replace(b"\0", b""):
            raise InputError(f"{content.name} defines XML entities. Save it again as CSV.")


def _choose(
    sheets: list[Any],
    wanted: str | None,
    is_header: Callable[[list[str]], bool],
    name: str,
    remedy: str,
) -> Any:
    titles = some([quoted(sheet.title) for sheet in sheets])
    if wanted is not None:
        named = [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]
        numbered = [sheet for i, sheet in enumerate(sheets, 1) if str(i) == str(wanted)]
        if not named + numbered:
            raise InputError(f"{name} has no sheet {quoted(wanted)}. Give one of {titles}.")
        return (named + numbered)[0]
    tops = {
        sheet: list(itertools.islice(filter(any, _rows(sheet)), 10))
        for sheet in sheets
        if sheet.sheet_state == "visible"
    }
    filled = [sheet for sheet, top in tops.items() if top] or sheets[:1]
    likely = filled if len(filled) == 1 else [s for s in filled if any(map(is_header, tops[s]))]
    if len(likely) != 1:
        raise InputError(f"{name} has several sheets: {titles}. {remedy}")
    return likely[0]


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the stated size is often wrong, and would cut rows off
    for number, row in enumerate(sheet.iter_rows()):
        if number >= _LAST_ROW:
            raise ValueError("more rows than a sheet can hold")
        yield [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if abs(value) >= 1e15:  # only 15 digits are kept, and this spelling shows the loss
            return f"{value:.14E}"
        if (cell.number_format or "").endswith("%"):  # as it is shown, and as CSV would have it
            return f"{Decimal(repr(value)).scaleb(2):f}%"
        if value == int(value):
            padded = re.fullmatch("0+", cell.number_format or "")
            return str(int(value)).zfill(len(padded[0]) if padded else 0)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else re.sub(r"[\r\n]+", " ", str(value))


def _field(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if '"' in text or "\t" in text else text
