"""Print the constructions approaching their limits, and each algorithm's ratio to the optimum."""

import warnings
from collections import defaultdict
from statistics import mean

from bench.harness import heading, row

import socialseed as ss
from paper.constructions import CLIQUE, GAP, SEPARATION, adaptivity_gap, planted_clique, separation
from paper.random_problems import RUNS, random_case

PROBLEMS = 300
CONSTRUCTIONS = [
    ("Adaptivity gap", adaptivity_gap, GAP, ("1/δ", "non-adaptive", "adaptive")),
    ("Planted clique", planted_clique, CLIQUE, ("l", "sparse set", "clique")),
    ("Separation", separation, SEPARATION, ("m", "locally adaptive", "adaptive")),
]
SIZES = {
    adaptivity_gap: (2, 4, 8, 16, 32, 64),
    planted_clique: (4, 8, 16, 64, 256, 1024),
    separation: (2, 4, 8, 16, 24, 32),
}


def main() -> None:
    warnings.simplefilter("ignore", ss.PrecisionWarning)  # random second stages stop near 1%
    for title, evaluate, limit, columns in CONSTRUCTIONS:
        print(f"\n## {title}: the limit is {limit:.4f}\n")
        heading(*columns, "ratio")
        for size in SIZES[evaluate]:
            weaker, stronger = evaluate(size)
            row(size, f"{weaker:.4f}", f"{stronger:.4f}", f"{weaker / stronger:.4f}")

    print(f"\n## Ratio to the optimum on {PROBLEMS} random problems\n")
    ratios, proved = defaultdict(list), defaultdict(list)
    for case in map(random_case, range(1000, 1000 + PROBLEMS)):
        problem = case.problem()
        optimum = problem.plan(case.budget, "exact").expected_influence
        for name, algorithm, options in RUNS:
            if case.allows(algorithm):
                plan = problem.plan(case.budget, algorithm, **options)
                ratios[name].append(plan.expected_influence / optimum)
                if plan.guarantee.against == "adaptive":
                    proved[name].append(plan.guarantee.ratio)
    heading("algorithm", "problems", "worst", "mean", "mean stated ratio")
    for name, _, _ in RUNS:
        found = ratios[name]
        stated = f"{mean(proved[name]):.2f} ({len(proved[name])} problems)" if proved[name] else ""
        row(f"`{name}`", len(found), f"{min(found):.3f}", f"{mean(found):.3f}", stated)


if __name__ == "__main__":
    main()
