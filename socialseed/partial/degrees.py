"""Everyone's degree on one scale, from counts and from the times that they were named.

A user with d ties is named about Poisson(rate · d) times. With a gamma prior on d, the expectation
given t namings is a line in t, which Robbins's identity lets us fit to the namings alone.
"""

import numpy as np

from influence_models.base.arrays import Floats
from influence_models.base.graph import Arcs
from socialseed.partial.arcs import marked_ends
from socialseed.partial.seen import Seen

# A small sample may show no spread in popularity. Even villages, with little, have this slope.
_LEAST_SLOPE = 0.3


def _times_named(seen: Seen, arcs: Arcs) -> Floats:
    times = marked_ends(arcs, seen.is_asked).astype(np.float64)
    if seen.most_names and seen.graph.symmetric:
        # Between two who were asked, either may have done the naming. Take the bounds' middle.
        fewest = np.maximum(arcs.degrees - seen.most_names, 0)
        return np.where(seen.is_asked, (fewest + times) / 2, times)
    return times


def _named_again(times: Floats, everyone: bool) -> Floats:
    """How often each would be named in a second sample like this one."""
    # Two users more, named once and twice, keep the fit defined however little was seen.
    named = np.append(times[times > 0], [1, 2])
    if everyone:
        sample, again = np.append(times, [1, 2]), named.sum()
    else:
        sample, again = named, named[named > 1].sum()
    level = again / len(sample)
    covariance = (named * np.maximum(named - 1, 0)).sum() / len(sample) - level * sample.mean()
    slope = np.clip(covariance / sample.var(), _LEAST_SLOPE, 1)
    # Under a heavy tail the line dips below 0 for those whom nobody named.
    floor = _LEAST_SLOPE * level * (times + 1) / (sample.mean() + 1)
    return np.maximum(level + slope * (times - sample.mean()), floor)


def sampling_rate(seen: Seen) -> float:
    """The chance that a given tie of a user was reported from its other end."""
    degrees = np.maximum(seen.counts, seen.graph.out.degrees).astype(np.float64)
    cut = seen.is_asked & ~seen.in_full & (seen.counts < 0)
    if cut.any():
        # Lists end as if each name were the last with one chance, which the short ones show.
        names = np.minimum(degrees, seen.most_names or 0)[seen.is_asked]
        degrees[cut] += names.sum() / (np.count_nonzero(seen.is_asked & ~cut) + 1)
    times, known = _times_named(seen, seen.graph.out), seen.is_asked | (seen.counts >= 0)
    if not seen.everyone and (known & (times >= 1)).any():
        known &= times >= 1  # the line was fitted to these alone
    again = _named_again(times, seen.everyone)
    return min(float(again[known].sum() + 1) / float(degrees[known].sum() + 1), 1.0)


def _by_evidence(seen: Seen, arcs: Arcs) -> Floats:
    times, rate = _times_named(seen, arcs), sampling_rate(seen)
    unnamed = _named_again(times, seen.everyone) * (1 - rate) / rate
    return np.where(seen.in_full, arcs.degrees, np.maximum(times + unnamed, arcs.degrees))


def estimated_followers(seen: Seen) -> Floats:
    """Each user's out-degree: the count, the length of a full list, or else an estimate."""
    return np.where(seen.counts < 0, _by_evidence(seen, seen.graph.out), seen.counts)


def estimated_followed(seen: Seen) -> Floats:
    """Each user's in-degree. Unseen followers are followed back as often as seen ones are."""
    graph, followers = seen.graph, estimated_followers(seen)
    if graph.symmetric:
        return followers
    arcs = len(graph.out.ends)
    mutual = (2 * arcs - len(seen.ties.out.ends)) / max(arcs, 1)
    followed_back = graph.into.degrees + followers - graph.out.degrees
    return mutual * followed_back + (1 - mutual) * _by_evidence(seen, graph.into)
