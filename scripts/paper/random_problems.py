"""Small random problems, on which the optimum can be enumerated."""

from typing import Any, NamedTuple

import numpy as np

import socialseed as ss

# The name in a table, the algorithm, and its options.
RUNS: list[tuple[str, str, dict[str, Any]]] = [
    ("auto", "auto", {}),
    ("locally-adaptive", "locally-adaptive", {}),
    ("locally-adaptive --exhaustive", "locally-adaptive", {"exhaustive": True}),
    ("non-adaptive", "non-adaptive", {}),
    ("non-adaptive --exhaustive", "non-adaptive", {"exhaustive": True}),
    (
        "non-adaptive --exhaustive --second-stage contention",
        "non-adaptive",
        {"exhaustive": True, "second_stage": "contention"},
    ),
    ("concave", "concave", {}),
    ("blocks", "blocks", {}),
    ("pairs", "pairs", {}),
    ("random-friend", "random-friend", {}),
]


class Case(NamedTuple):
    friends: dict[str, list[int]]
    join: dict[int, float]
    function: Any
    budget: int

    def problem(self) -> ss.Problem:
        return ss.Problem(self.friends, self.function, join=self.join, rng=0)

    def allows(self, algorithm: str) -> bool:
        if algorithm == "blocks":
            return min(self.join.values()) == 1
        return algorithm != "concave" or isinstance(self.function, ss.Coverage | ss.MatroidRankSum)


def random_case(seed: int) -> Case:
    """3 to 6 users, up to 9 friends, budget 2 to 7; four kinds of joining and three of function."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(5, 10))
    friends = {
        f"x{user}": sorted(rng.choice(count, rng.integers(1, 5), replace=False).tolist())
        for user in range(rng.integers(3, 7))
    }
    everyone = sorted({friend for neighbourhood in friends.values() for friend in neighbourhood})
    levels = ([1.0], [0.5], [0.05, 0.1, 0.2], [0.1, 0.3, 0.6, 0.9, 1.0])[seed % 4]
    join = {friend: float(rng.choice(levels)) for friend in everyone}
    groups = [rng.choice(everyone, rng.integers(1, 4)).tolist() for _ in range(10)]
    weights = rng.exponential(size=len(groups)).tolist()
    if seed % 3 == 0:
        covers = {j: [at for at, group in enumerate(groups) if j in group] for j in everyone}
        function: Any = ss.Coverage(covers, dict(enumerate(weights)))
    elif seed % 3 == 1:
        pairs = zip(groups[::2], groups[1::2], strict=True)
        matroids = [ss.UniformMatroid(a + b, int(rng.integers(1, 3))) for a, b in pairs]
        function = ss.MatroidRankSum(zip(weights, matroids, strict=False))
    else:

        def function(chosen: frozenset) -> float:
            return sum(
                w * len(chosen.intersection(g)) ** 0.5 for w, g in zip(weights, groups, strict=True)
            )

    return Case(friends, join, function, int(rng.integers(2, 8)))
