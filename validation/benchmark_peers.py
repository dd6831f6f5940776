"""The fast engine against other pass finders, on one thread. Needs the `benchmark` extra."""

import os

# Before numpy loads.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import peers
from common import compare, edges_by_link, finish, laid_out, parser, print_table, simulate
from timing import Ratio, alternating
from workload import MIN_ELEVATION_DEG, STATION_FLAGS, STATIONS, run_satvis, walker_tles, write_tles

import satvis
from satvis.base.arrays import Floats
from satvis.values.scenario import Scenario

# Each peer, its rounds, and the least speed-up wanted over it.
PEERS = {
    "sgp4-predict": (peers.sgp4_predict, 11, 5),
    "Skyfield find_events": (peers.skyfield_find_events, 3, 50),
    "brahe": (peers.brahe, 3, 1),
}
WHOLE_COMMAND_SPEEDUP = 3
# Tools differ on passes cut by the window, so only those well inside it are compared.
MARGIN_S = 900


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

    missed, _, worst_s = compare(truth, edges_by_link(scenario, simulate(scenario)))
    rows = [("satvis, fast engine", None, 1, missed, worst_s)]
    failures = ["the fast engine missed passes"] if missed else []
    for name, (peer, rounds, wanted) in PEERS.items():
        runs: list[Floats] = []
        theirs = partial(lambda peer, runs: runs.append(run_peer(peer, tles, scenario)), peer, runs)
        ours_s, theirs_s = alternating(rounds, lambda: simulate(scenario), theirs)
        missed, _, worst_s = compare(truth, laid_out(scenario, runs[0][:, 0], runs[0][:, 1:]))
        ratio = Ratio.of(theirs_s, ours_s)
        rows.append((name, float(np.median(theirs_s)), ratio, missed, worst_s))
        failures += [f"{wanted} times as fast as {name}"] if ratio.median < wanted else []
    rows[0] = (rows[0][0], float(np.median(ours_s)), *rows[0][2:])
    print_table(("tool", "seconds", "times satvis's", "missed", "worst edge s"), rows)
    return failures


def whole_command(folder: Path) -> list[str]:
    tles = walker_tles(1000, 25)
    path = write_tles(folder / "1000.tle", tles)
    scenario = load(path)
    flags = "--elements", path, *STATION_FLAGS, "--min-elevation", MIN_ELEVATION_DEG, "--days", 7
    ours_s, theirs_s = alternating(
        5,
        lambda: run_satvis(
            "passes", *flags, "--workers", 1, "--format", "csv", out=folder / "out.csv"
        ),
        lambda: run_peer(peers.sgp4_predict, tles, scenario),
    )
    ratio = Ratio.of(theirs_s, ours_s)
    headers = "1,000 satellites: satvis passes to CSV, s", "sgp4-predict's bare loop, s", "ratio"
    print_table(headers, [(float(np.median(ours_s)), float(np.median(theirs_s)), ratio)])
    return ["the whole command's speed-up"] if ratio.median < WHOLE_COMMAND_SPEEDUP else []


def main() -> None:
    parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        finish(finding(Path(folder)) + whole_command(Path(folder)), len(PEERS))


if __name__ == "__main__":
    main()
