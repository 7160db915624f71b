"""Time `stochnet plan` against HiGHS's simplex on the same linear program.

    STOCHNET_DATA=data python benches/peers/plan.py target/release/stochnet

stochnet is timed as a whole command: reading, solving and printing. HiGHS is timed
on its solve alone, with its default presolve, after it has read the MPS file.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import highspy


@dataclass
class Timing:
    seconds: float
    cost: float


def time_stochnet(command: list[str], runs: int) -> Timing:
    """The median time of `runs` runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        answer = subprocess.run([*command, "--json"], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return Timing(statistics.median(times), json.loads(answer.stdout)["cost"])


def time_highs(command: list[str]) -> Timing:
    highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "plan.mps"
        with program.open("wb") as file:
            subprocess.run([*command, "--mps", "-"], check=True, stdout=file)
        highs.readModel(str(program))
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SystemExit(f"HiGHS stopped with {highs.getModelStatus()}")
    print(f"HiGHS {highs.version()}, {highs.getNumCol():,} columns")
    return Timing(seconds, highs.getInfo().objective_function_value)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stochnet", help="the release binary")
    parser.add_argument("--tree", default="tree-1-32-256-1024.csv")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    folder = Path(os.environ["STOCHNET_DATA"]) / "brazil"
    case, tree = str(folder / "case.toml"), str(folder / args.tree)
    command = [args.stochnet, "plan", case, "--tree", tree]

    timings = {
        "stochnet": time_stochnet(command, args.runs),
        "stochnet, 1 thread": time_stochnet([*command, "--threads", "1"], args.runs),
    }
    kibibytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"stochnet's peak memory: {kibibytes * 1024 / 1e6:.0f} MB")
    peer = timings["HiGHS simplex"] = time_highs(command)
    for name, timing in timings.items():
        ratio = peer.seconds / timing.seconds
        print(
            f"{name:20} {timing.seconds:8.3f} s {ratio:6.1f}x  cost {timing.cost:.2f}"
        )


if __name__ == "__main__":
    main()
