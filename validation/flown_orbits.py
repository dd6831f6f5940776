"""Real ephemerides and histories: against plain computations, and the whole ladder of models."""

import gzip
import json
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from common import compare, finish, parser, print_table, simulate
from sgp4 import omm
from sgp4.api import Satrec
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.nutationlib import iau2000b_radians

import satvis
from satvis.base.arrays import Floats
from satvis.simulation.run.plan import Plan

TIMESCALE = load.timescale()
STATION = 48.1, 11.3
LADDER_STATIONS = [(5, 7.9), (43.6, 1.4), (78.2, 15.4), (-33.9, 18.4), (-72, 2.5)]
THETA_DEG = 5
# The satellite to take, its clock less UTC, and how closely the edges must agree; both in seconds.
SP3 = (
    ("sentinel3a_2018-12-24.sp3", "L74", "L74", 37, 0.02),
    ("lageos2_2018-07-29.sp3", "L52", "L52", 0, 0.02),
    ("gnss_15sats_2019-04-07_10d.sp3", "G05", "G05", 18, 0.1),
    ("gnss_15sats_2019-04-07_10d.sp3", "E14", "E14", 18, 0.1),
    ("gnss_2023-02-19_sp3d.sp3.gz", "R01", "R01", 18, 0.1),
    ("gps_1997_sp3a.sp3", "G02", "  2", 11, 0.1),
)
HISTORY_S = 0.02
LADDER = (
    ("Sentinel-3A", "sentinel3a_2018-12-24.sp3", "sentinel3a.tle", []),
    ("GPS", "gnss_15sats_2019-04-07_10d.sp3", "gnss_2019.tle", ["G*"]),
    ("Galileo", "gnss_15sats_2019-04-07_10d.sp3", "gnss_2019.tle", ["E*"]),
)
# The most that each 95th percentile may be, for each entry of LADDER.
MOST = {
    "`general-longest`": (2.5, 50, 50),
    "`general-mean`": (7, 80, 60),
    "`general-passes`": (2, 50, 80),
    "`general-contact`": (7, 30, 3),
    "the estimate, contact in the window": (0.2, 0.1, 0.1),
    "`refined`, each pass": (0.1, 0.1, 0.1),
    "`sgp4`, each pass": (0.05, 0.02, 0.02),
    "`refined`, rise, s": (0.3, 15, 15),
    "`sgp4`, rise, s": (0.3, 3, 3),
}
# The paper's errors are a finding, which is as wrong too small as too large. These are regression
# snapshots of what the README quotes, held to a tenth either way.
PAPER_PCT = {
    "the paper, as the longest pass": (1.2, 49, 58),
    "the paper, as the mean pass": (29, 49, 55),
}
PAPER_SHARE = 0.1


