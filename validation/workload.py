"""The benchmarks' constellation and stations, and timing a whole command."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from sgp4.io import fix_checksum

STATIONS = [(-60.0 + 13 * k, -170.0 + 37 * k) for k in range(10)]
STATION_FLAGS = [text for lat, lon in STATIONS for text in ("--station", f"{lat},{lon}")]
MIN_ELEVATION_DEG = 10.0


def walker_tles(total: int, planes: int) -> list[tuple[str, str]]:
    """Walker 53°: total/planes/1 near 550 km, as TLEs, so that every tool reads the same orbits."""
    tles = []
    for index in range(total):
        plane, slot = divmod(index, total // planes)
        node_deg, anomaly_deg = 360 * plane / planes, 360 * (slot * planes + plane) / total % 360
        number = 90000 + index
        first = f"1 {number}U 26001A   26001.00000000  .00000000  00000-0  00000+0 0    0"
        second = (
            f"2 {number}  53.0000 {node_deg:8.4f} 0001000   0.0000 {anomaly_deg:8.4f} "
            "15.05491974    0"
        )
        tles.append((fix_checksum(first), fix_checksum(second)))
    return tles


def write_tles(path: Path, tles: list[tuple[str, str]]) -> Path:
    path.write_text("".join(f"{first}\n{second}\n" for first, second in tles))
    return path


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


def run_python(*arguments: object, out: Path | str = os.devnull) -> Cost:
    """Wall time and peak memory of a new Python process. Linux only."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, *map(str, arguments)]
    with Path(out).open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        raise RuntimeError(f"failed: {' '.join(command)}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def run_satvis(*arguments: object, out: Path | str = os.devnull) -> Cost:
    return run_python("-m", "satvis", *arguments, out=out)
