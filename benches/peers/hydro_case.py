"""Reads a case and its openings for the SDDP peers, and refuses what they do not model.

Only `demand` may be a list by stage, and every opening of a stage is equally likely.
"""

import csv
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Table = dict[str, Any]


@dataclass
class Plant:
    min: float
    max: float
    cost: float


@dataclass
class Tier:
    """Unserved load, up to the share `depth` of demand."""

    depth: float
    cost: float


@dataclass
class Region:
    name: str
    demands: list[float]
    storage_max: float
    storage_initial: float
    hydro_max: float
    spill_cost: float
    plants: list[Plant]
    tiers: list[Tier]

    def demand(self, stage: int) -> float:
        return self.demands[stage % len(self.demands)]


@dataclass
class Link:
    """A one-way link. Its ends are positions in the list of regions."""

    source: int
    target: int
    max: float
    cost: float


@dataclass
class Case:
    discount: float
    surplus: bool
    regions: list[Region]
    links: list[Link]
    reservoirs: list[int]
    """The positions of the regions that have an inflow."""
    openings: list[list[list[float]]]
    """Inflows by stage, opening and reservoir."""


def check_keys(table: Table, known: str) -> None:
    if others := sorted(table.keys() - known.split()):
        raise SystemExit(f"the peers do not model the key {', '.join(others)}")


def number(table: Table, key: str, default: float = 0.0) -> float:
    value = table.get(key, default)
    if not isinstance(value, int | float) or not value >= 0:
        raise SystemExit(f"the peers need one number, 0 or more, for {key}: {value}")
    return float(value)


def read_plant(table: Table) -> Plant:
    check_keys(table, "name min max cost")
    return Plant(
        number(table, "min"), number(table, "max", math.inf), number(table, "cost")
    )


def read_tier(table: Table) -> Tier:
    check_keys(table, "depth cost")
    return Tier(number(table, "depth"), number(table, "cost"))


def read_region(table: Table) -> Region:
    check_keys(
        table,
        "name demand storage_max storage_initial hydro_max spill_cost thermal deficit",
    )
    demand = table.get("demand", 0)
    return Region(
        name=table["name"],
        demands=[float(d) for d in (demand if isinstance(demand, list) else [demand])],
        storage_max=number(table, "storage_max"),
        storage_initial=number(table, "storage_initial"),
        hydro_max=number(table, "hydro_max"),
        spill_cost=number(table, "spill_cost"),
        plants=[read_plant(plant) for plant in table.get("thermal", [])],
        tiers=[read_tier(tier) for tier in table.get("deficit", [])],
    )


def position(name: str, regions: list[Region]) -> int:
    names = [region.name for region in regions]
    if name not in names:
        raise SystemExit(f"the case has no region {name}")
    return names.index(name)


def read_link(table: Table, regions: list[Region]) -> Link:
    check_keys(table, "from to max cost")
    return Link(
        position(table["from"], regions),
        position(table["to"], regions),
        number(table, "max", math.inf),
        number(table, "cost"),
    )


def read_openings(path: Path) -> tuple[list[str], list[list[list[float]]]]:
    """The names of the series, and their values by stage and opening."""
    with path.open(newline="") as file:
        rows = csv.DictReader(file)
        series = [name for name in rows.fieldnames or [] if name != "stage"]
        if "probability" in series:
            raise SystemExit("the peers do not model the column probability")
        stages: dict[int, list[list[float]]] = {}
        for row in rows:
            inflows = [float(row[name]) for name in series]
            stages.setdefault(int(row["stage"]), []).append(inflows)
    if sorted(stages) != list(range(len(stages))) or len(stages.get(0, [])) != 1:
        raise SystemExit(f"{path} needs one row for stage 0, and no missing stage")
    return series, [stages[stage] for stage in range(len(stages))]


def read_case(case: Path, openings: Path) -> Case:
    table = tomllib.loads(case.read_text())
    # The openings take the place of history, start and stages.
    check_keys(table, "format discount surplus region link history start stages")
    regions = [read_region(region) for region in table["region"]]
    series, inflows = read_openings(openings)
    for region in regions:
        if (region.storage_max or region.hydro_max) and region.name not in series:
            raise SystemExit(f"{openings} has no column {region.name}")
    return Case(
        discount=number(table, "discount", 1.0),
        surplus=table.get("surplus", True),
        regions=regions,
        links=[read_link(link, regions) for link in table.get("link", [])],
        reservoirs=[position(name, regions) for name in series],
        openings=inflows,
    )
