"""A whole network that fits what was seen.

Each asked user and the friends whom they listed form a *circle*. Users who were seen only once
speak for those who were not seen at all (Good and Turing), so *phantoms* copy them. Everyone's
missing ties are then paired off inside their circles, as in a configuration model. So friends of
one user share followers, and those followers are as hard to sway as the rest of the circle.

The followers who find no room in a user's circles, or pass a limit on size, form the user's
*crowd*: one phantom for many people. Wiring them at random would merge separate communities.
"""

import numpy as np

from influence_models.base.arrays import Bools, Floats, Ints
from influence_models.base.random_streams import derive, keys_at, unit
from socialseed.network.ties import distinct
from socialseed.partial.arcs import codes_of, graph_of, mean_at_ends
from socialseed.partial.degrees import estimated_followed, estimated_followers, sampling_rate
from socialseed.partial.seen import Seen
from socialseed.partial.stand_in import StandIn

_MOST_ARCS = 500_000  # imputed to known users: under a second of work
_PHANTOM_ARCS = 2  # for each of those. Ties further out hardly change the order of seeds
_PAIRINGS = 5  # tries at a new partner in a circle, before the circle counts as full
# A friend's degree grows with this power of one's own: 0 to 0.8 among friends and co-authors.
_ASSORTATIVITY = 0.5


class _Draws:
    """Successive draws from one key."""

    def __init__(self, key: int) -> None:
        self._key, self._used = key, 0

    def uniform(self, count: int) -> Floats:
        self._used += count
        return unit(keys_at(self._key, self._used - count, count))

    def rounded(self, amounts: Floats) -> Ints:
        """Each goes up or down at random, so that running sums are kept."""
        whole = np.floor(amounts)
        carried = np.floor(np.cumsum(amounts - whole) + self.uniform(1))
        return (whole + np.diff(carried, prepend=0)).astype(np.int64)


