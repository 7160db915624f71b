"""Trains a case in cobre, on one thread, and prints its bound, solves and time as JSON.

    pip install cobre-python pyarrow    # in Python 3.12 or later; written for cobre 0.18
    python benches/peers/sddp_cobre.py case.toml openings.csv --iterations 100

A region becomes a bus, and a reservoir a hydro plant that makes 1 MW from 1 m3/s. Every
stage lasts 30 days. The openings are the case's own, given as standardised noise.
The model differs from stochnet's in these ways:

- A deficit tier's size is its share of the mean demand, not of each stage's, and the
  last tier has no limit.
- Surplus, and deficit at a bus without tiers, cannot be forbidden. They get a high cost.
- cobre adds its own penalised slacks, so its linear programs have more columns.
"""

import argparse
import json
import statistics
import tempfile
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import cobre
import pyarrow as pa
import pyarrow.parquet as pq
from hydro_case import Case, Region, Table, read_case

START = date(2001, 1, 1)
DAYS = 30
HOURS = 24 * DAYS
HM3 = HOURS * 3600 / 1e6  # the volume of 1 m3/s over a stage
TINY_COST = 1e-9  # for what is free in the case, as cobre needs costs above 0


def entity(index: int, name: str) -> Table:
    return {"id": index, "name": name, "operational_start_date": str(START)}


def bus(index: int, region: Region) -> Table:
    demand = statistics.fmean(region.demands)
    if not region.tiers or not demand:
        return entity(index, region.name)
    segments: list[Table] = [
        {"depth_mw": tier.depth * demand, "cost": tier.cost} for tier in region.tiers
    ]
    segments[-1]["depth_mw"] = None
    return entity(index, region.name) | {"deficit_segments": segments}


def hydro(index: int, at: int, region: Region) -> Table:
    limits = {
        "min_turbined_m3s": 0,
        "max_turbined_m3s": region.hydro_max,
        "min_generation_mw": 0,
        "max_generation_mw": region.hydro_max,
    }
    return entity(index, region.name) | {
        "reservoir": {
            "min_storage_hm3": 0,
            "max_storage_hm3": region.storage_max * HM3,
        },
        "outflow": {"min_outflow_m3s": 0},
        "generation": {"model": "constant_productivity", **limits},
        "unit_groups": [{"id": 0, "name": "all", "bus_id": at, **limits}],
        "penalties": {"spillage_cost": region.spill_cost},
    }


def thermals(case: Case) -> list[Table]:
    plants = [
        (at, plant) for at, region in enumerate(case.regions) for plant in region.plants
    ]
    return [
        entity(index, f"plant {index}")
        | {
            "bus_id": at,
            "cost_per_mwh": plant.cost,
            "generation": {"min_mw": plant.min, "max_mw": plant.max},
        }
        for index, (at, plant) in enumerate(plants)
    ]


def lines(case: Case) -> list[Table]:
    """A line runs both ways, so it stands for two opposite links of the same cost."""
    found: dict[tuple[int, int, float], Table] = {}
    for link in case.links:
        low, high = sorted((link.source, link.target))
        line = entity(len(found), f"line {len(found)}") | {
            "source_bus_id": low,
            "target_bus_id": high,
            "exchange_cost": link.cost,
            "capacity": {"direct_mw": 0, "reverse_mw": 0},
        }
        capacity = found.setdefault((low, high, link.cost), line)["capacity"]
        capacity["direct_mw" if link.source == low else "reverse_mw"] += link.max
    return list(found.values())


def penalties(case: Case) -> Table:
    """cobre lets most rows be broken at a cost. These costs are too high to be worth it."""
    high = 10 * max(
        source.cost
        for region in case.regions
        for sources in (region.plants, region.tiers)
        for source in sources
    )
    violations = [
        "storage_violation_below",
        "filling_target_violation",
        "turbined_violation_below",
        "outflow_violation_below",
        "outflow_violation_above",
        "generation_violation_below",
        "evaporation_violation",
        "water_withdrawal_violation",
    ]
    return {
        "bus": {
            "deficit_segments": [{"depth_mw": None, "cost": high}],
            "excess_cost": TINY_COST if case.surplus else high,
        },
        "line": {"exchange_cost": TINY_COST},
        "hydro": {
            "spillage_cost": TINY_COST,
            "turbined_cost": TINY_COST,
            "diversion_cost": TINY_COST,
            **{f"{violation}_cost": high for violation in violations},
        },
        "non_controllable_source": {"curtailment_cost": TINY_COST},
    }


