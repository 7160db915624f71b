"""Times `stochnet tree` beside the same recursion on scikit-learn, faiss and SciPy.

The command is timed whole: it starts, reads the scenarios, clusters and writes the tree.
The peers get the scenarios in memory and write nothing. They work in single precision with
their default settings, on one thread or on all, whichever is faster. Every tree's squared
error is computed here, in the same way.

Ward's method has one right answer, so its groups are also compared with SciPy's, which works
in double precision. The script fails if they differ.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import faiss
import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import fcluster, linkage
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

DECAY = 0.8

Values = NDArray[np.float64]
Points = NDArray[np.float32]
Labels = NDArray[np.int64]
Clusterer = Callable[[Points, int, int], Labels]


@dataclass
class Run:
    """One tree: how long it took, and the path that stands for each scenario."""

    seconds: float
    paths: Values
    leaves: int
    leaf_of_scenario: Labels


def with_sklearn(points: Points, clusters: int, seed: int) -> Labels:
    model = KMeans(clusters, n_init=1, random_state=seed).fit(points)
    return np.asarray(model.labels_, dtype=np.int64)


def with_faiss(points: Points, clusters: int, seed: int) -> Labels:
    model = faiss.Kmeans(
        points.shape[1], clusters, seed=seed, min_points_per_centroid=1
    )
    model.train(points)
    return np.asarray(model.index.search(points, 1)[1][:, 0], dtype=np.int64)


def with_scipy_ward(points: Points, clusters: int, _seed: int) -> Labels:
    merges = linkage(points, method="ward")
    return np.asarray(fcluster(merges, clusters, "maxclust"), dtype=np.int64)


def scales(scenarios: Values) -> Values:
    """The factor of each stage and series: the decay's weight over the standard deviation."""
    varies = np.ptp(scenarios, axis=0) > 0
    weights = DECAY ** np.arange(scenarios.shape[1])[:, None]
    return np.where(varies, weights / np.where(varies, scenarios.std(axis=0), 1), 0)


def run_peer(
    cluster: Clusterer, threads: int, scenarios: Values, shape: str, seed: int
) -> Run:
    with threadpool_limits(threads):
        start = time.perf_counter()
        count, stages, _ = scenarios.shape
        normalised = ((scenarios - scenarios.mean(axis=0)) * scales(scenarios)).astype(
            np.float32
        )
        wanted = [int(part) for part in shape.split("-")]
        groups = [np.arange(count)]
        nodes = [(groups[0], slice(0, 1), scenarios[:, :1].mean(axis=0))]
        for stage in range(1, len(wanted)):
            children = []
            for members in groups:
                branches = min(
                    int(len(members) / count * wanted[stage] + 0.5), len(members)
                )
                if branches <= 1:
                    children.append(members)
                    continue
                points = normalised[members, stage:].reshape(len(members), -1)
                labels = cluster(points, branches, seed)
                order = np.argsort(labels, kind="stable")
                children += np.split(
                    members[order], np.flatnonzero(np.diff(labels[order])) + 1
                )
            groups = children
            span = slice(stage, stages if stage == len(wanted) - 1 else stage + 1)
            nodes += [
                (group, span, scenarios[group, span].mean(axis=0)) for group in groups
            ]
        seconds = time.perf_counter() - start
    paths = np.empty_like(scenarios)
    for members, span, means in nodes:
        paths[members, span] = means
    leaf_of_scenario = np.empty(count, dtype=np.int64)
    for leaf, members in enumerate(groups):
        leaf_of_scenario[members] = leaf
    return Run(seconds, paths, len(groups), leaf_of_scenario)


def run_command(
    command: list[str], table: Path, stages: int, shape: str, seed: int
) -> Run:
    tree_file, leaf_file = table.with_name("tree.csv"), table.with_name("leaves.csv")
    arguments = [*command, str(table), "--shape", shape, "--seed", str(seed)]
    arguments += ["-o", str(tree_file), "--leaves", str(leaf_file)]
    start = time.perf_counter()
    subprocess.run(arguments, check=True, capture_output=True)
    seconds = time.perf_counter() - start
    tree = np.genfromtxt(tree_file, delimiter=",", skip_header=1, filling_values=0)
    nodes = [np.loadtxt(leaf_file, delimiter=",", skiprows=1, dtype=np.int64)[:, 1]]
    for _ in range(stages - 1):
        nodes.insert(0, tree[nodes[0], 1].astype(np.int64))
    paths = tree[np.stack(nodes, axis=1), 3:]
    return Run(seconds, paths, len(np.unique(nodes[-1])), nodes[-1])


