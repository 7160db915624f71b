"""Brazil's cost and price on each kind of tree, beside those of a policy.

    STOCHNET_DATA=data python benches/peers/trees_and_policy.py target/release/stochnet

All see the same inflows: twelve independent months, each one of the history's years.
The trees are built from scenarios drawn from those openings.
"""

import argparse
import csv
import random
import statistics
import tempfile
from itertools import groupby
from pathlib import Path

from policy import brazil, print_row, run

SCENARIOS = 10_000
SEEDS = range(1, 6)
SHAPES = ["1-1024", "1-32-256-1024", "1-2-4-8-16-32-64-128-256-512-1024"]
METHODS = ["kmeans", "kmedoids", "ward"]
VALUES = ["mean", "representative"]


def write_scenarios(openings: Path, stages: int, seed: int, path: Path) -> None:
    with openings.open() as file:
        header, *rows = csv.reader(file)
    by_stage = [list(own) for _, own in groupby(rows, key=lambda row: row[0])]
    dice = random.Random(seed)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["scenario", *header])
        for scenario in range(SCENARIOS):
            writer.writerows([scenario, *dice.choice(own)] for own in by_stage[:stages])


def spread(numbers: list[float], digits: int) -> str:
    mean, deviation = statistics.mean(numbers), statistics.stdev(numbers)
    return f"{mean:.{digits}f} ± {deviation:.{digits}f}"


def plans(command: list[str], tables: list[Path], *options: str) -> list[str]:
    """The cost in millions and the price of SE, over one tree for each table."""
    answers = [
        run([*command, "--scenarios", str(table), "--seed", str(seed), *options]).answer
        for seed, table in zip(SEEDS, tables)
    ]
    costs = [answer["cost"] / 1e6 for answer in answers]
    return [spread(costs, 1), spread([answer["prices"]["SE"] for answer in answers], 0)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stochnet", help="the release binary")
    stochnet = parser.parse_args().stochnet
    case, openings = brazil()
    plan = [stochnet, "plan", str(case), "--json"]
    with tempfile.TemporaryDirectory() as folder:
        whole, short = (
            [Path(folder, f"{stages}-{seed}.csv") for seed in SEEDS]
            for stages in (12, 3)
        )
        for seed, *tables in zip(SEEDS, whole, short):
            for stages, table in zip((12, 3), tables):
                write_scenarios(openings, stages, seed, table)
        print_row(
            "shape", "method", *(f"{v}: {x}" for v in VALUES for x in ("cost", "price"))
        )
        print("|---|---|--:|--:|--:|--:|")
        for shape in SHAPES:
            for method in METHODS:
                options = ["--shape", shape, "--method", method, "--values"]
                cells = [plans(plan, whole, *options, values) for values in VALUES]
                print_row(shape, method, *cells[0], *cells[1])

        saved = str(Path(folder, "policy"))
        train = [stochnet, "policy", str(case), "--openings", str(openings), "--json"]
        train += ["--iterations", "5000", "--simulate", "40000", "-o", saved]
        answer = run(train).answer
        cost = answer["simulated"]
        print(
            f"\npolicy: bound {answer['lower_bound']:,.0f}, simulated {cost['mean']:,.0f}"
            f" ({cost['low']:,.0f} to {cost['high']:,.0f}), price {answer['prices']['SE']:.1f}"
        )
        ended = plans(plan, short, "--shape", "1-32-256", "--terminal", saved)
        print(
            "three stages of 1-32-256 that end in it: cost {}, price {}".format(*ended)
        )


if __name__ == "__main__":
    main()
