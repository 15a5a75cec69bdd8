"""What is known of a network that was seen in part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from influence_models.base.arrays import Bools, Ints
from influence_models.base.graph import Graph
from socialseed.partial.arcs import marked_ends, undirected

# One longest list is a popular user's. When this share of all lists reach it, it is a limit.
_LISTS_AT_A_LIMIT = 0.2


@dataclass(frozen=True, eq=False)
class Seen:
    """Every known user is a node of `graph`, with or without ties."""

    graph: Graph
    asked: Ints | None = None
    """Those whose friends were listed, in full or as a few names."""
    followers: Ints | None = None
    """Each node's true out-degree, or -1."""
    everyone: bool = False
    """Whether the nodes are the whole population."""

    @cached_property
    def ties(self) -> Graph:
        """Who was seen with whom, in either direction."""
        return undirected(self.graph)

    @cached_property
    def counts(self) -> Ints:
        """`followers`, never absent and never below what was seen."""
        if self.followers is None:
            return np.full(self.graph.nodes, -1)
        return np.where(self.followers < 0, -1, np.maximum(self.followers, self.graph.out.degrees))

    @cached_property
    def is_asked(self) -> Bools:
        """Without a list: those whose count shows no gap, or who have ties and no count.

        But a few users with counts, who hold all the ties, are the respondents of a survey.
        """
        if self.asked is None:
            has_ties, counted = self.ties.out.degrees > 0, self.counts >= 0
            others = has_ties & ~counted
            apart = not marked_ends(self.ties.out, others)[others].any()
            if apart and counted.sum() < others.sum():
                return counted
            return np.where(self.counts < 0, has_ties, self.counts == self.graph.out.degrees)
        return np.isin(np.arange(self.graph.nodes), self.asked)

    @cached_property
    def asked_friends(self) -> Ints:
        return marked_ends(self.ties.out, self.is_asked)

    @cached_property
    def most_names(self) -> int | None:
        """The limit at which a survey cut the lists short, if they show one."""
        if self.asked is None:
            return None
        lengths = self.ties.out.degrees[self.is_asked]
        # A tie to someone who was not asked can only have been named from this end.
        own = lengths - self.asked_friends[self.is_asked]
        limit = int(own.max(initial=0))
        piled_up = limit > 0 and np.count_nonzero(own == limit) > 1
        return limit if piled_up and np.mean(lengths >= limit) > _LISTS_AT_A_LIMIT else None

    @cached_property
    def in_full(self) -> Bools:
        """Whose ties were all seen."""
        short = self.ties.out.degrees < (self.most_names or np.inf)
        matching = self.counts == self.graph.out.degrees
        return self.is_asked & np.where(self.counts < 0, short, matching)
