"""The schedule beside the optimum of whole passes, which the solver HiGHS finds.

The schedule may join a pass late, and so can beat that optimum. It must also be fair, which the
optimum is not. Needs the `benchmark` extra.
"""

import warnings
from collections.abc import Iterator

import highspy
import numpy as np
from common import finish, parser, print_table, simulate

import satvis
from satvis.base.arrays import Floats, Ints
from satvis.values.scenario import Scenario

LEAST_TOTAL = 0.95
LEAST_SHARE = 0.7
SOLVER_LIMIT_S = 20.0
# The method was developed on the seeds below this one.
FIRST_SEED = 2000
SVALBARD = "78.23,15.41"
NETWORK = [SVALBARD, "67.86,20.96", "-72.01,2.53"]
POLAR = {"altitude_km": 550, "inclination_deg": 97.6}
LAUNCH = [POLAR | {"name": f"S{k}", "phase_deg": k / 2} for k in range(8)]
IRIDIUM = {"altitude_km": 780, "inclination_deg": 86.4, "walker": "66/6/2", "star": True}
GALILEO = {"altitude_km": 23_222, "inclination_deg": 56, "walker": "24/3/1"}
FLEETS = {
    "8 of one launch, Svalbard": {"orbits": LAUNCH, "stations": SVALBARD},
    "Walker 24/6/1, Svalbard": POLAR | {"walker": "24/6/1", "stations": SVALBARD},
    "Iridium, Svalbard": IRIDIUM | {"stations": SVALBARD},
    "Galileo, Redu": GALILEO | {"stations": "50.0,5.15"},
    "8 of one launch, 3 x 2 antennas": {"orbits": LAUNCH, "stations": NETWORK, "antennas": 2},
    "Walker 24/6/1, 3 x 2 antennas": POLAR
    | {"walker": "24/6/1", "stations": NETWORK, "antennas": 2},
    "Iridium, 3 x 2 antennas": IRIDIUM | {"stations": NETWORK, "antennas": 2},
    "Galileo, 3 x 2 antennas": GALILEO | {"stations": NETWORK, "antennas": 2},
}


def random_fleet(seed: int) -> dict:
    """Draw a fleet whose satellites are alike: they are steep enough to pass every station."""
    rng = np.random.default_rng(seed)
    planes = int(rng.integers(1, 7))
    orbit = {
        "altitude_km": float(rng.choice([rng.uniform(450, 1400), rng.uniform(6000, 22_000)])),
        "inclination_deg": rng.uniform(65, 100),
    }
    fleet = orbit | {"walker": f"{planes * rng.integers(3, 8)}/{planes}/0"}
    if seed % 3 == 0:
        # A train from one launch, anywhere from just released to well spread.
        apart_deg = 10 ** rng.uniform(-1.5, 1.2)
        train = [orbit | {"name": f"S{k}", "phase_deg": k * apart_deg} for k in range(planes + 2)]
        fleet = {"orbits": train}
    return fleet | {
        "stations": [
            {
                "latitude_deg": rng.uniform(30, 80),
                "longitude_deg": rng.uniform(-60, 60),
                "antennas": int(rng.integers(1, 3)),
            }
            for _ in range(rng.integers(1, 4))
        ],
        "setup_s": float(rng.choice([0, 30, 120])),
    }


def overlapping(owner: Ints, start_s: Floats, end_s: Floats) -> Iterator[tuple[int, Ints]]:
    """Give, at each start, the spans of the same owner that are then under way."""
    for satellite, time_s in zip(owner, start_s, strict=True):
        yield (
            satellite,
            np.flatnonzero((owner == satellite) & (start_s <= time_s) & (time_s < end_s)),
        )


def optimum_s(scenario: Scenario) -> float:
    """Solve for the most contact time. Where the solver runs out of time, give its upper bound."""
    passes = simulate(scenario)
    count = len(passes.rise_s)
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("time_limit", SOLVER_LIMIT_S)
    every = np.arange(count)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsIntegrality(count, every, np.ones(count, np.uint8))
    solver.changeColsCost(count, every, -passes.duration_s)
    setup_s = np.array([station.setup_s for station in scenario.stations])[passes.station]
    for station, rivals in overlapping(passes.station, passes.rise_s, passes.set_s + setup_s):
        solver.addRow(0, scenario.stations[station].antennas, len(rivals), rivals, rivals * 0 + 1)
    for _, rivals in overlapping(passes.satellite, passes.rise_s, passes.set_s):
        solver.addRow(0, 1, len(rivals), rivals, rivals * 0 + 1)
    solver.run()
    return -solver.getInfo().mip_dual_bound


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--random", type=int, default=40, help="seeded fleets")
    arguments.add_argument("--first-seed", type=int, default=FIRST_SEED)
    args = arguments.parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    seeds = range(args.first_seed, args.first_seed + args.random)
    seeded = {f"seed {seed}": random_fleet(seed) for seed in seeds}
    usual = {"antennas": 1, "setup_s": 60, "min_elevation_deg": 5, "days": 3, "engine": "fast"}
    ratios = {}
    for name, keys in (FLEETS | seeded).items():
        scenario = satvis.load_scenario(**usual | keys)
        rows = satvis.contacts(scenario).network
        served_s = np.array([row["contact_s_per_day"] for row in rows]) * usual["days"]
        best_s = optimum_s(scenario)
        ratios[name] = float(served_s.sum() / best_s), float(served_s.min() * len(rows) / best_s)
    table = [(name, *ratios[name]) for name in FLEETS]
    if seeded:
        least = np.min([ratios[name] for name in seeded], axis=0).tolist()
        table.append((f"the least of {len(seeded)} seeded fleets", *least))
    print_table(("fleet", "total / optimum", "least served / even share"), table)
    failures = [
        f"{name} has {total:.3f} of the optimum, and {share:.3f} of an even share"
        for name, (total, share) in ratios.items()
        if total < LEAST_TOTAL or share < LEAST_SHARE
    ]
    finish(failures, len(ratios))


if __name__ == "__main__":
    main()
