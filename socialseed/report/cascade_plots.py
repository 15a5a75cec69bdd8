"""The plots of a spread: its rounds, its sizes, and the network that it runs through."""

import random
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgba_array
from matplotlib.ticker import MaxNLocator, PercentFormatter

from influence_models.base.arrays import Floats, Ints, row_of_each, spans
from influence_models.base.graph import Weights
from influence_models.base.random_streams import shuffled
from socialseed.base.wording import counted, figure
from socialseed.report import plots
from socialseed.report.plots import BLACK, BLUE, GREY, SKY, VERMILION

MOST_DRAWN, _MOST_TIES = 300, 700  # more make a hairball
_MOST_CARRIERS = 200  # of those drawn; the rest are left for whom they reach
_MOST_NAMED, _ALL_NAMED = 10, 35  # seeds among many users, and users in all, whose labels fit
_MOST_MARKED, _MOST_LARGE_STARS = 40, 20  # rounds and seeds, before their markers run together
_SHOWN = 0.999  # of the reach; rare long cascades would draw a flat tail
_DOMINANT, _MANY_BARS = 0.5, 10  # beside a bar of this share, so many small ones would vanish
_LAYOUT_STEPS, _LAYOUT_STEPS_FOR_A_USER = 1000, 100  # twice igraph's own, so that clumps settle
_SHADES = LinearSegmentedColormap.from_list("reach", ["#FFFFFF", SKY, BLUE, "#00304D"])


def draw_rounds(ax: Axes, by_round: Floats, unit: str) -> Axes:
    shown = by_round[: np.searchsorted(by_round, _SHOWN * by_round[-1]) + 2]
    rounds = np.arange(len(shown))
    ax.bar(rounds, np.diff(shown, prepend=0), color=SKY, alpha=0.6, label="New in this round")
    marker = "o" if len(shown) <= _MOST_MARKED else ""
    ax.plot(rounds, shown, color=BLUE, marker=marker, markersize=4, label="Reached so far")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(plots.NUMBERS)
    ax.legend(frameon=False)
    return plots.tidy(ax, "Round (0: the seeds)", f"Expected reach ({unit})")


def draw_sizes(ax: Axes, sizes: Floats, unit: str) -> Axes:
    shares = np.full(len(sizes), 1 / len(sizes))
    bars = ax.hist(sizes, plots.even_bins(sizes), weights=shares, color=BLUE, alpha=0.75)[0]
    mean = float(sizes.mean())
    ax.axvline(mean, color=VERMILION, linestyle="--", label=f"Mean {figure(mean)}")
    ax.xaxis.set_major_formatter(plots.NUMBERS)
    label = f"Share of {len(sizes):,} cascades"
    if np.max(bars) > _DOMINANT and np.count_nonzero(bars) > _MANY_BARS:
        ax.set_yscale("log")
        label += " (logarithmic)"
    ax.yaxis.set_major_formatter(plots.PERCENT)
    ax.legend(frameon=False)
    return plots.tidy(ax, f"Size of the cascade ({unit})", label)


def part_that_matters(weights: Weights, seeds: Ints, chances: Floats) -> Ints:
    """Everyone, or the seeds, those who pass on most, and the likeliest to be reached, ascending.

    By chance alone, the hubs' many sure followers would crowd out all who carry the cascade on.
    """
    graph = weights.graph
    if graph.nodes <= MOST_DRAWN:
        return np.arange(graph.nodes)
    passed_on = np.bincount(row_of_each(graph.out.starts), weights.outgoing(), graph.nodes)
    flows = chances * (1 + passed_on)
    carriers = np.argsort(-flows, kind="stable")[:_MOST_CARRIERS]
    # Followers of those who are drawn, so that nobody floats without a tie.
    near = np.unique(graph.out.ends[spans(graph.out.starts, np.union1d(seeds, carriers))])
    near = near[shuffled(0, len(near))]  # or one hub would supply all who are sure
    likeliest = near[np.argsort(-chances[near], kind="stable")[:MOST_DRAWN]].astype(np.int64)
    order = np.concatenate((seeds[np.argsort(-flows[seeds], kind="stable")], carriers, likeliest))
    return np.sort(list(dict.fromkeys(order[chances[order] > 0].tolist()))[:MOST_DRAWN])


