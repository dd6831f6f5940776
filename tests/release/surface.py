"""What satvis offers to programs. `python surface.py > VERSION.json` records a release.

Run it with that release's satvis on the path. A record is never edited afterwards.
"""

import inspect
import json
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import typer

import satvis
from satvis.cli.app import app

STORED = Path(__file__).resolve().parent / "stored"
INPUTS = STORED.parent / "inputs"
COMMANDS = (
    "time --altitude 780 --fit",
    "passes iss --days 1",
    "passes iss --days 1 --summary",
    "validate iss --days 1",
    "estimate iss --data-rate 1",
    "sweep --altitude 500 --inclination 50 --latitude 45 --days 1",
    "scenarios",
    "scenarios iss",
    "coverage iss --days 1 --grid 90",
    "track iss --days 1 --frequency 400",
    "passes cubesat --days 1 --summary --data-rate 1 --generation-rate 0.001",
    "trade downlink --days 2 --vary altitude_km=700",
    "passes fleet --days 1 --schedule",
    "check downlink",
    "compare downlink fleet",
)
VALIDATION_ATTRIBUTES = (
    "thresholds models budget formulas decay checks verdict passed warnings scenario"
)
CONTACTS_ATTRIBUTES = "summary network ranking worst_case decay checks passed warnings scenario"
COVERAGE_ATTRIBUTES = "points latitudes totals verdicts checks passed warnings scenario"
TRADE_ATTRIBUTES = "designs best nearest_miss checks passed warnings scenario"
SWEEP_ATTRIBUTES = "rows formulas warnings"
CHECKS_ATTRIBUTES = "checks errors skipped passed warnings"
COMPARISON_ATTRIBUTES = "inputs checks figures unpaired passed warnings"
REPORTED = "Contacts", "Coverage", "Trade", "Sweep", "Comparison"
SIMULATED = "station min_elevation_deg analytic_s passes longest_s mean_s"


def signatures():
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(getattr(satvis, name)).parameters.values()
        ]
        for name in satvis.__all__
        if inspect.isfunction(getattr(satvis, name))
    }


def flags():
    """For each command and flag: whether it is a switch, is required, and can be repeated."""
    root = typer.main.get_command(app)
    return {
        name: {
            flag: {"switch": p.is_flag, "required": p.required, "repeatable": p.multiple}
            for p in command.params
            for flag in p.opts
            if flag.startswith("--")
        }
        for name, command in {"": root, **root.commands}.items()
    }


def json_keys(result):
    """The keys of each list's first row."""
    return {
        name: list(rows[0]) if isinstance(rows, list) and rows and name != "warnings" else []
        for name, rows in result.items()
    }


def simulated(thresholds):
    return [{key: row[key] for key in SIMULATED.split()} for row in thresholds]


def attribute_owners():
    scenario = satvis.load_scenario("iss", days=1, grid_deg=90)
    validation = satvis.validate(scenario)
    return {
        "Scenario": scenario,
        "Validation": validation,
        "verdict": validation.verdict,
        "fit": satvis.fit_exponential(780),
        "Contacts": satvis.contacts(scenario),
        "Coverage": satvis.coverage(scenario),
        "Trade": satvis.trade("downlink", {"altitude_km": 700}),
        "Sweep": satvis.sweep(500, 50, 45, days=1),
        "Checks": satvis.check("fleet"),
        "Comparison": satvis.compare(scenario, scenario),
    }


def read_input(name):
    """What a file under inputs/ is taken to hold, as one flat list of names and numbers."""
    kind, path = name.partition("/")[0], INPUTS / name
    if kind == "stations":
        stations = satvis.load_scenario("iss", stations_file=path).stations
        keys = "name", "latitude_deg", "longitude_deg", "height_m", "min_elevation_deg"
        return [getattr(station, key) for station in stations for key in keys]
    if kind == "masks":
        mask = satvis.load_scenario("iss", horizon=path).stations[0].horizon
        return [*mask.azimuth_deg, *mask.elevation_deg]
    if kind == "rates":
        scenario = satvis.load_scenario("downlink", days=2, mission_days=2, rate_table=path)
        (row,) = satvis.contacts(scenario).network
        return [row["data_mbit_per_day"]]
    if kind == "weather":
        scenario = satvis.load_scenario("cubesat", days=20, mission_days=20, space_weather=path)
        return [satvis.contacts(scenario).decay[0]["final_altitude_km"]]
    source = {"elements": path, "days": 1} if kind == "elements" else {"ephemeris": path}
    passes = satvis.find_passes(satvis.load_scenario(stations=["35,-90"], **source))
    rises_s = passes["rise"].astype(float) / 1000
    return [passes["satellite"][0], *rises_s.tolist(), *passes["duration_s"].round(3).tolist()]


def input_names():
    return sorted(path.relative_to(INPUTS).as_posix() for path in INPUTS.glob("*/*"))


def report_files(result):
    with tempfile.TemporaryDirectory() as folder:
        satvis.write_report(result, folder)
        return sorted(path.name for path in Path(folder).iterdir())


def _run(command):
    return subprocess.check_output([sys.executable, "-m", "satvis", *command.split()], text=True)


def _public(value):
    return [name for name in dir(value) if not name.startswith("_")]


def _stored(path):
    validation = satvis.validate(satvis.load_scenario(path))
    with tempfile.TemporaryDirectory() as folder:
        satvis.write_report(validation, folder)
        report = Path(folder, "report.md").read_text("utf-8")
        return {
            "files": sorted(p.name for p in Path(folder).iterdir()),
            "embedded": re.search(r"```toml\n(.*?)```", report, re.DOTALL)[1],
            "settings": json.loads(Path(folder, "result.json").read_text())["runs"][0]["settings"],
            "simulated": simulated(validation.thresholds),
        }


def _record():
    warnings.simplefilter("ignore")
    scenario = satvis.load_scenario("iss", days=1)
    owners = attribute_owners()
    names = [row["name"] for row in json.loads(_run("scenarios --format json"))["scenarios"]]
    return {
        "exports": satvis.__all__,
        "signatures": signatures(),
        "attributes": {
            "Scenario": _public(scenario),
            "Validation": VALIDATION_ATTRIBUTES.split(),
            "verdict": _public(owners["verdict"]),
            "fit": _public(owners["fit"]),
            "Contacts": CONTACTS_ATTRIBUTES.split(),
            "Coverage": COVERAGE_ATTRIBUTES.split(),
            "Trade": TRADE_ATTRIBUTES.split(),
            "Sweep": SWEEP_ATTRIBUTES.split(),
            "Checks": CHECKS_ATTRIBUTES.split(),
            "Comparison": COMPARISON_ATTRIBUTES.split(),
        },
        "pass_columns": {k: v.dtype.kind for k, v in satvis.find_passes(scenario).items()},
        "track_columns": {k: v.dtype.kind for k, v in satvis.track(scenario).items()},
        "schedule_columns": {k: v.dtype.kind for k, v in satvis.schedule(scenario).items()},
        "files": {kind: report_files(owners[kind]) for kind in REPORTED},
        "inputs": {name: read_input(name) for name in input_names()},
        "flags": flags(),
        "json": {c: json_keys(json.loads(_run(f"{c} --format json"))) for c in COMMANDS},
        "csv": {c: _run(f"{c} --format csv").partition("\n")[0] for c in COMMANDS},
        "ready_made": names,
        "ready_made_text": {name: _run(f"scenarios {name}") for name in names},
        "stored": {path.name: _stored(path) for path in sorted(STORED.glob("*.toml"))},
    }


if __name__ == "__main__":
    print(json.dumps(_record(), indent=1))
