"""The benchmarks' constellation and stations, and timing a whole command."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from sgp4.io import fix_checksum

STATIONS = [(-60.0 + 13 * k, -170.0 + 37 * k) for k in range(10)]
STATION_FLAGS = [text for lat, lon in STATIONS for text in ("--station", f"{lat},{lon}")]
MIN_ELEVATION_DEG = 10.0


def walker_tles(
    total: int, planes: int, inclination_deg: float = 53, rev_day: float = 15.05491974
) -> list[tuple[str, str]]:
    """Walker total/planes/1, by default near 550 km, as TLEs that every tool can read."""
    tles = []
    for index in range(total):
        plane, slot = divmod(index, total // planes)
        node_deg, anomaly_deg = 360 * plane / planes, 360 * (slot * planes + plane) / total % 360
        number = 90000 + index
        first = f"1 {number}U 26001A   26001.00000000  .00000000  00000-0  00000+0 0    0"
        second = (
            f"2 {number} {inclination_deg:8.4f} {node_deg:8.4f} 0001000   0.0000 "
            f"{anomaly_deg:8.4f} {rev_day:11.8f}    0"
        )
        tles.append((fix_checksum(first), fix_checksum(second)))
    return tles


def write_tles(path: Path, tles: list[tuple[str, str]]) -> Path:
    path.write_text("".join(f"{first}\n{second}\n" for first, second in tles))
    return path


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


# A child's peak memory starts from its parent's, so a small process starts and measures it.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def run_python(*arguments: object, out: Path | str = os.devnull, status: int = 0) -> Cost:
    """Wall time and peak memory of a new Python process. Linux only."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    with Path(out).open("wb") as file:
        run = subprocess.run(
            command, stdout=file, stderr=subprocess.PIPE, env=environment, check=False
        )
    if run.returncode != status:
        raise subprocess.CalledProcessError(run.returncode, command[4:])
    return Cost(*map(float, run.stderr.split()))


def run_satvis(*arguments: object, out: Path | str = os.devnull, status: int = 0) -> Cost:
    return run_python("-m", "satvis", *arguments, out=out, status=status)