def plain_passes(elevation_deg: Callable[[Floats], Floats], start_s: float, end_s: float) -> Floats:
    """Whole passes, by sampling and bisection."""
    time_s = np.arange(start_s, end_s, 20.0)
    seen = elevation_deg(time_s) > THETA_DEG
    step = np.flatnonzero(seen[:-1] != seen[1:])[int(seen[0]) :]
    step = step[: len(step) // 2 * 2]
    early_s, late_s = time_s[step], time_s[step + 1]
    for _ in range(18):
        middle_s = (early_s + late_s) / 2
        before = (elevation_deg(middle_s) > THETA_DEG) == seen[step]
        early_s, late_s = np.where(before, middle_s, early_s), np.where(before, late_s, middle_s)
    return early_s.reshape(-1, 2)


def sp3_elevation(path: Path, name: str, ahead_s: float) -> Callable[[Floats], Floats]:
    """Lagrange's formula on ten Earth-fixed positions, with no change of frame."""
    data = path.read_bytes()
    times, places = [], []
    for line in (gzip.decompress(data) if path.suffix == ".gz" else data).decode().splitlines():
        if line.startswith("* "):
            epoch = np.datetime64("{}-{:02}-{:02}T{:02}:{:02}".format(*map(int, line.split()[1:6])))
        elif line.startswith(f"P{name}"):
            times.append(epoch.astype("datetime64[s]").astype(float) - ahead_s)
            places.append([float(text) for text in line[4:].split()[:3]])
    node_s, place_km = np.array(times), np.array(places)
    site_km = wgs84.latlon(*STATION).itrs_xyz.km
    up = wgs84.latlon(*STATION, 1000).itrs_xyz.km - site_km

    def elevation_deg(time_s: Floats) -> Floats:
        first = np.clip(np.searchsorted(node_s, time_s) - 5, 0, len(node_s) - 10)
        offset_km = -site_km
        for j in range(10):
            others_s = node_s[first + np.delete(np.arange(10), j)[:, None]]
            weight = np.prod((time_s - others_s) / (node_s[first + j] - others_s), axis=0)
            offset_km = offset_km + weight[:, None] * place_km[first + j]
        return np.degrees(np.arcsin(offset_km @ up / np.linalg.norm(offset_km, axis=1)))

    return elevation_deg


def nearest_set_elevation(path: Path) -> tuple[Callable[[Floats], Floats], Floats]:
    """Skyfield on the set of the nearest epoch, and the epochs."""
    if path.suffix == ".json":
        satrecs = []
        for fields in json.loads(path.read_text()):
            satrecs.append(Satrec())
            omm.initialize(satrecs[-1], fields)
    else:
        lines = [line for line in path.read_text().splitlines() if line[:2] in ("1 ", "2 ")]
        satrecs = list(map(Satrec.twoline2rv, lines[::2], lines[1::2]))
    by_epoch = {round((s.jdsatepoch - 2440587.5 + s.jdsatepochF) * 86400, 4): s for s in satrecs}
    epochs_s = np.sort(list(by_epoch))

    def elevation_deg(time_s: Floats) -> Floats:
        owner, found = np.searchsorted((epochs_s[1:] + epochs_s[:-1]) / 2, time_s), 0 * time_s
        for k in np.unique(owner):
            days, seconds = np.divmod(time_s[owner == k], 86400)
            time = TIMESCALE.utc(1970, 1, 1 + days.astype(int), 0, 0, seconds)
            time._nutation_angles_radians = iau2000b_radians(time)
            satellite = EarthSatellite.from_satrec(by_epoch[epochs_s[k]], TIMESCALE)
            found[owner == k] = (satellite - wgs84.latlon(*STATION)).at(time).altaz()[0].degrees
        return found

    return elevation_deg, epochs_s


def against_plain(data: Path) -> Iterator[tuple[str, satvis.Scenario, Callable, float]]:
    keys = {"stations": [STATION], "min_elevation_deg": THETA_DEG}
    for file, name, record, ahead_s, bound_s in SP3:
        path = data / "ephemerides" / file
        scenario = satvis.load_scenario(ephemeris=path, satellites=name, **keys)
        yield f"{file}, {name}", scenario, sp3_elevation(path, record, ahead_s), bound_s
    for path in sorted((data / "history").glob("*.*")):
        elevation_deg, epochs_s = nearest_set_elevation(path)
        start, end = epochs_s[[0, -1]].astype("datetime64[s]")
        scenario = satvis.load_scenario(elements=path, start=start, end=end, **keys)
        yield path.name, scenario, elevation_deg, HISTORY_S


def _clear_of_rough_changes(scenario: satvis.Scenario, edges_s: Floats) -> Floats:
    """Where two sets are over a minute apart, satvis warns, and neither of them is the truth."""
    for start_s, end_s, path in Plan(scenario).lifetimes[0].pieces:
        if abs(getattr(path, "lead_s", 0)) > 60:
            edges_s = edges_s[(edges_s[:, 1] < start_s) | (edges_s[:, 0] > end_s)]
    return edges_s


def ladder(name: str, scenario: satvis.Scenario) -> tuple[list[tuple], list[tuple]]:
    validation = satvis.validate(scenario)

    def p95(errors: object) -> float:
        return float(np.nanpercentile(np.abs(np.array(errors, float)), 95))

    def of_cases(key: str) -> float:
        return p95([row[key] for row in validation.thresholds])

    liners = {f.name: p95(f.long_run_error_pct) for f in validation.formula_scores}
    models = {row["model"]: row for row in validation.model_totals}
    figures = [
        ("the paper, as the longest pass", of_cases("long_run_longest_error_pct")),
        ("the paper, as the mean pass", of_cases("long_run_mean_error_pct")),
        *((f"`{key}`", value) for key, value in liners.items() if key.startswith("general")),
        ("the estimate, contact in the window", of_cases("window_contact_error_pct")),
        *((f"`{key}`, each pass", models[key]["p95_abs_error_pct"]) for key in ("refined", "sgp4")),
        *(
            (f"`{key}`, rise, s", models[key]["p95_abs_rise_error_s"])
            for key in ("refined", "sgp4")
        ),
    ]
    sgp4 = models["sgp4"]
    lost = sgp4["missed"] - sgp4["grazing_missed"] + sgp4["extra"] - sgp4["grazing_extra"]
    return [("passes", sgp4["matched"]), *figures], [f"{name}: SGP4 lost passes"] if lost else []


def out_of_bounds(column: int, figures: list[tuple]) -> Iterator[str]:
    found = dict(figures)
    name = LADDER[column][0]
    for key, most in MOST.items():
        if not found[key] <= most[column]:
            yield f"{name}, {key}: at most {most[column]}"
    for key, quoted in PAPER_PCT.items():
        if not abs(found[key] / quoted[column] - 1) <= PAPER_SHARE:
            yield f"{name}, {key}: about {quoted[column]}"


def main() -> None:
    data = parser(__doc__, data=True).parse_args().data
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    folder, rows, failures = data / "ephemerides", [], []
    files = [path for path in folder.iterdir() if path.suffix != ".tle" and "mars" not in path.name]
    for path in files:
        simulate(satvis.load_scenario(ephemeris=path, stations=[STATION]))
    print(f"{len(files)} Earth-centred files load.\n")

    for name, scenario, elevation_deg, bound_s in against_plain(data):
        passes = simulate(scenario)
        found = np.column_stack([passes.rise_s, passes.set_s])[passes.complete]
        truth = plain_passes(elevation_deg, scenario.start_s, scenario.end_s)
        sure = _clear_of_rough_changes(scenario, truth), _clear_of_rough_changes(scenario, found)
        missed, added, worst_s = compare(sure[0], sure[1][np.diff(sure[1])[:, 0] > 20])
        rows.append((name, len(truth), len(truth) - len(sure[0]), missed, added, worst_s))
        if missed or added or worst_s is None or worst_s > bound_s:
            failures.append(f"{name}: within {bound_s} s")
    print_table(("file", "passes", "left out", "missed", "added", "worst edge s"), rows)

    columns = []
    keys = {"stations": LADDER_STATIONS, "min_elevation_deg": THETA_DEG, "engine": "fast"}
    for name, ephemeris, elements, wanted in LADDER:
        inputs = {"ephemeris": folder / ephemeris, "elements": folder / elements}
        figures, lost = ladder(name, satvis.load_scenario(satellites=wanted, **inputs, **keys))
        failures += [*lost, *out_of_bounds(len(columns), figures)]
        columns.append(figures)
    lines = [(same[0][0], *(value for _, value in same)) for same in zip(*columns, strict=True)]
    print_table(("95th percentile of the error, %", *(name for name, *_ in LADDER)), lines)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
