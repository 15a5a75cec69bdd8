"""What a reader has to tell about its work."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    """The guesses that were made while reading, and the doubts that remain."""

    guesses: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
