"""Writing files whole or not at all, and writing labels so that they stay text."""

import contextlib
import os
import re
import stat
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from influence_models.errors import InputError

_unfinished: set[Path] = set()

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_MONTH += r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_SAFE_INTEGER = re.compile(r"0|[1-9][0-9]{0,10}")  # from 12 digits on, 1.23457E+11 is shown
_CHANGED_BY_SPREADSHEETS = re.compile(
    rf"""[=+\-@＝＋－＠\s\ufeff].*                            # formulas
    | [$€£(]?[\d.,]*\d[\d.,:/\- ]*(?:e[+-]?\d+|[ap]m|[%)€])?  # numbers, dates and times
    | (?:\d+[-/ ]?)?{_MONTH}[-/ ]?\d+ | \d+[-/ ]?{_MONTH}
    | true | false | \#n/a | \#[a-z/0]+[!?]""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[#%/]')
# Controls, line separators, marks that reorder text, and halves of surrogate pairs.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ud800-\udfff]")


def write_atomically(
    path: str | os.PathLike[str], data: bytes | str, *, overwrite: bool = True
) -> None:
    """Write `data` (text as UTF-8), so that `path` never holds a part of it."""
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    with atomic_file(path, overwrite=overwrite) as file:
        file.write(content)


@contextlib.contextmanager
def atomic_file(path: str | os.PathLike[str], *, overwrite: bool = True) -> Iterator[BinaryIO]:
    """A temporary file beside `path`, which takes its name if the block ends without error."""
    shown = printable(os.fspath(path))
    target = Path(os.path.realpath(path))  # write through a link rather than replace it
    temporary = target.parent / f".{target.name[:40]}.{os.urandom(6).hex()}.part"
    _unfinished.add(temporary)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must not be renamed over; a folder fails here.
            with open(path, "wb") as file:
                yield file
            return
        with open(temporary, "xb") as file:
            if target.exists():
                os.chmod(temporary, stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            os.replace(temporary, target)
        else:
            _claim(temporary, target)
    except FileExistsError:
        raise InputError(f"{shown} already exists. Choose another name, or remove it.") from None
    except OSError as error:
        raise InputError(
            f"Cannot write {shown}: {error.strerror or error}. "
            "Give a file name in a folder that exists, is writable and has room."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
        _unfinished.discard(temporary)


def _claim(temporary: Path, target: Path) -> None:
    """Give `temporary` the name `target`, unless that name is taken."""
    try:
        os.link(temporary, target)
    except FileExistsError:
        raise
    except OSError:  # a file system without hard links: reserve the name first
        target.touch(exist_ok=False)
        os.replace(temporary, target)


def discard_unfinished() -> None:
    """Remove the temporary files of the writes and downloads that are under way."""
    for temporary in list(_unfinished):
        with contextlib.suppress(OSError):
            temporary.unlink()


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV table whose strings stay text in a spreadsheet. Numbers and None are plain."""
    return "".join(",".join(map(_csv_cell, row)) + "\n" for row in (header, *rows))


def _csv_cell(value: object) -> str:
    if value is None:
        return ""
    text = guard(value) if isinstance(value, str) else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would compute, round or reformat."""
    core = text.strip("'")
    if core[-1:].isspace():  # readers trim cells, so close this one as well
        return f"'{text}'"
    if _CHANGED_BY_SPREADSHEETS.fullmatch(core) and not _SAFE_INTEGER.fullmatch(core):
        return f"'{text}"
    return text


def unguard(cell: str) -> str | None:
    """The text that `guard` turns into `cell`, or None if `guard` never writes that."""
    return next((text for text in (cell, cell[1:], cell[1:-1]) if guard(text) == cell), None)


def printable(text: object) -> str:
    """`text` with its control characters spelled out, so that it cannot drive a terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {printable(folder)}: {error.strerror}. Choose another."
        ) from None
