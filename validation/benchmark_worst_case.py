"""The cost of the worst case: whole commands, each beside a yardstick from the same run.

With --release, commands that have no mission are also set beside that checkout of 0.3.0.
"""

import os
import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from timing import Ratio, alternating

ROUNDS = 5
STATIONS = "--station 48,11 --station 78,15 --station -53,-71 --min-elevation 5"
PLAN = f"passes --summary --altitude 550 --inclination 97.6 {STATIONS} --data-rate 100"
STORE = f"{PLAN} --generation-rate 4 --mass 12 --area 0.1"
RANGES = "--mission-days 730 --uncertainty altitude_km=15 inclination_deg=0.1"
MOST_TIMES_A_MISSION = 3
# The window's own passes grow with the constellation, so it is kept short.
WALKER = f"{PLAN} --days 1 {RANGES}"
MOST_TIMES_ONE_SATELLITE = 1.25
UNCHANGED = (
    "passes iss --summary",
    "passes sentinel-2 --summary --data-rate 500 --generation-rate 40",
    "passes molniya --summary",
    f"{STORE} --days 730",
    f"{PLAN} --eccentricity 0.02",
    f"{PLAN} --walker 600/20/1",
    "estimate sso",
    "estimate galileo",
    "validate iridium",
    "coverage iridium-constellation --grid 10",
)
MOST_TIMES_THE_RELEASE = 1.25
MOST_SLOWER_S = 0.3


def run(command: str, release: Path | None = None) -> None:
    words = [sys.executable, "-P", "-m", "satvis", *shlex.split(command), "--workers", "1"]
    env = os.environ | ({"PYTHONPATH": str(release)} if release else {})
    subprocess.run(words, env=env, capture_output=True, check=True)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--release", type=Path)
    release = arguments.parse_args().release
    rows = []
    failures = []

    def add(name: str, ours, other, most: float, slack_s: float = 0.0) -> None:
        ours_s, other_s = alternating(ROUNDS, ours, other)
        ratio = Ratio.of(ours_s, other_s)
        slower_s = float(np.median(ours_s - other_s))
        rows.append((name, float(np.median(ours_s)), slower_s, ratio))
        failures.extend([name] * (ratio.median > most and slower_s > slack_s))

    add(
        "drag and two ranges, against two simulated years",
        partial(run, f"{STORE} {RANGES}"),
        partial(run, f"{STORE} --days 730", release),
        MOST_TIMES_A_MISSION,
    )
    add(
        "a Walker of 48, against one of its satellites",
        partial(run, f"{WALKER} --walker 48/6/1"),
        partial(run, WALKER),
        MOST_TIMES_ONE_SATELLITE,
    )
    for command in UNCHANGED if release else ():
        works = partial(run, command), partial(run, command, release)
        add(command.replace(PLAN, "passes PLAN"), *works, MOST_TIMES_THE_RELEASE, MOST_SLOWER_S)
    print_table(("command", "seconds", "seconds more", "time ratio"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
