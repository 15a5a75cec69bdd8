"""What a reader has to tell about its work."""

import logging
import warnings
from dataclasses import dataclass, field

from influence_models.errors import InputWarning

LOGGER = logging.getLogger("socialseed")


@dataclass
class Notes:
    """The guesses that were made while reading, and the doubts that remain."""

    guesses: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    if_not_reversed: str = ""  # a doubt that holds only of directed ties, as they are listed


def warn(*doubts: str) -> None:
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=4)


def tell(line: str) -> None:
    """How a table was read, where that is no cause for doubt. The command line shows it."""
    LOGGER.info(line)
