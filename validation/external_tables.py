"""Both engines against pass tables from STK and Orekit."""

import json
import math
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from common import compare, finish, parser, print_table, simulate
from skyfield.api import load
from skyfield.framelib import ICRS, true_equator_and_equinox_of_date
from skyfield.sgp4lib import TEME

from satvis.base.constants import WGS84_RADIUS_KM
from satvis.base.limits import TABLE_BYTES
from satvis.inputs.ground.masks import read_mask
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.text.files import Document, read_document
from satvis.inputs.text.times import time_s
from satvis.values.orbit import DesignedOrbit
from satvis.values.scenario import Scenario
from satvis.values.station import Station

TOLERANCE_S = {
    "stk_sgp4_bugsat1": 0.05,
    "stk_sgp4_dubaisat2": 0.05,
    "stk_twobody_equator": 0.05,
    "stk_j2_mask60": 0.05,
    "stk_j2_azel_mask": 0.05,
    # A low, short pass: an independent computation is itself 0.069 s from this table.
    "orekit_short_pass": 0.1,
}
FRAMES = {"GCRS": ICRS, "true equator and equinox of epoch": true_equator_and_equinox_of_date}
WORLDS = {"two-body": "oblate", "J2 secular": "j2"}


def orbit_in_teme(elements: dict[str, Any]) -> DesignedOrbit:
    """The same circle, with its angles measured in the TEME frame of its epoch."""
    epoch = load.timescale().from_datetime(datetime.fromisoformat(elements["epoch"]))
    turn = TEME.rotation_at(epoch) @ FRAMES[elements["frame"]].rotation_at(epoch).T
    i, node = np.radians([elements["i_deg"], elements["raan_deg"]])
    phase = math.radians(elements["argp_deg"] + elements["true_anomaly_deg"])
    line = np.array([math.cos(node), math.sin(node), 0])
    pole = np.array([math.sin(i) * line[1], -math.sin(i) * line[0], math.cos(i)])
    position = turn @ (math.cos(phase) * line + math.sin(phase) * np.cross(pole, line))
    pole = turn @ pole
    node = math.atan2(pole[0], -pole[1])
    line = np.array([math.cos(node), math.sin(node), 0])
    phase = math.atan2(position @ np.cross(pole, line), position @ line)
    angles_deg = np.degrees([math.acos(pole[2]), node, phase]).tolist()
    return DesignedOrbit(elements["a_km"] - WGS84_RADIUS_KM, *angles_deg, time_s(elements["epoch"]))


def scenario_of(table: dict[str, Any], data: Path) -> Scenario:
    place = table["station"]
    station = Station("station", place["lat_deg"], place["lon_deg"], place["alt_m"])
    if "mask_az_el_deg" in table:
        mask = read_mask(read_document(data / "masks" / "stk_ostk.aem", TABLE_BYTES))
        station = replace(station, horizon=mask)
    if "tle" in table:
        satellites, world = tuple(read_elements(Document("tle", "\n".join(table["tle"])))), "sgp4"
    else:
        satellites = (orbit_in_teme(table["elements"]),)
        world = WORLDS[table["elements"]["propagator"]]
    window_s = time_s(table["start"]), time_s(table["end"])
    return Scenario(satellites, (station,), (table["mask_deg"] or 0.0,), *window_s, world)


def main() -> None:
    data = parser(__doc__, data=True).parse_args().data
    rows, failures = [], []
    for name, tolerance_s in TOLERANCE_S.items():
        table = json.loads((data / "external" / f"{name}.json").read_text())
        truth = np.array([[time_s(p["rise"]), time_s(p["set"])] for p in table["passes"]])
        scenario = scenario_of(table, data)
        results = []
        for engine in ("skyfield", "fast"):
            passes = simulate(replace(scenario, engine=engine))
            missed, added, worst_s = compare(truth, np.column_stack([passes.rise_s, passes.set_s]))
            results.append((missed, added, worst_s))
            if missed or added or worst_s > tolerance_s:
                failures.append(f"{name}, {engine} engine")
        missed, added, worst_s = zip(*results, strict=True)
        rows.append((name, scenario.world, len(truth), max(missed), max(added), *worst_s))
    headers = "table", "world", "passes", "missed", "added", "worst edge s, skyfield", "fast"
    print_table(headers, rows)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
