"""Sample inputs, and a brute-force truth that uses Skyfield and nothing of satvis."""

import sys
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from sgp4.io import fix_checksum
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.nutationlib import iau2000b_radians

from satvis.contact.search import batches
from satvis.contact.totals import ContactTotals
from satvis.inputs.orbits.catalogue import read_satellites
from satvis.inputs.text.files import Document
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes

ROOT = Path(__file__).resolve().parent.parent
SATVIS = [sys.executable, "-m", "satvis"]
TIMESCALE = load.timescale()
ENGINES = "skyfield", "fast"
EPOCH_S = datetime(2026, 1, 1, tzinfo=UTC).timestamp()


def tle(
    number=90001,
    epoch="26001.00000000",
    i=53,
    node=0,
    e=0.0001,
    perigee=0,
    anomaly=0,
    rev_day=15.05,
    bstar=" 00000+0",
):
    first = f"1 {number:>5}U 26001A   {epoch}  .00000000  00000-0 {bstar} 0    0"
    second = (
        f"2 {number:>5} {i:8.4f} {node:8.4f} {round(e * 1e7):07d} {perigee:8.4f} {anomaly:8.4f} "
        f"{rev_day:11.8f}    0"
    )
    return f"{fix_checksum(first)}\n{fix_checksum(second)}\n"


def elements(text, **options):
    return read_satellites([Document("sets", text)], **options)[0]


def simulate(scenario):
    return all_passes(Plan(scenario))


def sampled_sky(text, station, time_s, refraction=False):
    """Elevation, azimuth and range from Skyfield's own satellite, time scale and Earth."""
    days, seconds = np.divmod(time_s, 86400)
    times = TIMESCALE.utc(1970, 1, 1 + days.astype(int), 0, 0, seconds)
    # The shorter nutation series is good to a milliarcsecond, and many times as fast.
    times._nutation_angles_radians = iau2000b_radians(times)
    place = wgs84.latlon(station.latitude_deg, station.longitude_deg, station.height_m)
    seen = (EarthSatellite(*text.splitlines(), ts=TIMESCALE) - place).at(times)
    elevation, azimuth, distance = seen.altaz("standard" if refraction else None)
    return elevation.degrees, azimuth.degrees, distance.km


def skyfield_passes(text, station, start_s, end_s, clearance, step_s=10.0):
    """Rows of (rise, set): samples of `clearance(elevation, azimuth)`, with each edge bisected."""

    def in_view(time_s):
        return clearance(*sampled_sky(text, station, time_s)[:2]) > 0

    time_s = np.append(np.arange(start_s, end_s, step_s), end_s)
    seen = in_view(time_s)
    step = np.flatnonzero(seen[:-1] != seen[1:])
    early_s, late_s = time_s[step], time_s[step + 1]
    for _ in range(16 if len(step) else 0):
        middle_s = (early_s + late_s) / 2
        before = in_view(middle_s) == seen[step]
        early_s, late_s = np.where(before, middle_s, early_s), np.where(before, late_s, middle_s)
    edges_s = [*time_s[:1][seen[:1]], *(early_s + late_s) / 2, *time_s[-1:][seen[-1:]]]
    return np.reshape(edges_s, (-1, 2))


def covered(passes, time_s):
    return ((time_s[:, None] >= passes.rise_s) & (time_s[:, None] <= passes.set_s)).any(axis=1)


def contact_rows(scenario, blocks, valid_intervals_s=()):
    totals = ContactTotals(scenario, valid_intervals_s)
    for batch in batches(scenario, blocks):
        totals.add(batch)
    return totals.rows()
