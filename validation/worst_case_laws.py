"""The four laws of the worst case, on seeded plans.

Two searches may differ by the error that the worst case states for a figure, and by no more.
"""

import tempfile
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from worst_case_plans import SAFE_PCT, figures_of, plain, plan, simulated, unmet, worse_pct

import satvis
from satvis.checks.evaluate import evaluate

FIRST_SEED = 60_000
SPELLS = "longest_gap_s", "peak_storage_mbit", "worst_24h_s", "worst_24h_mbit"
WANTING = [
    {"quantity": "contact_s_per_day", "at_least": 1},
    {"quantity": "passes_per_day", "at_least": 0.01},
    {"quantity": "grid_coverage_pct", "at_least": 1e-6},
]


def claimed(keys: dict) -> dict:
    """Give the worst case, without the time that its counterexamples would take."""
    scenario = satvis.load_scenario(**keys, checks=unmet(SAFE_PCT))
    return figures_of(evaluate(scenario, outcomes_only=True).checks)


def harsher_plans(keys: dict, rng: np.random.Generator, folder: Path) -> Iterator[tuple]:
    """Give a law, the keys of a harsher plan, and the figures that must be no better in it."""
    ranges = keys["uncertainty"]
    key, more = [("altitude_km", 4), ("inclination_deg", 0.1)][rng.integers(2)]
    yield "2. a wider range", {"uncertainty": ranges | {key: ranges.get(key, 0) + more}}, SAFE_PCT
    yield "2. a longer mission", {"mission_days": keys["mission_days"] * 1.5}, SPELLS
    if "missed_passes" in ranges:
        more = {"missed_passes": ranges["missed_passes"] + 1}
        if more["missed_passes"] > 3 or rng.random() < 0.3:
            more = {"outage_s": ranges.get("outage_s", 0) + 7200}
        yield "more losses", {"uncertainty": ranges | more}, SAFE_PCT
    mask = folder / "ridge.csv"
    mask.write_text(f"azimuth_deg,elevation_deg\n0,0\n90,{keys['min_elevation_deg'] + 9}\n180,0\n")
    restrictions = [
        {"min_elevation_deg": keys["min_elevation_deg"] + 1},
        {"min_duration_s": keys.get("min_duration_s", 0) + 45},
        {"min_peak_deg": keys.get("min_peak_deg", keys["min_elevation_deg"]) + 3},
        *[{"horizon": mask}] * ("horizon" not in keys),
        *[{"stations": keys["stations"][1:]}] * (len(keys["stations"]) > 1),
        *[{"antennas": 1, "setup_s": 30}] * ("antennas" not in keys and keys["mission_days"] < 100),
    ]
    yield "3. a restriction", restrictions[rng.integers(len(restrictions))], SAFE_PCT
    if ranges.get("missed_passes") and "horizon" not in keys and rng.random() < 0.4:
        # Each part of a pass that they split is a contact, so the count of those may grow.
        figures = [figure for figure in SAFE_PCT if figure != "worst_24h_passes"]
        yield "3. towers that split passes", {"horizon": towers(folder / "towers.csv")}, figures


def towers(path: Path) -> Path:
    """Write a mask of six towers, each 24° wide."""
    rows = (f"{a - 13},0\n{a - 12},85\n{a + 12},85\n{a + 13},0\n" for a in range(30, 360, 60))
    path.write_text("azimuth_deg,elevation_deg\n" + "".join(rows))
    return path


def tried(seed: int, has_losses: bool) -> list[tuple[str, str, float]]:
    """Give for each law and figure by how much it is broken, in percent."""
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    rng = np.random.default_rng([seed, 2])
    found = []
    with tempfile.TemporaryDirectory() as folder:
        keys = plan(seed, Path(folder), has_losses).keys
        keys["mission_days"] = min(keys["mission_days"], 180)
        result = satvis.contacts(satvis.load_scenario(**keys))
        worst = {f: result.worst_case[0][f] for f in SAFE_PCT}
        worst["longest_gap_s"] = worst["longest_gap_s"] or 0
        flown = simulated(plain(keys), SAFE_PCT)
        found += [("1. its own launch", f, worse_pct(f, flown[f], worst[f])) for f in SAFE_PCT]
        for law, changes, figures in harsher_plans(keys, rng, Path(folder)):
            harsher = claimed(keys | changes)
            # A backlog is of the mean over a mission, which a longer one can make up.
            figures = [f for f in figures if worst[f] is not None or figures is not SPELLS]
            found += [(law, f, worse_pct(f, worst[f], harsher[f])) for f in figures]
    falls = {
        "altitude_km": rng.uniform(250, 330),
        "inclination_deg": rng.uniform(40, 98),
        "days": 1,
    }
    falls |= {
        "ballistic_coefficient_kg_m2": 50,
        "stations": "40,0",
        "mission_days": 90,
        "grid_deg": 90,
    }
    checks = satvis.check(
        satvis.load_scenario(**falls, checks=[WANTING[seed % len(WANTING)]])
    ).checks
    return [*found, ("4. an early end", "contact_s_per_day", 100.0 * checks[0]["passed"])]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--plans", type=int, default=100)
    arguments.add_argument("--first-seed", type=int, default=FIRST_SEED)
    arguments.add_argument("--workers", type=int, default=2)
    arguments.add_argument("--losses", action="store_true", help="give each plan lost passes")
    args = arguments.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.plans)
    with ProcessPoolExecutor(args.workers) as pool:
        found = [
            (seed, *row)
            for seed, rows in zip(
                seeds, pool.map(partial(tried, has_losses=args.losses), seeds), strict=True
            )
            for row in rows
        ]
    broken = [row for row in found if row[3] > SAFE_PCT[row[2]]]
    rows = [
        (
            law,
            len({row[0] for row in broken if row[1] == law}),
            max(r[3] for r in found if r[1] == law),
        )
        for law in dict.fromkeys(row[1] for row in found)
    ]
    print_table(("law", "plans that break it", "most %"), rows)
    finish(["plan {}, law {}: {} by {:.1f}%".format(*row) for row in broken], len(found))


if __name__ == "__main__":
    main()
