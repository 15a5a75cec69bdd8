"""Side by side with SUBSIM, CyNetDiff and igraph. The tools take turns."""

from statistics import median

from bench.harness import Setup, heading, job, middle, row
from bench.peer_tools import Case, subsim


def rr(setup: Setup) -> None:
    """RR sets per second with their index, weighted cascade; as many as SUBSIM's k = 50 takes"""
    rates = "SUBSIM", "ours, 1 thread", "ratio", "ours, 2 threads", "ratio"
    heading("network", "sets", *rates, "SUBSIM MB", "our MB")
    for title, path in setup.networks().items():
        case, rates, one, two = Case(path, title == "Slashdot", "wc", 50), [], [], []
        for _ in range(setup.runs):
            theirs = subsim(setup, case)
            sets = theirs.number("|#RR sets")
            rates.append(sets / theirs.number("Time for RR sets and greedy"))
            one.append(job("rr_sets", path, int(sets), 1))
            two.append(job("rr_sets", path, int(sets), 2))
        peer, single, double = median(rates), middle(one, "rate"), middle(two, "rate")
        memory = theirs.megabytes, middle(two, "megabytes")
        row(title, sets, peer, single, single / peer, double, double / peer, *memory)


def forward(setup: Setup) -> None:
    """Cascades per second from the ten nodes of highest degree, weighted cascade, two threads"""
    heading(
        "network",
        "model",
        "CyNetDiff",
        "ours",
        "ratio",
        "their mean",
        "our mean",
        "their MB",
        "our MB",
    )
    for (title, path), count in zip(setup.networks().items(), (2000, 200, 40), strict=True):
        for model in ("ic", "lt"):
            theirs, ours = [], []
            for _ in range(setup.runs):
                theirs.append(job("cascades", path, model, count, "cynetdiff"))
                ours.append(job("cascades", path, model, 5 * count, "socialseed"))
            peer, own = middle(theirs, "rate"), middle(ours, "rate")
            others = (middle(runs, key) for key in ("mean", "megabytes") for runs in (theirs, ours))
            row(title, model, peer, own, own / peer, *others)


def load(setup: Setup) -> None:
    """Loading 5 million undirected ties"""
    path, theirs, ours = setup.generated(1_000_000), [], []
    for _ in range(setup.runs):
        theirs.append(job("load", path, "igraph"))
        ours.append(job("load", path, "socialseed"))
    peer, own = middle(theirs, "loading"), middle(ours, "loading")
    heading("igraph s", "ours s", "ratio", "igraph MB", "our MB")
    row(peer, own, peer / own, middle(theirs, "megabytes"), middle(ours, "megabytes"))
