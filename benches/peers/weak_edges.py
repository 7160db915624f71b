"""The exact method against one HiGHS integer program for each weak edge, on one thread each.

The networks are the 250 of section 2.4. An edge is weak when a path x through it costs, at its
low ends, no more than the shortest distance with x low and every other edge high. Node
potentials express that distance, which gives the program

    flow(x) = one unit from the source to the sink, x binary, x[edge] = 1
    potential[head] - potential[tail] + (high - low) x <= high    for every edge
    low . x <= potential[sink] - potential[source]

Only HiGHS's solve is timed, and it is told which edges are weak, so the others cost it nothing.
By default it gets a seeded random sample of them, and its time is scaled up to all.
"""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import NDArray

new_highs: Callable[[], highspy.Highs] = highspy.Highs


@dataclass(frozen=True)
class Edges:
    """The rows that `weak_tables --export` writes."""

    network: NDArray[np.int64]
    seconds: NDArray[np.float64]
    tail: NDArray[np.int64]
    head: NDArray[np.int64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    weak: NDArray[np.bool_]


@dataclass(frozen=True)
class Solve:
    """What HiGHS says about one edge, and how long it took."""

    is_weak: bool
    seconds: float


def run_exact(program: str) -> Edges:
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "edges.csv"
        one_thread = {**os.environ, "RAYON_NUM_THREADS": "1"}
        subprocess.run([program, "--export", table], check=True, env=one_thread)
        columns = np.loadtxt(table, delimiter=",", skiprows=1, unpack=True)
    network, seconds, tail, head, low, high, weak = columns
    return Edges(
        network.astype(np.int64),
        seconds,
        tail.astype(np.int64),
        head.astype(np.int64),
        low,
        high,
        weak.astype(np.bool_),
    )


def add_row(
    highs: highspy.Highs,
    least: float,
    most: float,
    columns: list[int],
    factors: list[float],
) -> None:
    highs.addRow(
        least, most, len(columns), np.array(columns, np.int32), np.array(factors)
    )


def solve(edges: Edges, edge: int, objective: str) -> Solve:
    rows = np.flatnonzero(edges.network == edges.network[edge])
    tail, head = edges.tail[rows], edges.head[rows]
    low, high = edges.low[rows], edges.high[rows]
    count, sink = len(rows), int(head.max())
    flows = np.arange(count, dtype=np.int32)

    highs = new_highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    # Any feasible path settles the edge.
    highs.setOptionValue("mip_max_improving_sols", 1)
    highs.addVars(count, (rows == edge).astype(np.float64), np.ones(count))
    highs.changeColsIntegrality(count, flows, np.ones(count, np.uint8))
    if objective == "low":
        highs.changeColsCost(count, flows, low)
    highs.addVar(0, 0)
    highs.addVars(sink, np.zeros(sink), np.full(sink, highspy.kHighsInf))
    for node in range(sink + 1):
        leaving, entering = flows[tail == node].tolist(), flows[head == node].tolist()
        supply = (node == 0) - (node == sink)
        signs = [1.0] * len(leaving) + [-1.0] * len(entering)
        add_row(highs, supply, supply, leaving + entering, signs)
    for arc in range(count):
        columns = [count + int(head[arc]), count + int(tail[arc]), arc]
        add_row(
            highs, -highspy.kHighsInf, high[arc], columns, [1, -1, high[arc] - low[arc]]
        )
    add_row(
        highs,
        -highspy.kHighsInf,
        0,
        [*flows.tolist(), count + sink],
        [*low.tolist(), -1],
    )

    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    status, known = highs.getModelStatus(), highspy.HighsModelStatus
    if status not in (known.kOptimal, known.kSolutionLimit, known.kInfeasible):
        raise SystemExit(f"HiGHS ended with {status}")
    return Solve(status != known.kInfeasible, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--program", default="target/release/weak_tables")
    parser.add_argument(
        "--sample", type=int, default=500, help="weak edges to give HiGHS"
    )
    parser.add_argument("--all", action="store_true", help="give it every weak edge")
    parser.add_argument(
        "--non-weak", type=int, default=0, help="others to check, untimed"
    )
    parser.add_argument("--objective", choices=["low", "none"], default="low")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    edges = run_exact(args.program)
    firsts = np.unique(edges.network, return_index=True)[1]
    ours = float(edges.seconds[firsts].sum())
    weak = np.flatnonzero(edges.weak)
    random = np.random.default_rng(args.seed)
    timed = (
        weak
        if args.all
        else random.choice(weak, min(args.sample, len(weak)), replace=False)
    )
    others = random.choice(np.flatnonzero(~edges.weak), args.non_weak, replace=False)
    times = []
    for edge in np.concatenate([timed, others]):
        answer = solve(edges, int(edge), args.objective)
        if answer.is_weak != edges.weak[edge]:
            raise SystemExit(f"HiGHS disagrees about row {edge} of the exported table")
        if answer.is_weak:
            times.append(answer.seconds)

    theirs = float(np.mean(times)) * len(weak)
    unsampled = 1 - len(times) / len(weak)
    margin = (
        1.96
        * float(np.std(times, ddof=1) * np.sqrt(unsampled / len(times)))
        * len(weak)
    )
    print(
        f"{len(firsts)} networks, {len(edges.weak)} edges, {len(weak)} weak, none undecided"
    )
    print(f"exact method, all edges: {ours:.4f} s")
    print(f"HiGHS {new_highs().version()}, {len(times)} weak edges: {sum(times):.1f} s")
    print(f"HiGHS, scaled to all weak edges: {theirs:.0f} s, +-{margin:.0f} s at 95%")
    print(
        f"ratio: {theirs / ours:.0f}; HiGHS agrees on all {len(timed) + len(others)} edges"
    )


if __name__ == "__main__":
    main()
