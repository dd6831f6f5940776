"""Seeded plans for the worst case, and missions drawn from within their ranges."""

from pathlib import Path

import numpy as np

from satvis.dynamics.designed import repeating

KINDS = "circle", "ellipse", "drag", "mask", "rates", "near repeat", "MEO", "everything"
_CYCLES = "15/1", "14/1", "29/2", "31/2", "44/3", "46/3", "59/4"
_MEO_CYCLES = "2/1", "5/1", "17/10", "7/2"


def plan(seed: int, folder: Path) -> tuple[str, dict]:
    """Give the kind of plan, and its scenario keys."""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]

    def has(feature: str, chance: float = 0.4) -> bool:
        return kind == feature or (kind == "everything" and rng.random() < chance)

    altitude_km = rng.uniform(420, 820)
    inclination_deg = rng.choice([rng.uniform(20, 85), rng.uniform(96.5, 99)])
    keys = {"mission_days": int(rng.choice([30, 180, 365, 730])), "days": 1}
    ranges = {}
    if rng.random() < 0.6:
        ranges["altitude_km"] = round(rng.uniform(2, 20), 1)
    if rng.random() < 0.3:
        ranges["inclination_deg"] = round(rng.uniform(0.05, 0.3), 2)
    if has("ellipse"):
        keys["eccentricity"] = e = round(rng.choice([0.002, 0.005, rng.uniform(0.01, 0.05)]), 4)
        altitude_km += 6900 * e
    if rng.random() < 0.25:
        ranges["eccentricity"] = 0.002
    if has("drag", 0.6):
        keys["ballistic_coefficient_kg_m2"] = round(rng.uniform(30, 150))
        altitude_km = min(altitude_km, 650 + 6900 * keys.get("eccentricity", 0))
        if rng.random() < 0.5:
            ranges["ballistic_coefficient_pct"] = 20
    if kind == "near repeat":
        altitude_km = repeating(rng.choice(_CYCLES), inclination_deg, 0).altitude_km
        altitude_km += rng.choice([0, rng.uniform(-1, 1), rng.uniform(-5, 5)])
        if rng.random() < 0.4:
            # It falls through the cycle.
            altitude_km += rng.uniform(3, 25)
            keys["ballistic_coefficient_kg_m2"] = round(rng.uniform(40, 150))
    if kind == "MEO":
        inclination_deg = rng.uniform(0, 65)
        on_cycle_km = repeating(rng.choice(_MEO_CYCLES), inclination_deg, 0).altitude_km
        altitude_km = rng.choice([on_cycle_km, rng.uniform(3000, 23_000)])
    reach_deg = min(inclination_deg, 180 - inclination_deg, 75) + 5
    keys |= {
        "altitude_km": float(altitude_km),
        "inclination_deg": float(inclination_deg),
        "uncertainty": ranges,
        "min_elevation_deg": float(rng.choice([0, 5, 10, 20])),
        "refraction": bool(rng.random() < 0.2),
        "stations": [_station(rng, reach_deg) for _ in range(rng.integers(1, 4))],
    }
    if rng.random() < 0.3:
        keys["min_duration_s"] = int(rng.choice([60, 120, 240]))
    if rng.random() < 0.2:
        keys["min_peak_deg"] = keys["min_elevation_deg"] + 8
    if has("mask"):
        keys["horizon"] = _mask(rng, folder / f"mask-{seed}.csv")
    if has("rates"):
        keys["rate_table"] = _rates(rng, folder / f"rates-{seed}.csv", altitude_km)
    else:
        keys["data_rate_mbit_s"] = 100
    return kind, keys


def _station(rng: np.random.Generator, reach_deg: float) -> dict:
    station = {
        "latitude_deg": round(rng.uniform(-reach_deg, reach_deg), 2),
        "longitude_deg": round(rng.uniform(-180, 180), 2),
        "height_m": round(rng.uniform(0, 1500)),
    }
    return station | ({"min_elevation_deg": 12} if rng.random() < 0.15 else {})


def _mask(rng: np.random.Generator, path: Path) -> Path:
    rows = (f"{azimuth},{rng.uniform(0, 22):.1f}\n" for azimuth in range(0, 360, 30))
    path.write_text("azimuth_deg,elevation_deg\n" + "".join(rows))
    return path


def _rates(rng: np.random.Generator, path: Path, altitude_km: float) -> Path:
    if rng.random() < 0.5:
        text = "elevation_deg,rate_mbit_s\n5,10\n15,25\n30,60\n55,150\n"
    else:
        steps = (1.3, 150), (2, 60), (3.5, 15)
        text = "range_km,rate_mbit_s\n" + "".join(f"{k * altitude_km:.0f},{r}\n" for k, r in steps)
    path.write_text(text)
    return path


def drawn_mission(keys: dict, rng: np.random.Generator) -> dict:
    """Give the keys of one plain scenario from within a plan's ranges, half of them on an end."""

    def within(size: float) -> float:
        return size * float(rng.choice([-1, 1]) if rng.random() < 0.5 else rng.uniform(-1, 1))

    ranges = keys["uncertainty"]
    drawn = {
        key: value for key, value in keys.items() if key not in ("uncertainty", "mission_days")
    }
    drawn["days"] = keys["mission_days"]
    for key in ("altitude_km", "inclination_deg", "eccentricity"):
        drawn[key] = max(keys.get(key, 0) + within(ranges.get(key, 0)), 0)
    for key in ("node_deg", "phase_deg", "argument_of_perigee_deg"):
        drawn[key] = rng.uniform(0, 360)
    if "ballistic_coefficient_kg_m2" in keys:
        spread_pct = ranges.get("ballistic_coefficient_pct", 0)
        drawn["ballistic_coefficient_kg_m2"] *= 1 + within(spread_pct) / 100
        drawn["solar_flux"] = float(rng.choice([70, 215, 215, rng.uniform(70, 215)]))
    return drawn
