"""The cost of a schedule and of a long rate table: whole commands, beside their yardsticks."""

import tempfile
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from timing import Ratio
from workload import run_satvis

ROUNDS = 3
STATIONS = [f"--station={-60 + 37 * k % 130},{-170 + 47 * k % 340}" for k in range(50)]
SUMMARY = "passes", "--summary", "--format=csv", "--workers=1", "--min-elevation=10"
FLEET = *SUMMARY, "--altitude=550", "--inclination=53", "--walker=1000/25/1", *STATIONS[:36]
ANTENNAS = "--antennas=4", "--setup=60"
ONE = *SUMMARY, "--altitude=550", "--inclination=97.6", "--days=30", *STATIONS
# The schedule may take as long again as the run without it.
MOST_TIMES_THE_SEARCH = 2
MOST_MEMORY_GROWTH = 1.25
# In a high orbit, a third of the fleet is in view and has an antenna.
HIGH = *SUMMARY, "--altitude=20000", "--inclination=55", "--station=48,11", "--antennas=100000"
MOST_TIMES_A_QUARTER = 4


def rate_table(folder: Path, rows: int) -> str:
    path = folder / f"{rows}.csv"
    steps = (f"{10 + 70 * k / rows},{k + 1}\n" for k in range(rows))
    path.write_text("elevation_deg,rate_mbit_s\n" + "".join(steps))
    return f"--rate-table={path}"


def main() -> None:
    parser(__doc__).parse_args()
    rows = []
    failures = []

    def add(name: str, ours: tuple, other: tuple, most_time: float, most_memory: float) -> None:
        costs = np.array([[run_satvis(*ours), run_satvis(*other)] for _ in range(ROUNDS)])
        (ours_s, other_s), (ours_mb, other_mb) = costs.T
        time, memory = Ratio.of(ours_s, other_s), Ratio.of(ours_mb, other_mb)
        rows.append((name, float(np.median(ours_s)), time, float(np.median(ours_mb)), memory))
        failures.extend([name] * (time.median > most_time or memory.median > most_memory))

    week = *FLEET, *ANTENNAS, "--days=7"
    add("4 antennas, against no count", week, (*FLEET, "--days=7"), MOST_TIMES_THE_SEARCH, np.inf)
    add("7 days, against 2", week, (*FLEET, *ANTENNAS, "--days=2"), np.inf, MOST_MEMORY_GROWTH)
    whole, quarter = ((*HIGH, "--days=2", f"--walker={count}/10/1") for count in (1000, 250))
    add(
        "1,000 satellites with an antenna each, against 250",
        whole,
        quarter,
        MOST_TIMES_A_QUARTER,
        np.inf,
    )
    with tempfile.TemporaryDirectory() as folder:
        long, short = ((*ONE, rate_table(Path(folder), count)) for count in (200, 20))
        add("200 rates, against 20", long, short, 10, 10)
    print_table(("run", "seconds", "time ratio", "MB", "memory ratio"), rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