class _Wiring:
    """Adds arcs to the seen ones, until each node has `more_out` and `more_in` beside them."""

    def __init__(
        self, seen: Seen, like: Ints, more_out: Ints, more_in: Ints, draws: _Draws
    ) -> None:
        self._seen, self._like, self._draws, self._nodes = seen, like, draws, len(like)
        self.codes = codes_of(seen.graph, self._nodes)
        self._out_degrees = more_out + self._tally(self.codes // self._nodes)
        self._in_degrees = more_in + self._tally(self.codes % self._nodes)

    def _tally(self, nodes: Ints) -> Ints:
        return np.bincount(nodes, minlength=self._nodes)

    def missing_out(self) -> Ints:
        return self._out_degrees - self._tally(self.codes // self._nodes)

    def _add(self, sources: Ints, targets: Ints) -> None:
        new = (sources * self._nodes + targets)[sources != targets]
        self.codes = distinct(np.append(self.codes, new))

    def _friend_of(self, users: Ints) -> Ints:
        ties = self._seen.ties.out
        places = (self._draws.uniform(len(users)) * ties.degrees[users]).astype(np.int64)
        return ties.ends[ties.starts[users] + places].astype(np.int64)

    def _circle_of(self, users: Ints) -> Ints:
        return np.where(self._seen.is_asked[users], users, self._friend_of(users))

    def _by_circle(self, missing: Ints) -> tuple[Ints, Ints]:
        """The owner and a circle of each missing tie, sorted by circle and shuffled within it."""
        has_ties = self._seen.ties.out.degrees > 0
        owners = np.repeat(np.arange(self._nodes), missing * has_ties[self._like])
        circles = self._circle_of(self._like[owners])
        # A few names would make a false clique, so a list that was cut short spills into the next.
        cut = ~self._seen.in_full[circles]
        circles[cut] = self._circle_of(self._friend_of(circles[cut]))
        order = np.argsort(circles + self._draws.uniform(len(owners)), kind="stable")
        return owners[order], circles[order]

    def pair_within_circles(self) -> None:
        sources, circles = self._by_circle(self.missing_out())
        if self._seen.graph.symmetric:
            first = 2 * np.flatnonzero(circles[:-1:2] == circles[1::2])
            self._add(sources[np.append(first, first + 1)], sources[np.append(first + 1, first)])
            return
        targets, theirs = self._by_circle(self._in_degrees - self._tally(self.codes % self._nodes))
        ranks = np.arange(len(circles)) - circles.searchsorted(circles)
        places = theirs.searchsorted(circles) + ranks
        fits = places < theirs.searchsorted(circles, "right")
        self._add(sources[fits], targets[places[fits]])


def _likeness(seen: Seen, followers: Floats) -> Floats:
    """A factor on each estimated degree, which moves it towards those of the user's friends."""
    guessed = (seen.counts < 0) & ~seen.in_full & (seen.ties.out.degrees > 0)
    if not guessed.any():
        return np.ones(len(followers))
    factors = np.exp(_ASSORTATIVITY * mean_at_ends(seen.ties.out, np.log(np.maximum(followers, 1))))
    return np.where(guessed, factors / factors[guessed].mean(), 1)


def _limit(amounts: Floats) -> float:
    """The highest cap under which the amounts add up to `_MOST_ARCS`, but at least 1."""
    if amounts.sum() <= _MOST_ARCS:
        return np.inf
    rising = np.sort(amounts)
    caps = (_MOST_ARCS - (rising.cumsum() - rising)) / np.arange(len(rising), 0, -1)
    return max(float(np.floor(caps.max())), 1)


def _copies(seen: Seen, degrees: Floats, untied: Bools) -> Floats:
    """How many of the unseen each user speaks for.

    The asked and those named once each give an estimate of all the unseen, so each counts half.
    """
    rate = sampling_rate(seen)
    of_asked = (1 - rate) ** degrees / rate * (seen.ties.out.degrees > 0)
    of_named = (1 - rate) / (rate * degrees) * (seen.asked_friends == 1)
    copies = np.where(seen.is_asked, of_asked, of_named) / 2
    return copies * untied.sum() / copies.sum() if seen.everyone and copies.any() else copies


def _in_degrees_of_crowds(seen: Seen, followed: Floats, like: Ints) -> Floats:
    """For each user's crowd: midway between that of the user's circles and that of anyone."""
    followed, ties = np.maximum(followed, 1), seen.ties.out
    phantoms = like[seen.graph.nodes :]
    anyone = followed[phantoms].mean() if len(phantoms) else np.median(followed)
    return np.sqrt(anyone / mean_at_ends(ties, mean_at_ends(ties, 1 / followed)))


def complete(seen: Seen, key: int) -> StandIn:
    """One plausible whole. It serves to rank seeds and plans, and forecasts nothing."""
    graph, known, draws = seen.graph, seen.graph.nodes, _Draws(derive(key, "stand-in"))
    # Those known only by name stay without ties, so that no lucky draw makes one a seed.
    untied = (seen.ties.out.degrees == 0) & (seen.counts < 0) & ~seen.is_asked
    followers = estimated_followers(seen)
    factors = _likeness(seen, followers) * ~untied
    unseen_out = factors * (followers - graph.out.degrees)
    unseen_in = factors * (estimated_followed(seen) - graph.into.degrees)
    followers, followed = graph.out.degrees + unseen_out, graph.into.degrees + unseen_in

    unseen, degrees = np.maximum(unseen_out, unseen_in), np.maximum(followers, followed).clip(1)
    limit, copies = _limit(unseen), _copies(seen, degrees, untied)
    affordable = _PHANTOM_ARCS * unseen.clip(0, limit).sum()
    copies *= min(1, affordable / max((copies * degrees.clip(0, limit)).sum(), 1))
    originals = np.repeat(np.arange(known), draws.rounded(copies))
    like = np.append(np.arange(known), originals)

    more_out = draws.rounded(np.append(unseen_out, followers[originals]).clip(0, limit))
    more_in = draws.rounded(np.append(unseen_in, followed[originals]).clip(0, limit))
    wiring = _Wiring(seen, like, more_out, more_in, draws)
    for _ in range(_PAIRINGS):
        wiring.pair_within_circles()

    rest = wiring.missing_out()[:known] + np.floor((unseen_out - limit).clip(0))
    owners = np.flatnonzero(rest)
    sources, targets = np.divmod(wiring.codes, len(like))
    nodes = len(like) + len(owners)
    targets = np.append(targets, np.arange(len(like), nodes))
    whole = graph_of(np.append(sources, owners), targets, nodes, symmetric=False)
    followed = np.append(followed[like], _in_degrees_of_crowds(seen, followed, like)[owners])
    followed = np.maximum(followed, whole.into.degrees)
    return StandIn(whole, graph, followed, rest[owners])
