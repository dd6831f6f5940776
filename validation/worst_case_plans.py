"""Seeded plans for the worst case, half of them awkward, and the launches within their ranges."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sgp4.io import fix_checksum

import satvis
from satvis.dynamics.designed import repeating

ORDINARY = "circle", "ellipse", "drag", "mask", "rates", "near repeat", "MEO", "everything"
AWKWARD = "through a cycle", "narrow view", "edge of reach", "drifting", "element set", "fleet"
_DAYS = 30, 90, 180, 365
# By how much a simulated mission may be worse than the worst case.
SAFE_PCT = {
    "longest_gap_s": 1,
    "contact_s_per_day": 1,
    "data_mbit_per_day": 1,
    "worst_24h_s": 3,
    "worst_24h_mbit": 3,
    "peak_storage_mbit": 3,
    "first_contact_s": 1,
    "worst_24h_passes": 3,
}
_LOSSES = "missed_passes", "outage_s"
MORE_IS_WORSE = "longest_gap_s", "peak_storage_mbit", "first_contact_s"
_CYCLES = "15/1", "14/1", "29/2", "31/2", "44/3", "46/3", "59/4"
_MEO_CYCLES = "2/1", "5/1", "17/10", "7/2"


class Plan(NamedTuple):
    kind: str
    keys: dict
    # Of an element set, the arguments of `written_tle`.
    tle: dict | None = None


def plan(seed: int, folder: Path, has_losses: bool = False) -> Plan:
    """Odd seeds give the awkward kinds. The store is loaded to 30 to 90% of what can be sent."""
    rng = np.random.default_rng(seed)
    kinds = AWKWARD if seed % 2 else ORDINARY
    kind = kinds[seed // 2 % len(kinds)]
    made = (
        _awkward(kind, rng, folder) if seed % 2 else Plan(kind, _ordinary(kind, rng, folder, seed))
    )
    days = min(made.keys["mission_days"], 20)
    sent_mbit = simulated(plain(made.keys) | {"days": days}, ["data_mbit_per_day"])
    load = rng.choice([0.3, 0.7, 0.9])
    made.keys["generation_rate_mbit_s"] = max(load * sent_mbit["data_mbit_per_day"] / 86400, 1e-3)
    if has_losses:
        losses = {"missed_passes": int(rng.integers(0, 4))}
        if rng.random() < 0.3 or not losses["missed_passes"]:
            losses["outage_s"] = float(rng.choice([600, 6 * 3600, 86_400, 2 * 86_400]))
        made.keys["uncertainty"] |= losses
        made.keys["acquisition_s"] = float(rng.choice([0, 0, 20, 60]))
        made.keys["mission_days"] = min(made.keys["mission_days"], 180)
    return made


def plain(keys: dict) -> dict:
    """Give the keys of a plan's own launch, with the mission as its window."""
    kept = {key: value for key, value in keys.items() if key not in ("uncertainty", "mission_days")}
    losses = {key: value for key, value in keys["uncertainty"].items() if key in _LOSSES}
    return kept | {"days": keys["mission_days"], "uncertainty": losses}


def unmet(figures: Iterable[str]) -> list[dict]:
    """Give checks that no plan meets, so that each shows its figure and its counterexample."""
    return [
        {"quantity": figure} | ({"at_most": -1} if figure in MORE_IS_WORSE else {"at_least": 1e12})
        for figure in figures
    ]


def figures_of(checks: list[dict]) -> dict:
    return {c["quantity"]: None if c["rows_without_value"] else c["worst"] for c in checks}


def simulated(keys: dict, figures: Iterable[str]) -> dict:
    """Give the figures of the worst satellite. Time after a re-entry is time with no contact."""
    return figures_of(
        satvis.check(satvis.load_scenario(**keys | {"checks": unmet(figures)})).checks
    )


def worse_pct(figure: str, value: float | None, claimed: float | None) -> float:
    """Say how much worse a value is than a claim. A store with no peak is the worst of all."""
    if claimed is None or value is None:
        return 0.0 if claimed is value else 100.0 if value is None else -100.0
    # A figure of zero is compared as if it were 1.
    return 100 * (value - claimed if figure in MORE_IS_WORSE else claimed - value) / max(claimed, 1)


