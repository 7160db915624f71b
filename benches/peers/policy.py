"""Time `stochnet policy` beside its peers, and measure how well it converges.

    STOCHNET_DATA=data python benches/peers/policy.py target/release/stochnet [JOB ...]

stochnet is timed as a whole command: reading, training and printing. Plain SDDP on HiGHS
is timed inside `Highs.run` alone, and cobre by its own training time. Every race is on
one thread. The job `lagged` takes over ten minutes.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sddp_highs
from hydro_case import read_case
from made_up_system import write_system

PEER_ITERATIONS = 100
SEEDS = range(1, 6)
# For each number of made-up reservoirs, the peer's iterations and the number of seeds.
SYSTEMS = {
    4: (100, 3),
    10: (100, 3),
    20: (100, 1),
    40: (100, 1),
    80: (50, 1),
    160: (25, 1),
}
# stochnet gives up at these multiples of the peer's iterations and time.
MOST_ITERATIONS, MOST_TIME = 16, 2


@dataclass
class Run:
    output: bytes
    seconds: float

    @property
    def answer(self) -> Any:
        return json.loads(self.output)


def run(command: list[str]) -> Run:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr.decode()}")
    return Run(done.stdout, seconds)


def run_with_memory(command: list[str]) -> tuple[Run, float]:
    """GNU time gives the peak in MB, which would otherwise count this process's own."""
    with tempfile.NamedTemporaryFile("r") as file:
        done = run(["time", "--format=%M", f"--output={file.name}", *command])
        return done, int(file.read()) * 1024 / 1e6


@dataclass
class Bench:
    stochnet: str
    cobre: str | None
    runs: int

    def policy(self, case: Path, *options: object) -> list[str]:
        return [self.stochnet, "policy", str(case), "--json", *map(str, options)]

    def training(self, case: Path, openings: Path, seed: int) -> list[str]:
        """The command that only trains, on one thread. It still needs a limit."""
        options = ["--seed", seed, "--threads", 1, "--simulate", 0]
        return self.policy(case, "--openings", openings, *options)

    def median_run(self, command: list[str]) -> Run:
        """The median of several runs, or of fewer once they have taken ten seconds."""
        runs = [run(command)]
        while len(runs) < self.runs and sum(done.seconds for done in runs) < 10:
            runs.append(run(command))
        return Run(runs[0].output, statistics.median(done.seconds for done in runs))


def brazil() -> tuple[Path, Path]:
    if "STOCHNET_DATA" not in os.environ:
        raise SystemExit("set STOCHNET_DATA to the folder that holds brazil/case.toml")
    folder = Path(os.environ["STOCHNET_DATA"]) / "brazil"
    return folder / "case.toml", folder / "openings-12.csv"


def fewest_iterations(command: list[str], bound: float, answer: Any) -> int:
    """The fewest iterations that reach `bound`, given the answer of a run that does.

    Its `bounds` may skip iterations, so the gap between two of them is bisected.
    """
    steps = [*answer["bounds"], answer]
    high = min(step["iterations"] for step in steps if step["lower_bound"] >= bound)
    low = max((s["iterations"] for s in steps if s["iterations"] < high), default=0)
    while high - low > 1:
        middle = (low + high) // 2
        if run([*command, "--iterations", str(middle)]).answer["lower_bound"] >= bound:
            high = middle
        else:
            low = middle
    return int(high)


def reach(
    bench: Bench, command: list[str], peer: sddp_highs.Training, iterations: int
) -> Run | None:
    """The shortest run that reaches the peer's bound, unless stochnet gives up."""
    bound = peer.lower_bound * (1 - 1e-9)
    most_iterations, most_seconds = (
        MOST_ITERATIONS * iterations,
        MOST_TIME * peer.seconds,
    )
    while True:
        longer = run([*command, "--iterations", str(iterations)])
        if longer.answer["lower_bound"] >= bound:
            break
        if iterations >= most_iterations or longer.seconds >= most_seconds:
            return None
        iterations *= 2
    fewest = fewest_iterations(command, bound, longer.answer)
    shortest = bench.median_run([*command, "--iterations", str(fewest)])
    if shortest.answer["lower_bound"] < bound:
        raise SystemExit(f"{fewest} iterations miss a bound that a longer run lists")
    return shortest


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_race_heading(*first: str) -> None:
    sides = [
        f"{side} {figure}"
        for side in ("HiGHS", "stochnet")
        for figure in ("iterations", "s", "µs a solve")
    ]
    cells = [*first, "seed", "bound", *sides, "ratio"]
    print_row(*cells)
    print("|---" * len(cells) + "|")


def race(
    bench: Bench, files: tuple[Path, Path], iterations: int, seed: int, *first: object
) -> float:
    """Prints a row, and returns HiGHS's time over stochnet's, or 0 if that falls short."""
    peer = sddp_highs.train(read_case(*files), iterations, seed)
    cells = [*first, seed, f"{peer.lower_bound:,.0f}", iterations]
    cells += [f"{peer.seconds:.2f}", f"{peer.seconds / peer.solves * 1e6:.1f}"]
    ours = reach(bench, bench.training(*files, seed), peer, iterations)
    if ours is None:
        print_row(*cells, "bound not reached", "", "", "")
        return 0.0
    ratio = peer.seconds / ours.seconds
    print_row(
        *cells,
        ours.answer["iterations"],
        f"{ours.seconds:.3f}",
        f"{ours.seconds / ours.answer['solves'] * 1e6:.2f}",
        f"{ratio:.1f}x",
    )
    return ratio


