"""What networkx writes beside ties. Its attributes are matched as text, and never evaluated."""

import re

from socialseed.tables.rows import Row

# A key and its value. Matching strings whole keeps their contents from being taken for keys.
_STRING = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = rf"({_STRING})\s*:\s*({_STRING}|\{{[^{{}}]*\}}|[^,}}]*)"


def has_attributes(head: list[Row]) -> bool:
    return any(re.fullmatch(r"\{(?:['\"].*)?\}", row.cell(2)) for row in head)


def attributes_in(cell: str) -> dict[str, str]:
    """The pairs in a cell such as {'weight': 0.25}."""
    return {
        key[1:-1]: re.sub(r"np\.\w+\((.*)\)", r"\1", value.strip()).strip("'\"")
        for key, value in re.findall(_ATTRIBUTE, cell)
    }


def is_by_networkx(comments: list[str]) -> bool:
    """Its two kinds of adjacency list start with a command, the time, and a name."""
    return any(re.fullmatch(r"# GMT \w+ \w+ +\d+ [\d:]+ \d+", text) for text in comments[:3])