def shared_leaves(one: Run, other: Run) -> int:
    """How many leaves hold the very same scenarios in both trees."""

    def groups(run: Run) -> set[bytes]:
        leaves = run.leaf_of_scenario
        return {np.flatnonzero(leaves == leaf).tobytes() for leaf in np.unique(leaves)}

    return len(groups(one) & groups(other))


def compare(
    contenders: dict[str, list[Callable[[str, int], Run]]],
    scenarios: Values,
    shape: str,
    seeds: int,
) -> bool:
    """Prints one row per contender, for the fastest of its set-ups. They take turns.

    Returns whether the two trees by Ward's method have the same leaves.
    """
    runs: dict[str, list[list[Run]]] = {
        name: [[] for _ in setups] for name, setups in contenders.items()
    }
    for seed in range(1, seeds + 1):
        for name, setups in contenders.items():
            for setup, results in zip(setups, runs[name], strict=True):
                results.append(setup(shape, seed))

    def seconds(results: list[Run]) -> float:
        return statistics.median(run.seconds for run in results)

    def error(results: list[Run]) -> float:
        gaps = (scales(scenarios) * (run.paths - scenarios) for run in results)
        return statistics.mean(float((gap**2).sum()) / len(scenarios) for gap in gaps)

    best = {name: min(setups, key=seconds) for name, setups in runs.items()}
    reference = best["scikit-learn"]
    print(f"\n{shape:<22} seconds  speed-up  squared error  vs scikit-learn  leaves")
    for name, results in best.items():
        print(
            f"{name:<22}{seconds(results):8.3f}{seconds(reference) / seconds(results):10.1f}"
            f"{error(results):15.4f}{error(results) / error(reference) - 1:+17.1%}"
            f"{statistics.mean(run.leaves for run in results):8.0f}"
        )
    ours, theirs = best["stochnet ward"], best["SciPy ward"]
    shared = shared_leaves(ours[0], theirs[0])
    print(
        f"Ward: {seconds(theirs) / seconds(ours):.1f} times as fast as SciPy, "
        f"and {shared} of its {theirs[0].leaves} leaves are the same"
    )
    return shared == theirs[0].leaves


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stochnet", help="the release build of the command")
    parser.add_argument(
        "--kmeans-build", help="a release build with the kmeans feature"
    )
    parser.add_argument("--shapes", default="1-1024,1-32-256-1024")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--series", default="SE,S,NE,N", help="files of $STOCHNET_DATA/brazil"
    )
    parser.add_argument("--stages", type=int, default=12)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "scenarios.csv"
        data = Path(os.environ["STOCHNET_DATA"]) / "brazil"
        history = [str(data / f"{name}.csv") for name in args.series.split(",")]
        options = ["--start", "2013-01", "--stages", str(args.stages), "-o", str(table)]
        simulate = [args.stochnet, "inflows", "simulate", *history, *options]
        subprocess.run(simulate, check=True, capture_output=True)
        rows = np.loadtxt(table, delimiter=",", skiprows=1)
        scenarios = rows[:, 2:].reshape(-1, args.stages, len(history))

        def peer(cluster: Clusterer) -> list[Callable[[str, int], Run]]:
            thread_counts = sorted({1, os.cpu_count() or 1})
            return [
                partial(run_peer, cluster, threads, scenarios)
                for threads in thread_counts
            ]

        def command(binary: str, method: str) -> list[Callable[[str, int], Run]]:
            return [
                partial(
                    run_command,
                    [binary, "tree", "--method", method],
                    table,
                    args.stages,
                )
            ]

        contenders: dict[str, list[Callable[[str, int], Run]]] = {
            "scikit-learn": peer(with_sklearn),
            "faiss": peer(with_faiss),
            "stochnet kmeans": command(args.stochnet, "kmeans"),
            "stochnet kmedoids": command(args.stochnet, "kmedoids"),
            "SciPy ward": [partial(run_peer, with_scipy_ward, 1, scenarios)],
            "stochnet ward": command(args.stochnet, "ward"),
        }
        if args.kmeans_build:
            contenders["stochnet kmeans-crate"] = command(
                args.kmeans_build, "kmeans-crate"
            )
        agreements = [
            compare(contenders, scenarios, shape, args.seeds)
            for shape in args.shapes.split(",")
        ]
    if not all(agreements):
        sys.exit("Ward's groups differ from SciPy's")


if __name__ == "__main__":
    main()
