"""Splitting text into rows of cells."""

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from influence_models.errors import InputError
from socialseed.tables import limits

SPACES = " "  # as a separator: any run of spaces and tabs
NO_SEPARATOR = "\n"
COMMENT_MARKS = ("#", "%", "//")
SHEET_ERROR = re.compile(r"#(?:NAME\?|REF!|VALUE!|N/A|DIV/0!|NUM!)")

_PLAIN_COMMENT = re.compile(r"(?:[#%]|//)(?:[\s#%]|$)")
# The fences and rules around a table that was pasted from a page or a database's console.
_DECORATION = re.compile(r"```\w*\s*|(?=.*---)[-+|:\s]+")
QUOTED = r'"([^"]*+(?:""[^"]*+)*+)"'
# A quoted cell, a comment to the end of the line, the attributes that networkx writes, or a word.
_SPACED_CELL = re.compile(rf"""{QUOTED}(?!\S)|(#\s.*)|(\{{(?:['"].*)?\}}$|\S+)""")
_OPEN_QUOTE = re.compile(r'\s*"[^"]*+(?:""[^"]*+)*+$')


class Row(NamedTuple):
    line: int
    offset: int  # of its first byte
    cells: list[str]
    text: str

    @property
    def marked(self) -> bool:
        """Whether it starts as comments do. So do some labels, such as #tag."""
        return self.text.startswith(COMMENT_MARKS) and not SHEET_ERROR.fullmatch(self.cells[0])

    @property
    def plain_comment(self) -> bool:
        return _PLAIN_COMMENT.match(self.text) is not None

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def split_rows(
    data: bytes, separator: str, name: str, offset: int = 0, line: int = 1
) -> Iterator[Row]:
    """The rows from `offset` on, which is where `line` starts. Blank ones are left out."""
    stream = io.BytesIO(data)
    stream.seek(offset)
    while raw := stream.readline():
        text = raw.decode()
        cells = split_cells(text, separator)
        if cells is None and text.lstrip().startswith(COMMENT_MARKS):
            cells = [text.strip()]
        while cells is None:  # a quoted cell goes on in the next line
            more = stream.readline()
            if not more or stream.tell() - offset > limits.MAX_LINE_BYTES:
                raise _unclosed(name, line)
            text += more.decode()
            if b'"' in more:
                cells = split_cells(text, separator)
                if cells is not None and text.count('"') % 2:
                    raise _unclosed(name, line)
        if any(cells) and not (text[0] in "`-+|:" and _DECORATION.fullmatch(text)):
            yield Row(line, offset, cells, text.strip())
        offset = stream.tell()
        line += text.count("\n")


def _unclosed(name: str, line: int) -> InputError:
    return InputError(
        f"{name}, line {line}, opens a quotation mark that is never closed. Close it; "
        'inside quotes, write a quotation mark as "".'
    )


def split_cells(text: str, separator: str) -> list[str] | None:
    """The cells of a row, unquoted and trimmed; None if the text ends inside quotes."""
    if separator == SPACES:
        return _split_at_spaces(text)
    if '"' not in text:
        return [cell.strip() for cell in text.split(separator)]
    cells = []
    position = 0
    while position <= len(text):
        if match := _quoted_cell(separator).match(text, position):
            cells.append(match[1].replace('""', '"').strip())
            end = match.end()
        else:
            end = found if (found := text.find(separator, position)) >= 0 else len(text)
            cells.append(text[position:end].strip())
            if cells[-1].startswith('"') and _OPEN_QUOTE.match(text, position):
                return None
        position = end + len(separator)
    return cells


@cache
def _quoted_cell(separator: str) -> re.Pattern[str]:
    padding = rf"[^\S{re.escape(separator)}]*"
    return re.compile(rf"{padding}{QUOTED}{padding}(?={re.escape(separator)}|\Z)")


def _split_at_spaces(text: str) -> list[str] | None:
    if '"' not in text and "{" not in text and "#" not in text:
        return text.split()
    cells: list[str] = []
    text = text.strip()
    for match in _SPACED_CELL.finditer(text):
        inside_quotes, comment, word = match.groups("")
        if word.startswith('"') and _OPEN_QUOTE.match(text, match.start()):
            return None
        if not comment:
            cells.append(word or inside_quotes.replace('""', '"').strip())
        elif len(cells) < 2:  # too early for a comment after a tie
            cells += comment.split()
    return cells
