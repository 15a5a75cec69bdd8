"""Logs simulated from known probabilities."""

import heapq

import numba
import numpy as np
import pandas as pd

import socialseed as ss


def personal_probabilities(network: ss.Network, typical: float, seed: int) -> np.ndarray:
    """Users differ in how persuasive and how receptive they are, and each arc differs again."""
    rng = np.random.default_rng(seed)
    persuasive, receptive = rng.gamma(2, 1 / 2, (2, network.nodes))
    own = rng.gamma(4, 1 / 4, len(network.targets))
    chances = typical * persuasive[network.arc_sources()] * receptive[network.targets] * own
    return np.minimum(chances, 0.95)


def simulated_log(
    network: ss.Network, chances: np.ndarray, items: int, starters: float, seed: int
) -> pd.DataFrame:
    """About so many `starters` adopt each item by themselves, at any time from 0 to 30. An arc
    that succeeds takes up to 3 units of time."""
    rows = _cascades(network.starts, network.targets, chances, items, float(starters), seed)
    nodes, item, times = rows.T
    labels = pd.Series(list(network.labels)).to_numpy()
    return pd.DataFrame(
        {"user": labels[nodes.astype(int)], "item": item.astype(int), "time": times}
    )


@numba.njit
def _cascades(starts, targets, chances, items, starters, seed):
    np.random.seed(seed)
    nodes = len(starts) - 1
    last_item, rows = np.full(nodes, -1), []
    for item in range(items):
        count = np.random.poisson(starters)
        due = [(30 * np.random.random(), np.random.randint(nodes)) for _ in range(count)]
        heapq.heapify(due)
        while due:
            time, node = heapq.heappop(due)
            if last_item[node] != item:
                last_item[node] = item
                rows.append((float(node), float(item), time))
                for arc in range(starts[node], starts[node + 1]):
                    if np.random.random() < chances[arc]:
                        heapq.heappush(due, (time + 3 * np.random.random(), np.int64(targets[arc])))
    return np.array(rows)
