"""What the prefixes of several lists of seeds are worth, all in the same worlds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys, plain
from influence_models.base.random_streams import keys_at
from influence_models.estimation.forward import chunks, kernel_inputs, run_chunks
from influence_models.models.model import CompiledModel, Model
from influence_models.runtime.runner import Runner
from influence_models.sampling.traces import run_prefixes


class Chain(NamedTuple):
    """The seed sets `seeds[:cut]`, for ascending `cuts`."""

    seeds: Ints
    cuts: Ints


def worth_of_sets(
    model: Model, sets: Sequence[Ints], key: int, runs: range, runner: Runner
) -> Floats:
    """A row for each run of the stream `key`, and a column for each set of seeds.

    A set that lies within the one before it costs no cascade of its own, nor does a repeated one.
    """
    chains, columns = into_chains(sets)
    jobs = [(chains, key, part) for part in chunks(model, runs, runner, len(chains))]
    return np.vstack(list(run_chunks(_worth_of_chains, model, jobs, runner)))[:, columns]


def into_chains(sets: Sequence[Ints]) -> tuple[list[Chain], list[int]]:
    """Chains that hold all the sets, and the place of each set among all their cuts."""
    members = [frozenset(seeds.tolist()) for seeds in sets]
    nests: list[list[frozenset[int]]] = []
    for seeds in dict.fromkeys(members):
        if nests and seeds <= nests[-1][-1]:
            nests[-1].append(seeds)
        else:
            nests.append([seeds])
    chains: list[Chain] = []
    place: dict[frozenset[int], int] = {}
    for nest in nests:
        order: dict[int, None] = {}
        for seeds in reversed(nest):
            order |= dict.fromkeys(sorted(seeds))
            place[seeds] = len(place)
        cuts = [len(seeds) for seeds in reversed(nest)]
        chains.append(Chain(np.array(list(order), np.int64), np.array(cuts, np.int64)))
    return chains, [place[seeds] for seeds in members]


def _worth_of_chains(model: Model, job: tuple[list[Chain], int, range]) -> Floats:
    chains, key, runs = job
    worlds = keys_at(key, runs.start, len(runs))
    if not (isinstance(model, CompiledModel) and model.compiled):
        return np.array([_in_python(model, chains, world) for world in worlds.tolist()])
    return np.hstack([_compiled(model, chain, worlds) for chain in chains])


def _compiled(model: CompiledModel, chain: Chain, worlds: Keys) -> Floats:
    if model.goal.rounds is not None:  # a later seed may reach sooner those who are active
        prefixes = (chain.seeds[None, :cut] for cut in chain.cuts)
        return np.column_stack([model.simulate(seeds, worlds) for seeds in prefixes])
    worth = np.empty((len(worlds), len(chain.cuts)))
    seeds, cuts = plain(chain.seeds, np.int64), plain(chain.cuts, np.int64)
    with kernel_inputs(model) as (rule, values, work):
        run_prefixes(rule, values, seeds, cuts, plain(worlds, np.uint64), work, worth)
    return worth


def _in_python(model: Model, chains: list[Chain], key: int) -> list[float]:
    world, worth = model.world(key), []
    for seeds, cuts in chains:
        active: set[int] = set()
        for cut in cuts:
            if model.goal.rounds is not None:
                active = set()
            active = active | world(active, seeds[:cut].tolist())
            worth.append(model.goal.worth(active))
    return worth
