"""What a block finder is given, be it one of ours or a user's."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from influence_models.base.arrays import Floats, Ints
from influence_models.oracles.oracle import RandomSet


@dataclass(frozen=True, eq=False)
class BlockOffer:
    """One user's friends, of which a block finder returns the positions of some.

    Their `chances` may add up to `capacity`. The aim is the most `gain` for 1 plus that sum.
    """

    chances: Floats
    capacity: float
    _friends: Ints
    _random_set: RandomSet  # the policy so far, and the user too where the invited spread
    _own: float  # what the user adds alone
    _given: Floats  # the chance of each element in that random set
    _room: float  # the budget left, which unlike the capacity may not be passed at all

    def gain(self, positions: Iterable[int]) -> float:
        """The expected value that the block adds to the policy so far."""
        random_set, total = self._random_set.copy(), self._own
        for position in positions:
            total += self.chances[position] * random_set.gains(self._friends[[position]])[0]
            random_set.add(self._friends[position], self.chances[position])
        return float(total)


BlockFinder = Callable[[BlockOffer], Iterable[int]]
