"""How many random seeds do as well as chosen ones (Akbarpour, Malladi and Saberi)."""

import math

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.estimation.spread import simulate
from socialseed.scenarios.diffusion import Diffusion

_GROWTH = 1.3  # between the numbers that are tried: the curve is nearly straight over such a step
_SEEDS_IN_ALL = 200_000  # for one number: few random seeds vary most, and get most draws
_FEWEST_DRAWS, _MOST_DRAWS = 32, 2000  # which leave a noise of a few per cent


class RandomSeeding:
    """The expected influence of seeds drawn at random, against their number, as far as needed."""

    def __init__(self, diffusion: Diffusion, candidates: Ints) -> None:
        self._diffusion, self._candidates = diffusion, candidates
        self._counts, self._influences = [0], [0.0]

    def seeds_to_reach(self, influence: float) -> float:
        while self._influences[-1] < influence and self._counts[-1] < len(self._candidates):
            count = min(max(math.ceil(self._counts[-1] * _GROWTH), 1), len(self._candidates))
            self._counts.append(count)
            self._influences.append(max(self._influence_of(count), self._influences[-1]))
        return float(np.interp(influence, self._influences, self._counts))

    def _influence_of(self, count: int) -> float:
        diffusion, key = self._diffusion, derive(self._diffusion.seed, "at random", count)
        draws = range(int(np.clip(_SEEDS_IN_ALL // count, _FEWEST_DRAWS, _MOST_DRAWS)))
        rng = np.random.default_rng(key)
        seeds = np.array([rng.choice(self._candidates, count, replace=False) for _ in draws])
        return float(simulate(diffusion.model, seeds, key, draws, diffusion.runner).mean())
