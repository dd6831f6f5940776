"""Naming, grouping, comparing and summing up result rows."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from satvis.results.rows import CaseFigures, CaseKeys, Extent, RunKeys
from satvis.values.orbit import numbered

FEWEST_PASSES = 5
_STAGE_START = re.compile(r" from \d{4}-\d\d-\d\d(T\d\d:\d\d)?$")

Item = TypeVar("Item")
Key = TypeVar("Key")
Case = tuple[str, int | None, str, float]


def can_judge(row: CaseFigures) -> bool:
    return row["passes"] >= FEWEST_PASSES and bool(row["analytic_s"])


def run_keys(row: RunKeys) -> RunKeys:
    """The leading keys alone."""
    return {
        "scenario": row["scenario"],
        "satellite": row["satellite"],
        "catalog_id": row["catalog_id"],
        "station": row["station"],
        "min_elevation_deg": row["min_elevation_deg"],
    }


def orbit_of(row: CaseKeys) -> tuple[str, int | None]:
    """Equal for all rows of one orbit."""
    return row["satellite"], row["catalog_id"]


def case_of(row: CaseKeys) -> Case:
    """Equal for all rows of one case."""
    return *orbit_of(row), row["station"], row["min_elevation_deg"]


def case_name(row: CaseKeys, several_orbits: bool) -> str:
    where = f"{row['station']}, θ = {row['min_elevation_deg']:g}°"
    name, catalog_id = whole_orbit_of(row)
    if name != row["satellite"] and "altitude_km" in row:
        where = f"{where}, flying at {dict(row)['altitude_km']:,.0f} km"
    return f"{numbered(name, catalog_id)} over {where}" if several_orbits else where


def whole_orbit_of(row: CaseKeys) -> tuple[str, int | None]:
    """Equal for all rows of one orbit, also where it is cut into stages."""
    return whole_name_of(row["satellite"]), row["catalog_id"]


def whole_name_of(name: str) -> str:
    return _STAGE_START.sub("", name)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Items by their key, in order of first appearance."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def present(values: Iterable[Item | None]) -> list[Item]:
    """The values that exist."""
    return [value for value in values if value is not None]


def extent(values: Iterable[float | None]) -> Extent:
    found = present(values)
    return (min(found), max(found)) if found else None


def difference(model: float | None, simulated: float | None) -> float | None:
    """Positive where a model promises more than the simulation gives."""
    return None if model is None or simulated is None else model - simulated


def error_pct(model: float | None, simulated: float | None) -> float | None:
    if model is None or not simulated:
        return None
    return 100 * (model - simulated) / simulated


def nan_to_none(value: float) -> float | None:
    """Return a figure as a row holds it: one that does not exist is None."""
    return None if math.isnan(value) else float(value)
