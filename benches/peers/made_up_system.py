"""Writes a made-up power system of any size, as case.toml and openings.csv.

    python benches/peers/made_up_system.py 40 folder

Regions of unequal size lie at random in a square. Each has a reservoir, plants and
deficit tiers, and limited links to a few neighbours. Water meets about 70% of demand in
an average year, but some regions have far more than they can use, and others little.
Near regions share their seasons and their droughts.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse.csgraph import minimum_spanning_tree

Array = NDArray[np.float64]

STAGES = 12
OPENINGS = 20
TIERS = [(0.05, 1000), (0.05, 2500), (0.1, 5000), (0.8, 6000)]


def seasons(swing: Array, peak: Array) -> Array:
    """Factors by stage and region, with mean 1, that are highest in the month `peak`."""
    months = np.arange(STAGES)[:, None]
    return np.asarray(1 + swing * np.cos(2 * np.pi * (months - peak) / 12))


def region_lines(
    rng: Generator, name: str, demands: Array, mean_inflow: float
) -> list[str]:
    demand = demands.mean()
    storage = mean_inflow * rng.uniform(1, 6)
    lines = [
        "[[region]]",
        f'name = "{name}"',
        f"demand = {json.dumps(demands.round(1).tolist())}",
        f"storage_max = {storage:.1f}",
        f"storage_initial = {storage * rng.uniform(0.2, 0.5):.1f}",
        f"hydro_max = {mean_inflow * rng.uniform(1.3, 1.8):.1f}",
        "spill_cost = 0.001",
        "deficit = [",
        *(f"  {{ depth = {depth}, cost = {cost} }}," for depth, cost in TIERS),
        "]",
        "thermal = [",
    ]
    count = rng.integers(4, 13)
    capacity = max(demand - mean_inflow, 0) + demand * rng.uniform(0.05, 0.25)
    sizes = capacity * rng.dirichlet(np.full(count, 3.0))
    for size, cost in zip(sizes, rng.lognormal(np.log(150), 0.8, count)):
        least = 0.3 * size if cost < 80 else 0
        lines.append(f"  {{ min = {least:.1f}, max = {size:.1f}, cost = {cost:.2f} }},")
    return [*lines, "]", ""]


def neighbours(distances: Array) -> list[tuple[int, int]]:
    """The shortest connected network, and each region joined to its two nearest."""
    pairs = list(zip(*minimum_spanning_tree(distances).nonzero()))
    for region, row in enumerate(distances):
        pairs += [(region, other) for other in np.argsort(row)[1:3]]
    return sorted({(int(min(pair)), int(max(pair))) for pair in pairs})


def link_lines(
    rng: Generator, names: list[str], sizes: Array, distances: Array
) -> list[str]:
    lines = []
    for pair in neighbours(distances):
        capacity = min(sizes[end] for end in pair) * rng.uniform(0.1, 0.4)
        cost = rng.uniform(0.5, 2)
        for source, target in (pair, pair[::-1]):
            lines += [
                "[[link]]",
                f'from = "{names[source]}"',
                f'to = "{names[target]}"',
                f"max = {capacity:.1f}",
                f"cost = {cost:.2f}",
                "",
            ]
    return lines


def opening_lines(rng: Generator, means: Array, distances: Array) -> list[str]:
    """Lognormal inflows about `means`, which stage 0 has exactly."""
    count = len(distances)
    mixing = np.linalg.cholesky(0.3 + 0.6 * np.exp(-3 * distances) + np.eye(count) / 10)
    spread = rng.uniform(0.25, 0.5, count)
    lines = []
    for stage, mean in enumerate(means):
        noise = rng.standard_normal((OPENINGS, count)) @ mixing.T
        openings = mean * np.exp(spread * noise - spread**2 / 2) if stage else [mean]
        for inflows in openings:
            lines.append(",".join([str(stage), *(f"{a:.2f}" for a in inflows)]))
    return lines


def write_system(reservoirs: int, seed: int, folder: Path) -> tuple[Path, Path]:
    """Returns the paths of the case and of its openings."""
    rng = np.random.default_rng(seed)
    names = [f"R{region + 1}" for region in range(reservoirs)]
    places = rng.random((reservoirs, 2))
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    sizes = rng.lognormal(np.log(2000), 0.7, reservoirs)
    demands = sizes * seasons(
        rng.uniform(0.03, 0.15, reservoirs), rng.uniform(0, 12, reservoirs)
    )
    water = sizes * rng.uniform(0.2, 1.4, reservoirs)
    water *= 0.7 * sizes.sum() / water.sum()
    means = water * seasons(rng.uniform(0.3, 0.7, reservoirs), 1 + 4 * places[:, 1])

    case_lines = ["format = 1", "discount = 0.99", "surplus = false", ""]
    for name, demand, mean_inflow in zip(names, demands.T, water):
        case_lines += region_lines(rng, name, demand, mean_inflow)
    case_lines += link_lines(rng, names, sizes, distances)
    rows = [",".join(["stage", *names]), *opening_lines(rng, means, distances), ""]

    folder.mkdir(parents=True, exist_ok=True)
    case, openings = folder / "case.toml", folder / "openings.csv"
    case.write_text("\n".join(case_lines))
    openings.write_text("\n".join(rows))
    return case, openings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reservoirs", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if args.reservoirs < 1:
        parser.error("a system needs at least one reservoir")
    write_system(args.reservoirs, args.seed, args.folder)


if __name__ == "__main__":
    main()