def stages(case: Case) -> Table:
    return {
        "policy_graph": {
            "type": "finite_horizon",
            "annual_discount_rate": case.discount ** (-365.25 / DAYS) - 1,
        },
        "stages": [
            {
                "id": stage,
                "start_date": str(START + timedelta(DAYS * stage)),
                "end_date": str(START + timedelta(DAYS * (stage + 1))),
                "blocks": [{"id": 0, "name": "all", "hours": HOURS}],
                "num_openings": len(openings),
            }
            for stage, openings in enumerate(case.openings)
        ],
    }


def config(iterations: int, seed: int) -> Table:
    return {
        "training": {
            "selection": {"method": "sampled", "forward_passes": 1},
            "stopping_rules": [{"type": "iteration_limit", "limit": iterations}],
            "tree_seed": seed,
            "scenario_source": {"seed": seed, "openings": {"source": "file"}},
        },
        "modeling": {"inflow_non_negativity": {"method": "none"}},
        "simulation": {"enabled": False},
    }


def documents(case: Case) -> dict[str, Table]:
    """The JSON files that describe the system, by path."""
    reservoirs = [(i, at, case.regions[at]) for i, at in enumerate(case.reservoirs)]
    productivity = {
        "start_stage_id": 0,
        "model": "constant_productivity",
        "productivity_mw_per_m3s": 1,
    }
    return {
        "stages.json": stages(case),
        "penalties.json": penalties(case),
        "initial_conditions.json": {
            "storage": [
                {"hydro_id": index, "value_hm3": region.storage_initial * HM3}
                for index, _, region in reservoirs
            ],
            "filling_storage": [],
        },
        "system/buses.json": {"buses": [bus(*at) for at in enumerate(case.regions)]},
        "system/lines.json": {"lines": lines(case)},
        "system/thermals.json": {"thermals": thermals(case)},
        "system/hydros.json": {"hydros": [hydro(*each) for each in reservoirs]},
        "system/hydro_production_models.json": {
            "production_models": [
                {
                    "hydro_id": index,
                    "selection_mode": "stage_ranges",
                    "stage_ranges": [productivity],
                }
                for index, _, _ in reservoirs
            ]
        },
    }


def write_parquet(path: Path, rows: list[tuple[Any, ...]], **types: str) -> None:
    columns = [
        pa.array(column, kind) for column, kind in zip(zip(*rows), types.values())
    ]
    pq.write_table(pa.table(columns, names=list(types)), path, compression="none")


def write_scenarios(case: Case, folder: Path) -> None:
    loads, moments, noise = [], [], []
    for stage, openings in enumerate(case.openings):
        for at, region in enumerate(case.regions):
            loads.append((at, stage, region.demand(stage), 0.0))
        for index, inflows in enumerate(zip(*openings)):
            mean, sd = statistics.fmean(inflows), statistics.pstdev(inflows)
            moments.append((index, stage, mean, sd))
            for opening, inflow in enumerate(inflows):
                noise.append((stage, opening, index, (inflow - mean) / (sd or 1)))
    write_parquet(
        folder / "load_seasonal_stats.parquet",
        sorted(loads),
        bus_id="int32",
        stage_id="int32",
        mean_mw="double",
        std_mw="double",
    )
    write_parquet(
        folder / "inflow_seasonal_stats.parquet",
        sorted(moments),
        hydro_id="int32",
        stage_id="int32",
        mean_m3s="double",
        std_m3s="double",
    )
    write_parquet(
        folder / "noise_openings.parquet",
        sorted(noise),
        stage_id="int32",
        opening_index="uint32",
        entity_index="uint32",
        value="double",
    )


def train(case: Case, iterations: int, seed: int) -> Table:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "system").mkdir()
        (folder / "scenarios").mkdir()
        files = documents(case) | {"config.json": config(iterations, seed)}
        for path, document in files.items():
            (folder / path).write_text(json.dumps(document, allow_nan=False))
        write_scenarios(case, folder / "scenarios")
        result = cobre.run.run(folder, output_dir=folder / "output", threads=1)
        metadata = json.loads((folder / "output/training/metadata.json").read_text())
    return {
        "version": cobre.__version__,
        "lower_bound": result["lower_bound"] / HOURS,
        "solves": metadata["solve_stats"]["total_lp_solves"],
        "seconds": metadata["duration_seconds"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("openings", type=Path)
    parser.add_argument("--iterations", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    case = read_case(args.case, args.openings)
    print(json.dumps(train(case, args.iterations, args.seed)))


if __name__ == "__main__":
    main()
