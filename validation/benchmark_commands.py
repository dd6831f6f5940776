"""Time and memory of whole commands, each beside a yardstick from the same run. Linux only."""

import random
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from timing import Ratio
from workload import STATION_FLAGS, Cost, run_python, run_satvis, walker_tles, write_tles

WALKER = "--altitude", 550, "--inclination", 53, "--walker", "300/20/1"
SWEEP = "--altitude", "400:2300:100", "--inclination", "10:100:10", "--latitude", "0:80:20"
# What the plainest user of Skyfield would run for the iridium scenario's passes alone.
SKYFIELD_IRIDIUM = """
from skyfield.api import EarthSatellite, load, wgs84
ts = load.timescale()
satellite = EarthSatellite(
    "1 90001U 00000A   26001.00000000  .00000000  00000-0  00000+0 0    01",
    "2 90001  86.4000   0.0000 0001000   0.0000   0.0000 14.33517932    09")
for place in (5, 7.9), (43.6, 1.4), (78.2, 15.4):
    for theta in 0, 5, 15:
        satellite.find_events(wgs84.latlon(*place), ts.utc(2026, 1, 1), ts.utc(2026, 1, 31), theta)
"""


ROUNDS = 3
Run = Callable[[], Cost]


class Table:
    def __init__(self) -> None:
        self.rows: list[tuple] = []
        self.failures: list[str] = []

    def add(self, name: str, run: Run, yardstick: str, other: Run, **most: float) -> None:
        """`most` may bound seconds, mb, time_ratio and memory_ratio."""
        runs = [(run(), other()) for _ in range(ROUNDS)]
        (ours_s, ours_mb), (other_s, other_mb) = np.transpose(runs, (1, 2, 0))
        time, memory = Ratio.of(ours_s, other_s), Ratio.of(ours_mb, other_mb)
        found = {"seconds": float(np.median(ours_s)), "mb": float(ours_mb.max())}
        self.rows.append((name, *found.values(), yardstick, time, memory.median))
        found |= {"time_ratio": time.median, "memory_ratio": memory.median}
        self.failures += [
            f"{name}: {key} at most {most[key]}" for key in most if found[key] > most[key]
        ]


def satvis(*arguments: object, status: int = 0) -> Run:
    serial = () if arguments[0] == "time" or "--workers" in arguments else ("--workers", 1)
    return partial(run_satvis, *arguments, *serial, status=status)


def main() -> None:
    data, table = parser(__doc__, data=True).parse_args().data, Table()

    def with_workers(name: str, *command: object, **most: float) -> None:
        table.add(name, satvis(*command), "two workers", satvis(*command, "--workers", 2), **most)

    with tempfile.TemporaryDirectory() as folder:
        numpy = partial(run_python, "-c", "import numpy")
        table.add("time", satvis("time", "--altitude", 780), "importing numpy", numpy, seconds=0.5)
        report, events = (
            satvis("validate", "iridium", "--out", folder),
            partial(run_python, "-c", SKYFIELD_IRIDIUM),
        )
        table.add("validate iridium --out", report, "find_events on its passes", events, seconds=10)
        for mode in (("--format", "csv"), ("--summary",)):
            short, long = (
                satvis("passes", *WALKER, *STATION_FLAGS, *mode, "--days", n) for n in (7, 70)
            )
            name = f"passes {' '.join(mode)}, 300 x 10 x 70 days"
            table.add(name, long, "7 days", short, time_ratio=11, memory_ratio=1.1)

        starlink = "passes", "--elements", data / "elements" / "starlink_2026-05-30.tle"
        ksat = "--stations", data / "stations" / "ksat.geojson", "--days", 1, "--format", "csv"
        with_workers("passes, Starlink x KSAT x 1 day", *starlink, *ksat, seconds=60, mb=1024)
        late = "--station", "0,0", "--start", "2026-12-30", "--days", 0.01, "--format", "csv"
        with_workers("passes, Starlink seven months on", *starlink, *late)
        with_workers("sweep, 2,000 cells", "sweep", *SWEEP, "--min-elevation", "0,10", seconds=60)

        dice, sites = random.Random(1), Path(folder, "sites.csv")
        places = (f"{dice.uniform(-80, 80)},{dice.uniform(-180, 180)}\n" for _ in range(5000))
        sites.write_text("lat,lon\n" + "".join(places))
        with_workers(
            "estimate, 5,000 stations", "estimate", "iss", "--stations", sites, "--format", "csv"
        )

        many = write_tles(Path(folder, "many.tle"), walker_tles(1, 1) * 200_001)
        refusal = satvis("passes", "--elements", many, "--station", "0,0", status=2)
        table.add("refusing 200,001 sets", refusal, "importing numpy", numpy, seconds=1)

        small, large = (
            satvis(
                "passes",
                "--station",
                "48,11",
                "--ephemeris",
                write_oem(Path(folder, f"{n}.oem"), n),
            )
            for n in (100_000, 1_000_000)
        )
        table.add(
            "passes, a 100 MB ephemeris", large, "a tenth of it", small, time_ratio=11, mb=512
        )
    print_table(
        ("command", "seconds", "peak MB", "yardstick", "time ratio", "memory ratio"), table.rows
    )
    finish(table.failures, len(table.rows))


def write_oem(path: Path, states: int) -> Path:
    """A circle, at steps of 10 s."""
    time_s = 10 * np.arange(states)
    angle_rad, tilt = 1.07801e-3 * time_s, np.array([[1], [0.6], [0.8]])
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    rows = np.vstack([7000 * tilt * [cos, sin, sin], 7.54605 * tilt * [-sin, cos, cos]]).T
    stamps = np.datetime_as_string(np.datetime64("2026-01-01T00:00:00.000") + 1000 * time_s)
    with path.open("w") as file:
        file.write("CCSDS_OEM_VERS = 2.0\nMETA_START\nOBJECT_NAME = circle\nCENTER_NAME = EARTH\n")
        file.write("REF_FRAME = EME2000\nTIME_SYSTEM = UTC\nMETA_STOP\n")
        line = "{} {:.7f} {:.7f} {:.7f} {:.9f} {:.9f} {:.9f}\n"
        file.writelines(line.format(t, *row) for t, row in zip(stamps, rows.tolist(), strict=True))
    return path


if __name__ == "__main__":
    main()
