"""Networks seen in part, and campaigns in waves."""

from statistics import mean

import networkx as nx
import pandas as pd

import socialseed as ss
from bench.harness import Setup, heading, middle, row, socialseed

# A file, whether it is directed, weights, the size of X, the chance of joining and the budget.
CRAWLS = {
    "Facebook": ("facebook_combined.txt.gz", False, "wc", 100, 0.5, 20),
    "Facebook, 0.01": ("facebook_combined.txt.gz", False, 0.01, 80, 0.2, 10),
    "LastFM": ("lastfm_asia_edges.csv", False, "wc", 150, 0.5, 20),
    "LastFM, 0.05": ("lastfm_asia_edges.csv", False, 0.05, 150, 0.1, 10),
    "NetHEPT": ("NetHEPT.txt", False, "wc", 300, 1, 20),
    "GrQc": ("ca-GrQc.txt", False, "wc", 100, 0.1, 6),
    "email-Eu-core": ("email-Eu-core.txt", True, "wc", 30, 0.3, 10),
    "Bitcoin OTC, 0.02": ("soc-sign-bitcoinotc.csv", True, 0.02, 100, 0.8, 10),
    "Slashdot": ("soc-Slashdot0902.txt.gz", True, "wc", 800, 0.5, 20),
}


def _crawl(network: ss.Network, users: list[str]) -> tuple[nx.Graph, dict[str, int]]:
    whole, asked = network.to_networkx(), set(users)
    part = type(whole)([tie for tie in whole.edges if asked & {*tie}])
    return part, {user: len(whole[user]) for user in part}


def crawls(setup: Setup) -> None:
    """Plans on X's lists, scored on the true network, as shares of what full knowledge gets"""
    heading("Network", "Join", "k", "No counts", "Counts", "2k more", "Better", "Recommended")
    for name, (file, directed, weights, size, join, budget) in CRAWLS.items():
        network = ss.read_network(setup.file("data", file), directed=directed)
        settings = {"weights": weights, "join": join, "precision": 0.02, "rng": 7}
        whole = ss.Campaign(network, sample=size, **settings)
        bare = whole.compare(budget, "auto", vary={"asked": [size]}, counts=False).to_frame()
        lists = {"asked": [size, size + 2 * budget]}
        found = whole.compare(budget, ["auto", "direct"], vary=lists).to_frame()
        shares = [bare.share_of_full_knowledge[0], *found.share_of_full_knowledge[:2]]
        better = "two-stage" if found.influence[0] > found.influence[2] else "direct"
        gap = abs(found.influence[0] / found.influence[2] - 1)
        part, counts = _crawl(network, users := whole.accessible)
        advice = [
            ss.Campaign(part, users, asked=users, followers=known, **settings)
            .plan(budget)
            .recommended
            for known in (None, counts)
        ]
        row(name, join, budget, *shares, f"{better} ({gap:.0%})", " / ".join(advice))


def crawl_time(setup: Setup) -> None:
    """plan on X's lists with counts, beside plan on the whole network: seconds of the command"""
    heading("Network", "Part", "Whole")
    for name in ("Facebook", "LastFM", "Slashdot"):
        file, directed, _, size, _, budget = CRAWLS[name]
        network = ss.read_network(path := setup.file("data", file), directed=directed)
        part, counts = _crawl(network, users := ss.Campaign(network, sample=size, rng=7).accessible)
        ties, asked, followers = (
            setup.work / f"{kind}.csv" for kind in ("ties", "asked", "counts")
        )
        nx.to_pandas_edgelist(part)[["source", "target"]].to_csv(ties, index=False)
        pd.Series(counts, name="followers").to_csv(followers, index_label="user")
        asked.write_text("\n".join(users))
        plan = (
            "--accessible",
            asked,
            "--budget",
            budget,
            "--directed" if directed else "--undirected",
        )
        commands = (ties, "--asked", asked, "--followers", followers), (path,)
        runs = [[socialseed("plan", *each, *plan) for each in commands] for _ in range(setup.runs)]
        row(name, *(middle(each, "seconds") for each in zip(*runs, strict=True)))


def villages(setup: Setup) -> None:
    """43 villages, k = 5: a fifth name five friends each. Shares of what full knowledge gets"""
    ties = pd.read_csv(setup.file("data", "villages-ties.csv")).iloc[:, :2]
    homes = pd.read_csv(setup.file("data", "villages-households.csv")).iloc[:, 0]
    survey = {"vary": {"asked": ["20%"]}, "names": 5, "repeats": setup.runs, "precision": 0.02}
    shares: dict[str, list[float]] = {}
    for village, roster in homes.groupby(homes // 1000):
        own = ties[ties.iloc[:, 0] // 1000 == village]
        given = {"roster": roster.tolist(), "rng": int(village), **survey}
        one = ss.compare(own, 5, counts=False, **given).to_frame()[:-1]
        two = ss.compare(own, 5, {"auto, two rounds with counts": "auto"}, **given).to_frame()[:-1]
        for found in pd.concat([one, two]).itertuples():
            shares.setdefault(found.algorithm, []).append(found.share_of_full_knowledge)
    heading("Seeds", "Mean share")
    for name, each in shares.items():
        row(name, mean(each))


def waves(setup: Setup) -> None:
    """A second wave of invitations against one, with 30 users, k = 20 and join 0.5"""
    heading("Network", "One wave", "Two waves", "Gain")
    for name in ("Facebook", "LastFM", "NetHEPT", "Slashdot"):
        file, directed, *_ = CRAWLS[name]
        network = ss.read_network(setup.file("data", file), directed=directed)
        plan = ss.Campaign(network, sample=30, rng=7).plan(20)
        one, two = plan.estimate, plan.simulate(20 * setup.runs, waves=2).estimate
        gains = [f"{each / one.value - 1:+.0%}" for each in (two.value, two.low, two.high)]
        row(name, one.value, two.value, "{} ({} to {})".format(*gains))
