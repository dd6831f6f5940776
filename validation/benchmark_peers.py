"""The fast engine against other pass finders, on one thread. Needs the `benchmark` extra."""

import os

# Before numpy loads.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import peers
from common import compare, edges_by_link, finish, laid_out, parser, print_table, simulate
from workload import MIN_ELEVATION_DEG, STATION_FLAGS, STATIONS, run_satvis, walker_tles, write_tles

import satvis
from satvis.arrays import Floats
from satvis.reporting.pass_list import passes_csv
from satvis.scenario import Scenario

# Each peer, its runs, and the least speed-up wanted over it.
PEERS = {
    "sgp4-predict": (peers.sgp4_predict, 5, 3),
    "Skyfield find_events": (peers.skyfield_find_events, 1, 50),
    "brahe": (peers.brahe, 1, 1),
}
WHOLE_COMMAND_SPEEDUP = 2
# Tools differ on passes cut by the window, so only those well inside it are compared.
MARGIN_S = 900


def best_of(runs: int, work: Callable[[], Any]) -> tuple[float, Any]:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def run_peer(peer: Callable[..., peers.Found], tles: peers.Tles, scenario: Scenario) -> Floats:
    return np.array(list(peer(tles, scenario.start_s, scenario.end_s)))


def load(path: Path) -> Scenario:
    return satvis.load_scenario(
        elements=path, stations=STATIONS, min_elevation_deg=MIN_ELEVATION_DEG, days=7
    )


def finding(folder: Path) -> list[str]:
    tles = walker_tles(100, 10)
    scenario = load(write_tles(folder / "100.tle", tles))
    reference = simulate(replace(scenario, engine="skyfield"))
    inside = (reference.rise_s > scenario.start_s + MARGIN_S) & (
        reference.set_s < scenario.end_s - MARGIN_S
    )
    truth = edges_by_link(scenario, reference[inside])
    print(
        f"100 satellites x 10 stations x 7 days: {len(reference):,} passes, {len(truth):,} "
        "compared\n"
    )

    ours_s, passes = best_of(15, lambda: simulate(scenario))
    missed, _, worst_s = compare(truth, edges_by_link(scenario, passes))
    rows = [("satvis, fast engine", ours_s, 1.0, missed, worst_s)]
    failures = ["the fast engine missed passes"] * bool(missed)
    for name, (peer, runs, wanted) in PEERS.items():
        seconds, found = best_of(runs, partial(run_peer, peer, tles, scenario))
        missed, _, worst_s = compare(truth, laid_out(scenario, found[:, 0], found[:, 1:]))
        rows.append((name, seconds, seconds / ours_s, missed, worst_s))
        failures += [f"{wanted} times as fast as {name}"] * (seconds < wanted * ours_s)
    print_table(("tool", "seconds", "times satvis's", "missed", "worst edge s"), rows)
    return failures


def whole_command(folder: Path) -> list[str]:
    tles = walker_tles(1000, 25)
    path = write_tles(folder / "1000.tle", tles)
    scenario = load(path)
    flags = "--elements", path, *STATION_FLAGS, "--min-elevation", MIN_ELEVATION_DEG, "--days", 7
    ours_s = min(
        run_satvis("passes", *flags, "--format", "csv", out=folder / "out.csv").seconds
        for _ in range(3)
    )
    peer_s, _ = best_of(2, partial(run_peer, peers.sgp4_predict, tles, scenario))
    find_s, passes = best_of(2, lambda: simulate(scenario))
    write_s, _ = best_of(2, lambda: sum(map(len, passes_csv(scenario, [passes]))))
    print(f"1,000 satellites x 10 stations x 7 days: {len(passes):,} passes\n")
    times_s = {
        "satvis passes, whole command, to CSV": ours_s,
        "of which finding": find_s,
        "of which formatting": write_s,
        "sgp4-predict, bare loop": peer_s,
    }
    print_table(
        ("work", "seconds", "times satvis's"), [(k, s, s / ours_s) for k, s in times_s.items()]
    )
    slow = peer_s < WHOLE_COMMAND_SPEEDUP * ours_s
    return ["the whole command's speed-up"] * slow + ["writing costs more than finding"] * (
        write_s > find_s
    )


def main() -> None:
    parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        finish(finding(Path(folder)) + whole_command(Path(folder)), len(PEERS))


if __name__ == "__main__":
    main()
