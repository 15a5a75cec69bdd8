"""What is asked of a sampler of RR sets, and what it returns."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from influence_models.base.arrays import Floats, Ints

# Marks on nodes. A set always stops at an anchor, which is a seed that is settled already. A
# witness is a node that good seeds nearly always reach, so that a set with one is likely covered.
WITNESS, ANCHOR = 1, 2

# Which sets are kept: those that meet no mark, those that meet a witness but no anchor, or none.
KEEP_UNMET, KEEP_MET, KEEP_NONE = range(3)


class Request(NamedTuple):
    """These sets of the stream `key`.

    With `strata`, the stream has that many sets, and the i-th takes its root from the i-th equal
    part of the total value. With 0, every root is drawn from all nodes.
    """

    key: int
    sets: range
    strata: int
    keep: int
    tally: bool


class Batch(NamedTuple):
    """What is kept of some RR sets: only members that can be seeded, by their element number."""

    lone: Ints  # the member of each set that has just one
    sizes: Ints  # of the sets with several
    members: Ints  # set after set, each from its root on
    visited: int  # nodes in all the sets, as a measure of work
    stopped: int  # sets that ended at a mark
    tally: Ints | None = None  # how often each node was come upon, and how often it was left


class Sampler(ABC):
    """Draws RR sets whose roots are picked in proportion to their values."""

    can_tally = False

    @abstractmethod
    def draw(self, slots: Ints, marks: Ints, request: Request) -> list[Batch]:
        """`slots` gives each node's element number, or -1. If empty, nodes are their own."""

    def expected_arrivals(self, expansions: Ints, roots: int) -> Floats:
        """How often a search should have come upon each node, given how often it left each."""
        raise TypeError(f"{type(self).__name__} keeps no tally")
