"""The commands' contract: flags, output keys and exit status."""

import csv
import io
import re
import subprocess
import sys

import pytest
from support import SATVIS

from satvis.inputs.finding import ready_made

ORBIT = "--altitude 550 --inclination 53"
INPUTS = f"{ORBIT} --station -33.9,18.4 --days 1"
CASE = "station min_elevation_deg "
CONTRACT = [
    (
        "time --altitude 780",
        "rows",
        "altitude_km min_elevation_deg zenith_angle_deg period_s beta_rad beta_deg duration_s",
    ),
    (
        f"passes {INPUTS} --min-elevation -2",
        "passes",
        CASE + "satellite catalog_id rise peak set duration_s peak_elevation_deg "
        "rise_azimuth_deg set_azimuth_deg min_range_km clipped_start clipped_end",
    ),
    (
        f"passes {INPUTS} --summary",
        "summary",
        CASE + "passes_per_day contact_s_per_day coverage_pct mean_gap_s longest_gap_s",
    ),
    (
        f"validate {INPUTS}",
        "thresholds",
        CASE + "analytic_s ideal_s passes longest_s mean_s longest_error_pct mean_error_pct",
    ),
    (
        f"estimate {INPUTS}",
        "rows",
        CASE + "passes_per_day mean_duration_s longest_duration_s contact_s_per_day",
    ),
    (
        f"sweep {ORBIT} --latitude -30,85 --days 1",
        "rows",
        "altitude_km inclination_deg latitude_deg min_elevation_deg longest_error_pct "
        "mean_error_pct estimated_mean_error_pct",
    ),
    ("scenarios", "scenarios", "name description"),
]


@pytest.mark.parametrize(("command", "name", "keys"), CONTRACT, ids=lambda value: value.split()[0])
def test_json_csv_and_table_hold_the_same_list(command, name, keys, cli):
    result = cli(f"{command} --format json").json
    assert result["schema_version"] == 1 and isinstance(result["warnings"], list)
    assert set(keys.split()) <= result[name][0].keys()
    rows = list(csv.DictReader(io.StringIO(cli(f"{command} --format csv").out)))
    assert [list(row) for row in rows] == [list(row) for row in result[name]]
    assert len(cli(command).out.splitlines()) > len(rows)


def test_the_other_lists_of_the_contract(cli):
    result = (
        cli(f"validate {INPUTS} --format json").json
        | cli("time --altitude 780 --fit --format json").json
    )
    for name, keys in {
        "models": CASE
        + "model matched missed extra median_abs_error_pct p95_abs_error_pct max_abs_error_pct",
        "budget": CASE + "step delta_s",
        "fits": "altitude_km amplitude_s decay_per_deg max_error_pct",
    }.items():
        assert set(keys.split()) <= result[name][0].keys()


def test_times_are_iso_with_milliseconds(cli):
    first = cli(f"passes {INPUTS} --start now --format json").json["passes"][0]
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", first["rise"])


def test_no_passes_in_each_format(cli):
    command = f"passes {ORBIT} --station 90,0 --days 1"
    assert "no pass" in cli(command).out
    assert cli(f"{command} --format json").json["passes"] == []
    assert cli(f"{command} --format csv").out.count("\n") == 1


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("time --altitude -5", "--altitude: -5 is out of range"),
        ("time --altitude nan", "--altitude: 'nan'"),
        ("time --altitude 780 --min-elevation 95", "--min-elevation: 95"),
        ("time --altitude 780 --min-elevation 5 --fit", "--fit"),
        ("time --altitude 780 --plot a.gif", "--plot"),
        ("time --altitude 780 --format yaml", "--format"),
        (f"passes {ORBIT} --station 209,0", "latitude_deg: 209"),
        (f"passes {ORBIT} --station 48", "--station: '48'"),
        (f"passes {ORBIT}", "no station"),
        ("passes --altitude 550 --station 0,0", "--inclination is missing"),
        ("passes --elements nowhere.tle --station 0,0", "nowhere.tle: cannot read"),
        ("passes iss --start 2026-02-01 --end 2026-01-01", "--end"),
        ("passes iss --end 2026-02-01 --days 3", "exclude each other"),
        ("passes iss --walker 10/3/1", "--walker"),
        ("passes iss --world flat", "--world"),
        ("passes iss --workers 0", "--workers"),
        ("passes iss --workers 2 --scheduler x", "exclude each other"),
        ("passes iss --satellite 5", "--elements is missing"),
        ("estimate iss --data-rate -1", "--data-rate"),
        ("validate iridum", "Did you mean 'iridium'"),
        ("validate iss --tolerance -1", "--tolerance"),
        ("scenarios nothing", "allowed: cubesat, cubesat-radio, downlink"),
        (f"sweep {ORBIT} --latitude 91", "--latitude"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, message, cli):
    status, out, err = cli(command)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("name", ready_made())
def test_a_printed_scenario_runs_as_the_ready_made_one(name, cli, save):
    copy = save(cli(f"scenarios {name}").out)
    assert cli("estimate --format json", copy).json == cli(f"estimate {name} --format json").json


@pytest.mark.parametrize(
    "command", ["time", "validate", "passes", "estimate", "sweep", "trade", "scenarios"]
)
@pytest.mark.slow
def test_each_help_has_an_example_that_runs(command, cli, tmp_path, monkeypatch, blank_pictures):
    monkeypatch.chdir(tmp_path)
    text = re.sub(r"\x1b\[[\d;]*m", "", cli(f"{command} --help").out)
    example = re.search(r"Example: satvis (.*?)(>|\n\s*\n)", text, re.DOTALL)[1]
    assert example.startswith(command) and cli(example).status == 0
    assert set(re.findall(r"(--[\w-]+) +<bool>", text)) <= {"--help"} and "[[" not in text


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plot(ending, start, cli, tmp_path):
    assert cli("time --altitude 780,20000 --plot", tmp_path / f"a.{ending}").status == 0
    assert (tmp_path / f"a.{ending}").read_bytes().startswith(start)


@pytest.mark.parametrize("arguments", ["time --altitude 780 --fit", "--help", "--version"])
def test_light_commands_load_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", *SATVIS[1:], *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "satvis.cli" in done.stderr
    assert not re.search(r"matplotlib|skyfield|sgp4|satvis\.inputs\.scenario", done.stderr)
