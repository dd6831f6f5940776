"""Passes from one state, against an integration, a measured orbit and GMAT."""

import csv
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import finish, parser, print_table, simulate

import satvis
from satvis.base.arrays import Floats
from satvis.base.timescale import utc_of
from satvis.inputs.text.times import time_s
from satvis.simulation.propagation.tabulated.arcs import arc_path

SEPARATION = {"stations": [(48.1, 11.3)], "min_elevation_deg": 5, "days": 7}
MEASURED = {
    "stations": [(5, 7.9), (43.6, 1.4), (78.2, 15.4), (-33.9, 18.4), (-72, 2.5)],
    "min_elevation_deg": 5,
}
# The measured orbit has a state each minute, so these cover its first day.
STATES = 20
STATES_APART = 71
# Just above what satvis reaches, so that a change for the worse fails.
MOST_EDGE_S = {"integration": 5.5, "GMAT": 55}
MOST_P95_S = {"best state": 0.5, "median": 3.7, "worst": 13}
# From the source of the table.
GMAT = {
    "semi_major_axis_km": (6878.1366 + 26378.1366) / 2,
    "eccentricity": (26378.1366 - 6878.1366) / (6878.1366 + 26378.1366),
    "inclination_deg": 20,
    "argument_of_perigee_deg": 356.352,
    "true_anomaly_deg": 90,
    "epoch": "2023-12-18",
    "stations": [(-15.990271, -48.043669, 1500)],
}


class Case(NamedTuple):
    name: str
    # Rows of rise and set for each station.
    truth_s: list[Floats]
    scenario: satvis.Scenario
    most_s: float


def table_s(path: Path) -> Floats:
    with path.open() as file:
        return np.array([[time_s(row["rise"]), time_s(row["set"])] for row in csv.DictReader(file)])


def edges_s(scenario: satvis.Scenario) -> list[Floats]:
    passes = simulate(scenario)
    both_s = np.column_stack([passes.rise_s, passes.set_s])
    return [both_s[passes.station == k] for k in range(len(scenario.stations))]


def separation_cases(folder: Path) -> Iterator[Case]:
    opm = folder / "separation.opm"
    fields = dict(map(str.strip, line.split("=")) for line in opm.read_text().splitlines())
    when = {"epoch": fields["EPOCH"], "frame": fields["REF_FRAME"]}
    ways = {
        "OPM": {"elements": opm},
        "state": {"state": [fields[axis + dot] for dot in ("", "_DOT") for axis in "XYZ"], **when},
        "osculating elements": {
            "osculating": True,
            "semi_major_axis_km": fields["SEMI_MAJOR_AXIS"],
            "inclination_deg": fields["INCLINATION"],
            "node_deg": fields["RA_OF_ASC_NODE"],
            "true_anomaly_deg": fields["TRUE_ANOMALY"],
            **when,
        },
    }
    truth_s = [table_s(folder / "separation_passes.csv")]
    for way, keys in ways.items():
        scenario = satvis.load_scenario(**keys, **SEPARATION)
        yield Case(
            f"a week of J2 integration, from its {way}",
            truth_s,
            scenario,
            MOST_EDGE_S["integration"],
        )


def measured_errors_s(path: Path) -> list[float]:
    """The 95th percentile of the edges' errors, from each of several states along the orbit."""
    flown = satvis.load_scenario(ephemeris=path, **MEASURED)
    truth_s = edges_s(flown)
    arc = flown.satellites[0].arcs[0]
    window = {key: np.datetime64(int(getattr(flown, f"{key}_s")), "s") for key in ("start", "end")}
    found = []
    for tai_s in arc.tai_s[: STATES * STATES_APART : STATES_APART]:
        position_km, velocity_km_s = arc_path(arc).state(utc_of(tai_s))
        when = {"epoch": np.datetime64(round(utc_of(tai_s)), "s"), "frame": "TEME"}
        state = [*position_km, *velocity_km_s]
        scenario = satvis.load_scenario(state=state, **when, **window, **MEASURED)
        wrong_s = np.concatenate(list(map(errors_s, truth_s, edges_s(scenario))))
        found.append(float(np.percentile(wrong_s, 95)))
    return found


def gmat_case(path: Path) -> Case:
    truth_s = table_s(path)
    end = np.datetime64(int(truth_s[-1, 1]) + 1800, "s")
    scenario = satvis.load_scenario(osculating=True, end=end, **GMAT)
    return Case("GMAT, on an ellipse of e = 0.59", [truth_s], scenario, MOST_EDGE_S["GMAT"])


def errors_s(truth_s: Floats, found_s: Floats) -> Floats:
    """Of the rise and the set of each true pass that a found one overlaps."""
    overlaps = (found_s[:, 0] < truth_s[:, 1:]) & (found_s[:, 1] > truth_s[:, :1])
    return np.abs(found_s[overlaps.argmax(axis=1)] - truth_s)[overlaps.any(axis=1)]


def main() -> None:
    data = parser(__doc__, data=True).parse_args().data
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    cases = [
        *separation_cases(data.parent / "faults" / "states"),
        gmat_case(data / "producers" / "gmat_e0587_83_passes.csv"),
    ]
    rows = []
    failures = []
    for case in cases:
        found_s = edges_s(case.scenario)
        wrong_s = np.concatenate(list(map(errors_s, case.truth_s, found_s)))
        count = sum(map(len, case.truth_s))
        missed = count - len(wrong_s)
        added = sum(map(len, found_s)) - len(wrong_s)
        rows.append((case.name, count, missed, added, *np.percentile(wrong_s, [50, 95, 100])))
        if missed or added:
            failures.append(f"{case.name}: no pass missed or added")
        if not wrong_s.max() <= case.most_s:
            failures.append(f"{case.name}: every edge within {case.most_s} s")
    print_table(("truth", "passes", "missed", "added", "median s", "p95 s", "worst s"), rows)
    each_s = measured_errors_s(data / "ephemerides" / "sentinel3a_2018-12-24.sp3")
    spread = [(f"Sentinel-3A, {len(each_s)} states", *np.percentile(each_s, [0, 50, 100]))]
    print_table(("p95 of the edges, s", "best state", "median", "worst"), spread)
    for (which, most_s), found_s in zip(MOST_P95_S.items(), spread[0][1:], strict=True):
        if not found_s <= most_s:
            failures.append(f"Sentinel-3A, {which}: the 95th percentile within {most_s} s")
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