def against_highs(bench: Bench) -> None:
    """Brazil's twelve months, to the bound of plain SDDP on HiGHS"""
    files = brazil()
    print_race_heading()
    ratios = [race(bench, files, PEER_ITERATIONS, seed) for seed in SEEDS]
    print(f"\nmedian {statistics.median(ratios):.1f}x, least {min(ratios):.1f}x")


def against_cobre(bench: Bench) -> None:
    """Brazil's twelve months, in solves a second"""
    if bench.cobre is None:
        print("skipped: --cobre must name a Python that has cobre-python and pyarrow")
        return
    case, openings = brazil()
    script = Path(__file__).with_name("sddp_cobre.py")
    limit = ["--iterations", str(PEER_ITERATIONS)]
    peer = run([bench.cobre, str(script), str(case), str(openings), *limit]).answer
    ours = bench.median_run([*bench.training(case, openings, 1), *limit])
    sides = {
        f"cobre {peer['version']}": peer,
        "stochnet": ours.answer | {"seconds": ours.seconds},
    }
    for name, side in sides.items():
        rate = side["solves"] / side["seconds"]
        print(
            f"{name:14} {side['solves']:9,} solves in {side['seconds']:7.3f} s,"
            f" {rate:9,.0f} a second, {rate * peer['seconds'] / peer['solves']:5.1f}x,"
            f" bound {side['lower_bound']:,.0f}"
        )


def print_gap(bench: Bench, *options: object) -> None:
    command = bench.policy(brazil()[0], "--stages", 120, *options)
    done, megabytes = run_with_memory(command)
    answer = done.answer
    bound, cost = answer["lower_bound"], answer["simulated"]
    mean, low, high = (cost[key] / bound - 1 for key in ("mean", "low", "high"))
    print(
        f"bound {bound:,.0f}, simulated {cost['mean']:,.0f},"
        f" gap {mean:.1%} (95%: {low:.1%} to {high:.1%}),"
        f" rise {answer['recent_rise'] / bound:.1%}, history {answer['historical']['mean']:,.0f},"
        f" {answer['iterations']:,} iterations, {done.seconds:.1f} s, {megabytes:.0f} MB"
    )


def independent(bench: Bench) -> None:
    """120 independent stages: the simulated cost above the bound"""
    print_gap(bench, "--order", 0, "--iterations", 1500, "--simulate", 20000)


def lagged(bench: Bench) -> None:
    """120 stages with one lag: the simulated cost above the bound after ten minutes"""
    print_gap(bench, "--order", 1, "--time-limit", 600, "--simulate", 20000)


def threads(bench: Bench) -> None:
    """120 independent stages, on two threads against one"""
    for iterations in (100, 300, 1500):
        options = ["--stages", 120, "--order", 0, "--simulate", 0]
        command = bench.policy(brazil()[0], *options, "--iterations", iterations)
        # In turns, so that a change in the machine's load falls on both.
        pairs = [
            [run([*command, "--threads", count]) for count in ("1", "2")]
            for _ in range(bench.runs)
        ]
        if len({done.output for pair in pairs for done in pair}) > 1:
            raise SystemExit("the JSON differs between runs on one and two threads")
        one, two = (statistics.median(d.seconds for d in runs) for runs in zip(*pairs))
        print(
            f"{iterations} iterations: one {one:.2f} s, two {two:.2f} s,"
            f" {one / two:.2f}x, the same bytes"
        )


def reservoirs(bench: Bench) -> None:
    """Made-up systems, to the bound of plain SDDP on HiGHS"""
    print_race_heading("reservoirs")
    for count, (iterations, seeds) in SYSTEMS.items():
        with tempfile.TemporaryDirectory() as folder:
            files = write_system(count, 1, Path(folder))
            for seed in SEEDS[:seeds]:
                race(bench, files, iterations, seed, count)


JOBS: dict[str, Callable[[Bench], None]] = {
    "highs": against_highs,
    "cobre": against_cobre,
    "independent": independent,
    "lagged": lagged,
    "threads": threads,
    "reservoirs": reservoirs,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stochnet", help="the release binary")
    parser.add_argument("jobs", nargs="*", help=f"of {', '.join(JOBS)}; all by default")
    parser.add_argument("--cobre", metavar="PYTHON", help="a Python that has cobre")
    parser.add_argument("--runs", type=int, default=5, help="the median counts")
    args = parser.parse_intermixed_args()
    if unknown := [job for job in args.jobs if job not in JOBS]:
        parser.error(f"there is no job {unknown[0]}; choose from {', '.join(JOBS)}")
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    bench = Bench(args.stochnet, args.cobre, args.runs)
    for name in args.jobs or JOBS:
        print(f"{name}: {JOBS[name].__doc__}\n", flush=True)
        JOBS[name](bench)
        print(flush=True)


if __name__ == "__main__":
    main()