def _ties(weights: Weights, nodes: Ints, chances: Floats) -> tuple[Ints, Floats, bool]:
    """Pairs of places among `nodes`, the flow along each, and whether those are all the ties."""
    out, places = weights.graph.out, np.full(weights.graph.nodes, -1)
    places[nodes] = np.arange(len(nodes))
    sources = row_of_each(out.starts)
    arcs = np.flatnonzero((places[sources] >= 0) & (places[out.ends] >= 0))
    flows = chances[sources[arcs]] * weights.outgoing()[arcs]
    order = np.argsort(-flows, kind="stable")
    arcs, flows = arcs[order], flows[order]
    ends = np.column_stack((places[sources[arcs]], places[out.ends[arcs]]))
    pairs = np.sort(ends, axis=1)
    kept = np.sort(np.unique(pairs, axis=0, return_index=True)[1])
    if whole := len(kept) <= _MOST_TIES:
        return pairs[kept], flows[kept], whole
    # In a dense part, each user keeps the two ties that are likeliest to reach them.
    by_target = np.argsort(ends[:, 1], kind="stable")
    targets = ends[by_target, 1]
    strong = np.sort(by_target[np.arange(len(targets)) - targets.searchsorted(targets) < 2])
    kept = strong[np.unique(pairs[strong], axis=0, return_index=True)[1]]
    return pairs[kept], flows[kept], whole


def _positions(count: int, pairs: Ints) -> Floats:
    import igraph

    # igraph draws from Python's generator. A picture must repeat, and leave that as it was.
    graph, state = igraph.Graph(count, pairs.tolist()), random.getstate()
    try:
        random.seed(0)
        layout = graph.layout_fruchterman_reingold(niter=_LAYOUT_STEPS)
        if count > 2 and graph.is_connected():  # this one opens clumps, but scatters islands
            steps = _LAYOUT_STEPS_FOR_A_USER * count
            layout = graph.layout_kamada_kawai(seed=layout.coords, maxiter=steps)
    finally:
        random.setstate(state)
    points = np.array(layout.coords).reshape(count, 2)
    points -= points.mean(axis=0)
    return points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]  # the long side lies flat


def draw_network(
    ax: Axes, weights: Weights, seeds: Ints, chances: Floats, label: Callable[[int], Any]
) -> Axes:
    nodes = part_that_matters(weights, seeds, chances)
    pairs, flows, all_ties = _ties(weights, nodes, chances)
    points, seeded = _positions(len(nodes), pairs), np.isin(nodes, seeds)
    colours = to_rgba_array([GREY] * len(pairs), 0.2 + 0.6 * flows / (flows.max(initial=0) or 1))
    ax.add_collection(LineCollection(list(points[pairs]), colors=colours, linewidths=0.6, zorder=1))
    x, y = points.T
    size = float(np.clip(6000 / len(nodes), 24, 130))
    others = np.flatnonzero(~seeded)[np.argsort(chances[nodes[~seeded]], kind="stable")]
    shaded = ax.scatter(x[others], y[others], size, chances[nodes[others]], cmap=_SHADES, zorder=2)
    shaded.set(clim=(0, 1), edgecolor=GREY, linewidth=0.5)
    star = (30 if seeded.sum() <= _MOST_LARGE_STARS else 18) * size**0.5
    stars = ax.scatter(x[seeded], y[seeded], star, VERMILION, marker="*", zorder=5, label="Seeds")
    stars.set(edgecolor="white", linewidth=0.5)
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    named = np.flatnonzero(seeded | (len(nodes) <= _ALL_NAMED))
    for at in named if len(nodes) <= _ALL_NAMED or len(named) <= _MOST_NAMED else ():
        name = plots.as_text(label(nodes[at]), 20)
        text = ax.annotate(name, points[at], xytext=(5, 5), textcoords="offset points")
        text.set(fontsize=8, color=BLACK, zorder=4, path_effects=halo)
    ax.figure.colorbar(
        shaded, ax=ax, label="Chance of being reached", format=PercentFormatter(1), shrink=0.7
    )
    ax.legend(frameon=False, loc="lower left", bbox_to_anchor=(1.0, 0), handletextpad=0.1)
    ax.set_title(_caption(nodes, seeded, len(seeds), chances, all_ties), loc="left", fontsize=9)
    ax.set_axis_off()
    return ax


def _caption(nodes: Ints, seeded: np.ndarray, seeds: int, chances: Floats, all_ties: bool) -> str:
    text = f"All {counted(len(chances), 'user')}."
    if len(nodes) < len(chances):
        text = f"{len(nodes):,} of {len(chances):,} users: "
        if seeded.sum() < seeds:
            text += f"those of the {seeds:,} seeds who pass on most."
        else:
            text += "the seeds, those who pass on most, and the likeliest reached."
    return text + ("" if all_ties else "\nOf their ties, the two likeliest to reach each user.")
