"""Plain SDDP on warm-started HiGHS, the peer of `stochnet policy`.

    python benches/peers/sddp_highs.py case.toml openings.csv --iterations 100

Each stage keeps one HiGHS model, in which only the water rows' right-hand sides change
between solves. An iteration follows one forward path, and adds one averaged cut to each
stage. Only the time inside `Highs.run` counts.
"""

import argparse
import json
import math
import random
import statistics
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import highspy
import numpy as np
from hydro_case import Case, read_case
from numpy.typing import NDArray

Vector = NDArray[np.float64]

# Devex and Dantzig pricing are no faster than the default, and the primal simplex is slower.
OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}


@dataclass
class Training:
    lower_bound: float
    solves: int
    seconds: float


@dataclass
class Units:
    """The amounts of energy, and of money for a unit of it, that HiGHS sees as 1."""

    energy: float
    price: float


def choose_units(case: Case) -> Units:
    """With coarser units, HiGHS's absolute tolerances leave the bound 1e-6 short."""
    demand = max(max(region.demands) for region in case.regions)
    costs = [plant.cost for region in case.regions for plant in region.plants]
    return Units(demand / 100 or 1.0, statistics.median(costs or [0.0]) / 10 or 1.0)


def in_solving_order(openings: Vector) -> Vector:
    """From the driest opening, always on to the nearest one left.

    That gives better warm starts than sorting by total inflow does.
    """
    left = np.argsort(openings.sum(axis=1)).tolist()
    order = [left.pop(0)]
    while left:
        distances = np.abs(openings[left] - openings[order[-1]]).sum(axis=1)
        order.append(left.pop(int(distances.argmin())))
    return openings[order]


class Stage:
    """One stage's linear program, in the stage's own money.

    The rows are the water balances, the demands and the cuts. The first columns are
    the storages and the future cost.
    """

    def __init__(self, case: Case, stage: int, units: Units) -> None:
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        for option, value in OPTIONS.items():
            if self.highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
                raise SystemExit(f"HiGHS refused the option {option}")
        self.stage = stage
        self.units = units
        self.openings = in_solving_order(np.array(case.openings[stage]) / units.energy)
        self.size = len(case.reservoirs)
        self.solves = 0
        self.seconds = 0.0

        demands = [region.demand(stage) / units.energy for region in case.regions]
        for side in [0.0] * self.size + demands:
            self.highs.addRow(side, side, 0, np.empty(0, np.int32), np.empty(0))
        for row, at in enumerate(case.reservoirs):
            self.add_column(0, 0, case.regions[at].storage_max, {row: 1})
        self.add_column(case.discount * units.price, 0, math.inf, {})
        for row, at in enumerate(case.reservoirs):
            region = case.regions[at]
            self.add_column(0, 0, region.hydro_max, {row: 1, self.size + at: 1})
            self.add_column(region.spill_cost, 0, math.inf, {row: 1})
        for row, region in enumerate(case.regions, self.size):
            for plant in region.plants:
                self.add_column(plant.cost, plant.min, plant.max, {row: 1})
            for tier in region.tiers:
                depth = tier.depth * region.demand(stage)
                self.add_column(tier.cost, 0, depth, {row: 1})
            if case.surplus:
                self.add_column(0, 0, math.inf, {row: -1})
        for link in case.links:
            ends = {self.size + link.source: -1, self.size + link.target: 1}
            self.add_column(link.cost, 0, link.max, ends)

    def add_column(
        self, cost: float, low: float, high: float, entries: dict[int, int]
    ) -> None:
        self.highs.addCol(
            cost / self.units.price,
            low / self.units.energy,
            high / self.units.energy,
            len(entries),
            np.array(list(entries), np.int32),
            np.array(list(entries.values()), np.float64),
        )

    def run(self) -> bool:
        start = time.perf_counter()
        self.highs.run()
        self.seconds += time.perf_counter() - start
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def solve(self, water: Vector) -> float:
        """The least cost from here on, given the storage plus the inflow."""
        for row, side in enumerate(water.tolist()):
            self.highs.changeRowBounds(row, side, side)
        self.solves += 1
        if not self.run():
            # A warm start can fail by rounding, where a cold one does not.
            self.highs.clearSolver()
            if not self.run():
                status = self.highs.getModelStatus()
                raise SystemExit(f"HiGHS stopped at stage {self.stage} with {status}")
        return float(self.highs.getObjectiveValue())

    def stored(self) -> Vector:
        return np.array(self.highs.getSolution().col_value[: self.size])

    def cut(self, storage: Vector) -> tuple[float, Vector]:
        """The intercept and slopes of the expected cost's tangent at `storage`."""
        costs, duals = [], []
        for inflow in self.openings:
            costs.append(self.solve(storage + inflow))
            duals.append(self.highs.getSolution().row_dual[: self.size])
        slopes = np.mean(duals, axis=0)
        return statistics.fmean(costs) - float(slopes @ storage), slopes

    def add_cut(self, intercept: float, slopes: Vector) -> None:
        columns = np.arange(self.size + 1, dtype=np.int32)
        entries = np.append(-slopes, 1.0)
        self.highs.addRow(intercept, math.inf, len(columns), columns, entries)


def train(case: Case, iterations: int, seed: int) -> Training:
    rng = random.Random(seed)
    units = choose_units(case)
    stages = [Stage(case, stage, units) for stage in range(len(case.openings))]
    initial = np.array([case.regions[at].storage_initial for at in case.reservoirs])
    initial /= units.energy
    for _ in range(iterations):
        storages = [initial]
        for stage in stages[:-1]:
            inflow = stage.openings[rng.randrange(len(stage.openings))]
            stage.solve(storages[-1] + inflow)
            storages.append(stage.stored())
        for at in reversed(range(1, len(stages))):
            stages[at - 1].add_cut(*stages[at].cut(storages[at]))
    bound = stages[0].solve(initial + stages[0].openings[0])
    return Training(
        lower_bound=bound * units.energy * units.price,
        solves=sum(stage.solves for stage in stages),
        seconds=sum(stage.seconds for stage in stages),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("openings", type=Path)
    parser.add_argument("--iterations", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    training = train(read_case(args.case, args.openings), args.iterations, args.seed)
    print(json.dumps(asdict(training)))


if __name__ == "__main__":
    main()
