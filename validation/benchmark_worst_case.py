"""The cost of the worst case: whole commands, each beside a yardstick from the same run.

With --release, commands are also set beside that checkout of 0.4.0.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from timing import Ratio, alternating

import satvis
from satvis.inputs.finding import ready_made

STATIONS = "--station 48,11 --station 78,15 --station -53,-71 --min-elevation 5"
PLAN = f"passes --summary --altitude 550 --inclination 97.6 {STATIONS} --data-rate 100"
STORE = f"{PLAN} --generation-rate 4 --mass 12 --area 0.1"
RANGES = "--mission-days 730 --uncertainty altitude_km=15 inclination_deg=0.1"
# From the first, the satellite may re-enter.
MISSION_ALTITUDES_KM = 550, 600
MOST_TIMES_THE_RELEASED_MISSION = 3
MOST_TIMES_A_WEEK = 1.3
MOST_TIMES_THE_WORST_CASE = 1.5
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
    done = subprocess.run(words, env=env, capture_output=True, check=False)
    # A check that fails has still done all its work.
    if done.returncode not in (0, 1) or not done.stdout:
        raise RuntimeError(done.stderr.decode())


def searched(**keys: object) -> satvis.Scenario:
    stations = ["48,11", "78,15", "-53,-71"]
    return satvis.load_scenario(
        altitude_km=550, inclination_deg=97.6, stations=stations, engine="fast", **keys
    )


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--release", type=Path)
    arguments.add_argument("--rounds", type=int, default=5)
    options = arguments.parse_args()
    release = options.release
    rows = []
    failures = []

    def add(name: str, ours, other, most: float, slack_s: float = 0.0) -> None:
        ours_s, other_s = alternating(options.rounds, ours, other)
        ratio = Ratio.of(ours_s, other_s)
        slower_s = float(np.median(ours_s - other_s))
        rows.append((name, float(np.median(ours_s)), slower_s, ratio))
        failures.extend([name] * (ratio.median > most and slower_s > slack_s))

    add(
        "the search: ten years, against 520 satellites for a week",
        partial(satvis.find_passes, searched(days=3640)),
        partial(satvis.find_passes, searched(days=7, walker="520/20/1")),
        MOST_TIMES_A_WEEK,
    )
    with tempfile.TemporaryDirectory() as folder:
        unchecked = Path(folder, "plan.toml")
        plan = ready_made()["downlink"].read_text("utf-8")
        unchecked.write_text(plan[: plan.index("[[checks]]")], "utf-8")
        checked = partial(run, "passes downlink --summary")
        add(
            "what two checks survive, against no checks",
            checked,
            partial(run, f"passes {shlex.quote(str(unchecked))} --summary"),
            MOST_TIMES_THE_WORST_CASE,
        )
    at_risk = partial(run, "passes downlink --summary --availability 99.9")
    add("their risk, against no availability", at_risk, checked, MOST_TIMES_THE_WORST_CASE)
    for altitude_km in MISSION_ALTITUDES_KM if release else ():
        command = f"{STORE} {RANGES}".replace("--altitude 550", f"--altitude {altitude_km}")
        works = partial(run, command), partial(run, command, release)
        name = f"drag and two ranges from {altitude_km} km, against the release"
        add(name, *works, MOST_TIMES_THE_RELEASED_MISSION)
    for command in UNCHANGED if release else ():
        works = partial(run, command), partial(run, command, release)
        add(command.replace(PLAN, "passes PLAN"), *works, MOST_TIMES_THE_RELEASE, MOST_SLOWER_S)
    print_table(("command", "seconds", "seconds more", "time ratio"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