def written_tle(path: Path, **elements: float) -> Path:
    """Write an element set at the default epoch. It takes an altitude for its mean motion."""
    rev_day = 86400 / math.tau * math.sqrt(398_600.8 / (6378.135 + elements["altitude_km"]) ** 3)
    mantissa, exponent = f"{elements['bstar']:.4e}".split("e")
    bstar = f"{mantissa.replace('.', '')}{int(exponent) + 1:+d}"
    angles = (f"{elements[key] % 360:8.4f}" for key in ("node_deg", "perigee_deg", "anomaly_deg"))
    first = f"1 90001U 26001A   26001.00000000  .00000000  00000-0  {bstar} 0    0"
    second = "2 90001 {:8.4f} {} {:07d} {} {} {:11.8f}    0".format(
        elements["inclination_deg"],
        next(angles),
        round(elements["eccentricity"] * 1e7),
        *angles,
        rev_day,
    )
    path.write_text(f"{fix_checksum(first)}\n{fix_checksum(second)}\n")
    return path


def _awkward(kind: str, rng: np.random.Generator, folder: Path) -> Plan:
    inclination_deg = float(rng.choice([rng.uniform(40, 85), rng.uniform(96.5, 99)]))
    orbit = {"altitude_km": rng.uniform(480, 900), "inclination_deg": inclination_deg}
    ranges = {"altitude_km": round(rng.uniform(2, 20), 1)} if rng.random() < 0.6 else {}
    if rng.random() < 0.3:
        ranges["inclination_deg"] = round(rng.uniform(0.05, 0.3), 2)
    keys = {"mission_days": int(rng.choice(_DAYS)), "days": 1, "data_rate_mbit_s": 100}
    keys |= {"min_elevation_deg": float(rng.choice([5, 10, 20])), "uncertainty": ranges}
    keys["stations"] = [_station(rng, 40) for _ in range(rng.integers(1, 3))]
    if kind == "through a cycle":
        cycle_km = repeating(rng.choice(["15/1", "15/1", "31/2"]), inclination_deg, 0).altitude_km
        orbit["altitude_km"] = cycle_km + rng.uniform(0, 15)
        keys |= {"ballistic_coefficient_kg_m2": round(rng.uniform(40, 150))}
        keys |= {"solar_flux": "mean"} if rng.random() < 0.5 else {}
        keys |= {"min_elevation_deg": rng.uniform(20, 35), "stations": [_station(rng, 20)]}
    elif kind == "narrow view":
        keys |= {"min_elevation_deg": rng.uniform(35, 65), "stations": [_station(rng, 10)]}
    elif kind == "edge of reach":
        orbit["eccentricity"] = float(rng.choice([0.001, 0.002, 0.005, 0.01]))
        reach_deg = math.degrees(satvis.beta_rad(orbit["altitude_km"], keys["min_elevation_deg"]))
        inside_deg = rng.uniform(0, 1.5)
        # Beside a nearly equatorial orbit, beside an inclined one, or at a pole.
        tilt_deg = float(
            rng.choice([rng.uniform(0, 3), rng.uniform(30, 60), 90 - reach_deg + inside_deg])
        )
        orbit["inclination_deg"] = tilt_deg
        keys["stations"] = [
            _station(rng, 0) | {"latitude_deg": min(tilt_deg + reach_deg - inside_deg, 90)}
        ]
    elif kind == "drifting":
        orbit = {"altitude_km": 35_786 + rng.uniform(-60, 60), "inclination_deg": rng.uniform(0, 8)}
        keys["node_longitude_deg"] = keys["stations"][0]["longitude_deg"]
        ranges["altitude_km"] = round(rng.uniform(5, 50))
    elif kind == "element set":
        tle = orbit | {"altitude_km": rng.uniform(450, 650), "bstar": 10 ** rng.uniform(-4, -2.3)}
        tle |= {"eccentricity": rng.uniform(0, 0.002), "node_deg": 0, "perigee_deg": 0}
        tle["anomaly_deg"] = 0
        return Plan(kind, keys | {"elements": written_tle(folder / "plan.tle", **tle)}, tle)
    else:
        keys |= {"walker": str(rng.choice(["2/1/0", "3/3/1", "4/2/1", "6/3/1"])), "antennas": 1}
        keys |= {"setup_s": float(rng.choice([0, 60])), "mission_days": int(rng.choice(_DAYS[:2]))}
    return Plan(kind, keys | orbit)


def _ordinary(kind: str, rng: np.random.Generator, folder: Path, seed: int) -> dict:
    def has(feature: str, chance: float = 0.4) -> bool:
        return kind == feature or (kind == "everything" and rng.random() < chance)

    altitude_km = rng.uniform(420, 820)
    inclination_deg = rng.choice([rng.uniform(20, 85), rng.uniform(96.5, 99)])
    keys = {"mission_days": int(rng.choice([*_DAYS, 730])), "days": 1}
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
    return keys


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
