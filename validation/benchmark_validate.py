"""`validate` beside an earlier satvis and `find_passes`, with the fast engine. Linux only."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from timing import Ratio
from workload import run_satvis

STATIONS = [(5, 7.9), (43.6, 1.4), (78.2, 15.4)]
WORK = {
    "Iridium NEXT, 3 stations": ("iridium-NEXT_2026-08-16.tle", STATIONS),
    "Molniya, 1 station": ("molniya_2022-01-22.3le", [(55.8, 37.6)]),
}
ROUNDS = 5
SPEEDUP = 6
MOST_MB, FLAT = 1024, 1.25
# Run in a new process, from the folder of the satvis to be timed.
TIMED = """
import json, sys, time, warnings
import satvis
warnings.simplefilter("ignore")
keys = json.loads(sys.argv[1])
scenario = satvis.load_scenario(min_elevation_deg=[0, 5, 15], engine="fast", **keys)
satvis.find_passes(scenario)
for work in satvis.find_passes, satvis.validate:
    start = time.perf_counter()
    work(scenario)
    print(time.perf_counter() - start)
"""


def seconds(folder: Path, **keys: object) -> list[float]:
    command = [sys.executable, "-c", TIMED, json.dumps(keys)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return list(map(float, subprocess.check_output(command, cwd=folder, env=environment).split()))


def speed(data: Path, earlier: Path) -> list[str]:
    rows, failures = [], []
    for name, (file, stations) in WORK.items():
        keys = {"elements": str((data / "elements" / file).resolve()), "stations": stations}
        folders = Path(__file__).resolve().parent.parent, earlier
        runs = [[seconds(folder, **keys) for folder in folders] for _ in range(ROUNDS)]
        (find_s, now_s), (_, before_s) = np.transpose(runs, (1, 2, 0))
        ratio = Ratio.of(before_s, now_s)
        rows.append((name, float(np.median(now_s)), ratio, Ratio.of(now_s, find_s)))
        failures += [f"{name}: {SPEEDUP} times as fast"] * (ratio.median < SPEEDUP)
    print_table(("work", "seconds", "times as fast as before", "times find_passes"), rows)
    return failures


def scale(data: Path) -> list[str]:
    """The whole Starlink file, between runs of every tenth set."""
    whole = data / "elements" / "starlink_2026-05-30.tle"
    lines = whole.read_text().splitlines(keepends=True)
    sets = ["".join(lines[k : k + 3]) for k in range(0, len(lines), 3)]
    flags = [text for lat, lon in STATIONS for text in ("--station", f"{lat},{lon}")]
    flags += ["--days", "1", "--engine", "fast", "--format", "json"]
    with tempfile.TemporaryDirectory() as folder:
        tenth = Path(folder, "tenth.tle")
        tenth.write_text("".join(sets[::10]))
        costs = [run_satvis("validate", "--elements", p, *flags) for p in [tenth, whole] * 3]
    small_s, large_s = np.reshape([cost.seconds for cost in costs], (-1, 2)).T
    ratio = Ratio.of(large_s / len(sets), small_s / len(sets[::10]))
    peak_mb = max(cost.peak_mb for cost in costs)
    headers = "Starlink sets", "seconds", "peak MB", "cost of a set, over that in a tenth"
    print_table(headers, [(len(sets), float(np.median(large_s)), peak_mb, ratio)])
    return ["a flat cost"] * (ratio.median > FLAT) + [f"{MOST_MB} MB"] * (peak_mb > MOST_MB)


def main() -> None:
    options = parser(__doc__, data=True)
    options.add_argument(
        "--earlier", type=Path, required=True, metavar="DIR", help="a clone at 0.1.0"
    )
    options.add_argument("--starlink", action="store_true", help="also that; takes ten minutes")
    arguments = options.parse_args()
    failures = speed(arguments.data, arguments.earlier)
    finish(failures + (scale(arguments.data) if arguments.starlink else []), len(WORK))


if __name__ == "__main__":
    main()
