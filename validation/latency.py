"""The schedule for latency, beside the default and beside a plain oldest-first rule."""

import warnings

import numpy as np
from common import finish, parser, print_table, simulate

import satvis
from satvis.values.scenario import Scenario

MOST_OF_PLAIN = 1.1
# The method was developed on the seeds below this one.
FIRST_SEED = 4000
STEP_S = 5
SITES = "78.23,15.41", "-72.01,2.53", "67.86,20.96", "64.8,-147.7"


def random_fleet(seed: int) -> dict:
    """Draw a polar fleet that makes 15 to 50% of what its antennas could carry."""
    rng = np.random.default_rng(seed)
    planes = int(rng.integers(1, 4))
    keys = {
        "altitude_km": rng.uniform(480, 800),
        "inclination_deg": rng.uniform(85, 99),
        "walker": f"{planes * rng.integers(6, 13)}/{planes}/0",
        "stations": list(SITES[: rng.integers(1, 4)]),
        "antennas": int(rng.integers(1, 3)),
        "setup_s": float(rng.choice([30, 60, 120])),
        "min_elevation_deg": 5,
        "data_rate_mbit_s": 150,
        "days": 4,
    }
    carried = [row["data_mbit_per_day"] for row in network(keys)]
    return keys | {"generation_rate_mbit_s": rng.uniform(0.15, 0.5) * min(carried) / 86_400}


def network(keys: dict) -> list[dict]:
    return satvis.contacts(satvis.load_scenario(**keys)).network


def latency_s(keys: dict) -> float:
    return max(row["max_latency_s"] or np.inf for row in network(keys))


def plain_latency_s(scenario: Scenario) -> float:
    """Step through time. A free antenna takes the fullest store, until it is empty or sets."""
    passes = simulate(scenario)
    stored_mbit = np.zeros(len(scenario.satellites))
    antennas = [k for k, station in enumerate(scenario.stations) for _ in range(station.antennas)]
    serving = dict.fromkeys(range(len(antennas)))
    ready_s = dict.fromkeys(serving, 0.0)
    peak_mbit = 0.0
    for now_s in np.arange(scenario.start_s, scenario.end_s, STEP_S):
        up = (passes.rise_s <= now_s) & (now_s + STEP_S <= passes.set_s)
        for antenna, station in enumerate(antennas):
            in_view = set(passes.satellite[up & (passes.station == station)].tolist())
            satellite = serving[antenna]
            if satellite is not None and (satellite not in in_view or not stored_mbit[satellite]):
                serving[antenna] = None
                ready_s[antenna] = now_s + scenario.stations[station].setup_s
            waiting = in_view - set(serving.values())
            if serving[antenna] is None and now_s >= ready_s[antenna] and waiting:
                serving[antenna] = max(waiting, key=stored_mbit.__getitem__)
        stored_mbit += scenario.generation_rate_mbit_s * STEP_S
        for satellite in set(serving.values()) - {None}:
            sent_mbit = scenario.data_rate_mbit_s * STEP_S
            stored_mbit[satellite] = max(stored_mbit[satellite] - sent_mbit, 0)
        peak_mbit = max(peak_mbit, stored_mbit.max())
    return float(peak_mbit / scenario.generation_rate_mbit_s)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--fleets", type=int, default=40)
    arguments.add_argument("--first-seed", type=int, default=FIRST_SEED)
    args = arguments.parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    rows, failures = [], []
    for seed in range(args.first_seed, args.first_seed + args.fleets):
        keys = random_fleet(seed)
        ours_s = latency_s(keys | {"schedule_for": "latency"})
        of_default = ours_s / latency_s(keys)
        of_plain = ours_s / plain_latency_s(satvis.load_scenario(**keys))
        rows.append((seed, keys["walker"], ours_s, of_default, of_plain))
        failures += [f"fleet {seed} is worse than the default"] * (of_default > 1)
        failures += [f"fleet {seed} is too far behind the plain rule"] * (of_plain > MOST_OF_PLAIN)
    print_table(("seed", "Walker", "latency s", "of the default", "of the plain rule"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
