"""The link budget against published ones, and its data a day against the tool lox-space.

The comparison with lox-space needs the `benchmark` extra, and is left out with --no-peer.
"""

import csv
import json
import math
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from common import finish, parser, print_table
from timing import Ratio, alternating
from worst_case_plans import written_tle

import satvis
from satvis.values.radio import Mode, Radio, dvb_s2_modes

MOST_DB = 0.1
MOST_DATA_PCT = 0.1
MOST_TIMES_A_TABLE = 1.1
DAYS = 30
RADIO = {"frequency_mhz": 8200, "eirp_dbw": 12, "gt_db_k": 25, "losses_db": 3}
SYMBOL_RATE_MBAUD = 100
ORBIT = {"altitude_km": 560, "inclination_deg": 97.6, "bstar": 1e-5, "eccentricity": 0.001}
ORBIT |= {"node_deg": 10, "perigee_deg": 90, "anomaly_deg": 0}


def published(path: Path) -> Iterator[tuple[str, str, float]]:
    for budget in json.loads(path.read_text("utf-8")):
        given = budget["inputs"]
        # Their range is that of the textbook, on their own Earth.
        earth_km, theta_rad = given["earth_km"], math.radians(given["elevation_deg"])
        range_km = math.sqrt(
            (earth_km + given["altitude_km"]) ** 2 - (earth_km * math.cos(theta_rad)) ** 2
        )
        range_km -= earth_km * math.sin(theta_rad)
        mode = Mode(given["rate"] / 1e6, given.get("required_db", 0))
        losses_db = sum(given["losses_db"].values())
        radio = Radio(given["mhz"], given["eirp_dbw"], given["gt_db_k"], losses_db, 0, (mode,))
        ours = {
            "fspl_db": radio.path_loss_db(range_km),
            "cn0_dbhz": radio.cn0_dbhz(range_km),
            "ratio_db": radio.cn0_dbhz(range_km) - mode.rate_dbhz,
            "margin_db": radio.margin_db(range_km),
        }
        for key in sorted(ours.keys() & budget["published"].keys()):
            yield budget["name"], key, float(ours[key] - budget["published"][key])


def modes_off_db(path: Path) -> float:
    """Each published mode must be matched by one that is as fast, and needs no more power."""
    modes = dvb_s2_modes(1)
    worst_db = 0.0
    for row in csv.DictReader(path.read_text("utf-8").splitlines()):
        mode = next(m for m in modes if m.rate_mbit_s >= float(row["bit_per_symbol"]) - 1e-9)
        off_db = mode.required_cn0_dbhz - 60 - float(row["es_n0_db"])
        is_same = math.isclose(mode.rate_mbit_s, float(row["bit_per_symbol"]))
        worst_db = max(worst_db, abs(off_db) if is_same else off_db)
    return worst_db


def ours_mbit(keys: dict) -> float:
    checks = [{"quantity": "data_mbit_per_day", "at_least": 1e12}]
    return satvis.check(satvis.load_scenario(**keys, checks=checks)).checks[0]["worst"]


def peer_mbit(tle: str, modcods: list, step_s: float = 60) -> float:
    """At its default step of 60 s, it misses some of the shorter links."""
    import lox_space as lox

    band = lox.FrequencyRange(8 * lox.GHz, 8.4 * lox.GHz)
    place = lox.EllipsoidLocation("ITRF", 11.3 * lox.deg, 48.1 * lox.deg, 0 * lox.km)
    receiver = {"rx": lox.GtModel(band, RADIO["gt_db_k"] * lox.dB)}
    station = lox.GroundStation("station", place, 5 * lox.deg, rx_terminals=receiver)
    sender = {"tx": lox.EirpModel(band, (RADIO["eirp_dbw"] - RADIO["losses_db"]) * lox.dB)}
    satellite = lox.Spacecraft("satellite", lox.SGP4(tle), tx_terminals=sender)
    start, end = (lox.UTC(2026, 1, day).to_scale("TAI") for day in (1, 1 + DAYS))
    scenario = lox.Scenario(start, end, [satellite], [station])
    ensemble = scenario.propagate()
    visibility = lox.VisibilityAnalysis(scenario, ensemble).compute()
    channel = lox.Channel(SYMBOL_RATE_MBAUD * lox.MHz)
    plan = lox.CarrierPlan(RADIO["frequency_mhz"] * lox.MHz, channel, modcods, 3 * lox.dB)
    results = lox.LinkBudgetAnalysis(
        scenario, visibility, plan, ensemble, step_s * lox.seconds
    ).compute()
    return sum(results.data_volume(*link) for link in results.link_ids()) / 1e6 / DAYS


def against_peer(folder: Path) -> Iterator[tuple[str, float, Ratio]]:
    import lox_space as lox

    path = written_tle(folder / "orbit.tle", **ORBIT)
    keys = RADIO | {"elements": path, "stations": "48.1,11.3", "min_elevation_deg": 5, "days": DAYS}
    every = lox.ModCod.dvb_s2()
    one = next(modcod for modcod in every if modcod.name.endswith("8PSK 3/4"))
    fixed = {"data_rate_mbit_s": SYMBOL_RATE_MBAUD * one.info_bits_per_symbol}
    fixed["required_ebn0_db"] = float(one.required_eb_n0)
    for name, rates, modcods in (
        ("one rate", fixed, [one]),
        ("DVB-S2", {"symbol_rate_mbaud": SYMBOL_RATE_MBAUD}, every),
    ):
        works = partial(ours_mbit, keys | rates), partial(peer_mbit, path.read_text(), modcods)
        yield name, 100 * (works[0]() / works[1](step_s=5) - 1), Ratio.of(*alternating(5, *works))


def against_table(folder: Path) -> Ratio:
    keys = {"altitude_km": 560, "inclination_deg": 97.6, "stations": "48.1,11.3", "days": 90}
    radio = keys | RADIO | {"symbol_rate_mbaud": SYMBOL_RATE_MBAUD}
    (table,) = satvis.load_scenario(**radio).link.rates
    rows = (f"{km!r},{rate!r}\n" for km, rate in zip(table.limits, table.rates_mbit_s, strict=True))
    (folder / "rates.csv").write_text("range_km,rate_mbit_s\n" + "".join(rows))
    works = (
        partial(lambda given: satvis.contacts(satvis.load_scenario(**given)), given)
        for given in (radio, keys | {"rate_table": folder / "rates.csv"})
    )
    return Ratio.of(*alternating(7, *works))


def main() -> None:
    arguments = parser(__doc__, data=True)
    arguments.add_argument("--no-peer", action="store_true")
    args = arguments.parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    rows = list(published(args.data / "links" / "budgets.json"))
    rows.append(("DVB-S2", "Es/N0", modes_off_db(args.data / "links" / "dvb_s2.csv")))
    print_table(("budget", "figure", "off, dB"), rows)
    failures = [f"{name}: {key}" for name, key, off_db in rows if abs(off_db) > MOST_DB]
    if not args.no_peer:
        with tempfile.TemporaryDirectory() as folder:
            peer = list(against_peer(Path(folder)))
            table = against_table(Path(folder))
        print_table(("radio", "data off, %", "time against lox-space"), peer)
        print(f"Time against the same rates in a table: {table}")
        failures += [
            f"data with {name}" for name, off_pct, _ in peer if abs(off_pct) > MOST_DATA_PCT
        ]
        failures += [f"time with {name}" for name, _, ratio in peer if ratio.median > 1]
        failures += ["time against a table"] * (table.median > MOST_TIMES_A_TABLE)
    finish(failures, len(rows))


if __name__ == "__main__":
    main()
