"""`validate` and `passes` beside a clone of release 0.2.0, as whole commands. Linux only."""

import contextlib
import tempfile
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from timing import Ratio
from workload import run_satvis

HERE = Path(__file__).resolve().parent.parent
STATIONS = [(5, 7.9), (43.6, 1.4), (78.2, 15.4)]
ROUNDS = 7
CLIFF_ROUNDS = 3
ONE_THREAD = "--engine", "fast", "--workers", "1"
# Each command on the Iridium sets, and the most that it may cost over the release.
AGAINST_RELEASE = {
    "validate": (("validate", "--station", "43.6,1.4"), 1.25),
    "passes, 90 days": (("passes", "--station", "43.6,1.4", "--days", "90"), 1.05),
}
MOST_MB = 1024
FLAT = 1.25


def seconds(folder: Path, *arguments: object) -> float:
    """Python takes its satvis from the current folder."""
    with contextlib.chdir(folder):
        return run_satvis(*arguments).seconds


def against_release(data: Path, release: Path) -> list[str]:
    iridium = "--elements", data / "elements" / "iridium-NEXT_2026-08-16.tle", *ONE_THREAD
    work = {
        name: ((HERE, *command, *iridium), (release, *command, *iridium), most)
        for name, (command, most) in AGAINST_RELEASE.items()
    }
    return compared(work, ROUNDS, "80 Iridium NEXT sets", "the release")


def compared(work: dict[str, tuple], rounds: int, title: str, against: str) -> list[str]:
    """Time each run in turn with its yardstick, print the ratios, and name those over a bound."""
    rows = []
    failures = []
    for name, (run, yardstick, most) in work.items():
        ours_s, yardstick_s = np.transpose(
            [[seconds(*run), seconds(*yardstick)] for _ in range(rounds)]
        )
        ratio = Ratio.of(ours_s, yardstick_s)
        rows.append((name, float(np.median(ours_s)), ratio))
        if ratio.median > most:
            failures.append(f"{name}: at most {most} times {against}")
    print_table((title, "seconds", f"times {against}"), rows)
    return failures


def cliffs(data: Path) -> list[str]:
    """Work that should cost only a few times its like."""
    station = "--station", "43.6,1.4", *ONE_THREAD
    iridium = "--elements", data / "elements" / "iridium-NEXT_2026-08-16.tle", *station
    geo = "--elements", data / "elements" / "geo_2026-05-30.tle", "--satellite", "EUTELSAT*"
    mask = "--horizon", data / "masks" / "pvgis_albuquerque.csv"
    validate = HERE, "validate", *iridium
    estimate = HERE, "estimate", *iridium
    work = {
        "validate behind a mask": ((*validate, *mask), validate, 4),
        "validate, 28 geostationary": ((HERE, "validate", *geo, *station), validate, 2),
        "estimate behind a mask": ((*estimate, *mask), estimate, 4),
    }
    return compared(work, CLIFF_ROUNDS, "work", "the Iridium sets with no mask")


def scale(data: Path) -> list[str]:
    """The whole Starlink file, between runs of every tenth set."""
    whole = data / "elements" / "starlink_2026-05-30.tle"
    lines = whole.read_text().splitlines(keepends=True)
    sets = ["".join(lines[k : k + 3]) for k in range(0, len(lines), 3)]
    flags = [text for lat, lon in STATIONS for text in ("--station", f"{lat},{lon}")]
    flags += ["--days", "1", *ONE_THREAD, "--format", "json"]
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
        "--earlier", type=Path, required=True, metavar="DIR", help="a clone at 0.2.0"
    )
    options.add_argument("--starlink", action="store_true", help="also that; takes ten minutes")
    arguments = options.parse_args()
    data = arguments.data.resolve()
    failures = against_release(data, arguments.earlier) + cliffs(data)
    finish(failures + (scale(data) if arguments.starlink else []), len(AGAINST_RELEASE))


if __name__ == "__main__":
    main()
