"""Algorithm 2 in a form that fits real budgets.

A block is one user and a number of seeds, which each realization spends greedily on that user's
friends. One more block pools the friends of everyone invited so far, and pays no fee. The densest
block is found lazily, and blocks are added while any fits.
"""

from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.oracles.oracle import Choice
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.paper.locally_adaptive_exhaustive import over_all_blocks
from socialseed.seeding.policy import Block, Policy, no_guarantee

_EPSILON = 0.5  # blocks of four users and four seeds; with a smaller one, few problems are in reach
_POOLED_AT_ONCE = 4  # seeds: it saves calls, and few of them are wasted


class _Candidate(NamedTuple):
    density: float
    seeds: int
    picks: Ints


def locally_adaptive(instance: Instance, options: Options) -> Policy:
    if options.exhaustive:
        return over_all_blocks(instance, options.epsilon or _EPSILON)
    return instance.once(_densest_blocks)  # `auto` starts from it, and a comparison runs both


def _densest_blocks(instance: Instance) -> Policy:
    search = _Search(instance)
    while search.left > 0 and search.add_densest():
        instance.report("Choosing blocks", 1 - search.left / instance.budget)
    reason = "the (1 − 1/e)² proof needs all blocks to be tried, as --exhaustive does"
    return Policy(tuple(search.invited), "greedy", no_guarantee(reason), tuple(search.blocks))


class _Search:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem, self.oracle = instance, instance.problem, instance.oracle
        self.realizations = instance.realizations("search", instance.effort.realizations)
        self.invited = list(self.problem.invited)
        self.left = instance.room(self.invited)
        self.blocks: list[Block] = []
        self.base = np.tile(self.problem.spreaders(self.invited), (self.realizations.count, 1))
        self.densities = self.problem.density_bounds(self.oracle.singles)
        self.densities[self.invited] = -np.inf
        # A costly oracle remembers its gains, so looking further later wastes nothing.
        self.spare = 1 if self.oracle.costly else 2
        self.limits = np.full(self.problem.user_count, 2 * self.spare)

    def add_densest(self) -> bool:
        """Add a block, or return False if none is worth anything."""
        pooled = self._pooled()
        gains = self.realizations.mean(pooled.gains)
        free = float(gains[0]) if len(gains) else 0.0
        user, rival = self._densest_user(free)
        if rival and (rival.density > free or not self.invited):
            self.invited.append(user)
            self.densities[user] = -np.inf
            self._commit(Block((user,), rival.seeds), rival.picks, fee=1)
        elif free > 0:
            # Seeds that beat every other block's bound would be taken next anyway.
            bar = self.densities.max() if self.left > 1 else 0.0
            seeds = max(1, int(np.count_nonzero(gains > max(bar, 0))))
            self._commit(Block(tuple(self.invited), seeds), pooled.picks[:, :seeds], fee=0)
        else:
            return False
        return True

    def _commit(self, block: Block, picks: Ints, fee: int) -> None:
        self.left -= fee + block.seeds
        self.base = np.hstack((self.base, picks))
        if not fee and self.blocks and self.blocks[-1].users == block.users:
            block = Block(block.users, block.seeds + self.blocks.pop().seeds)
        self.blocks.append(block)

    def _pooled(self) -> Choice:
        limit = min(self.left, 1 if self.oracle.costly else _POOLED_AT_ONCE)
        offer = self.realizations.offer(self.oracle, self.problem.events_of(self.invited), limit)
        return self.oracle.extend(self.base, [offer], self.realizations.joined)[0]

    def _densest_user(self, bar: float) -> tuple[int, _Candidate | None]:
        """The user with the densest block, if it may be denser than `bar`."""
        if self.left < (1 if self.problem.invited_spread else 2):
            return -1, None
        fresh: dict[int, _Candidate] = {}
        while True:
            top = int(self.densities.argmax())
            if self.invited and self.densities[top] <= bar:
                return top, None
            if top in fresh:
                return top, fresh[top]
            batch = min(self.instance.effort.batch, len(self.densities))
            leaders = {top, *np.argpartition(-self.densities, batch - 1)[:batch].tolist()}
            stale = sorted(x for x in leaders if x not in fresh and self.densities[x] >= bar)
            fresh |= self._evaluate(stale)

    def _evaluate(self, users: list[int]) -> dict[int, _Candidate]:
        problem, room = self.problem, self.left - 1
        offers = []
        for user in users:
            events, own = problem.events_of([user]), problem.spreaders([user])
            limit = min(self.limits[user], room)
            offers.append(self.realizations.offer(self.oracle, events, limit, own))
        choices = self.oracle.extend(self.base, offers, self.realizations.joined)
        found = {}
        for user, offer, choice in zip(users, offers, choices, strict=True):
            sums = np.append(0.0, self.realizations.mean(choice.gains).cumsum())[offer.forced :]
            densities = sums / np.arange(1, len(sums) + 1)
            seeds = int(densities.argmax())
            if seeds == self.limits[user] < room:
                # Still rising at the limit, but never past the last gain. Look further next time.
                self.densities[user] = min(self.densities[user], sums[-1] - sums[-2])
                self.limits[user] += 1 if self.oracle.costly else seeds
                continue
            self.limits[user] = seeds + self.spare
            self.densities[user] = densities[seeds]
            picks = choice.picks[:, : offer.forced + seeds]
            found[user] = _Candidate(float(densities[seeds]), seeds, picks)
        return found
