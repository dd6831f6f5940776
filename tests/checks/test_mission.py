"""Checks, trades and reports with a mission."""

import json
import re
import tomllib

import pytest

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

PLAN = """version = 1
altitude_km = 610
inclination_deg = 97.8
stations_file = "in/sites.csv"
min_elevation_deg = 10
days = 2
"""
KEYS = {"altitude_km": 610, "inclination_deg": 97.8, "min_elevation_deg": 10, "days": 2}
KEYS |= {"stations": ["48,11"], "grid_deg": 90}
# The window's days have over 1,500 s, but some 24 hours have under 1,200 s.
LUCKY = {"quantity": "worst_day_s", "at_least": 1300}


@pytest.fixture
def plan(tmp_path, save):
    (tmp_path / "in").mkdir()
    save("name,lat,lon\nHill,48,11\n", "in/sites.csv")
    return save(PLAN + '[[checks]]\nquantity = "worst_day_s"\nat_least = 1300\n', "plan.toml")


def judged(*checks, **keys):
    return satvis.check(satvis.load_scenario(**KEYS | keys, checks=list(checks)))


@pytest.mark.parametrize(
    "command", ["validate", "passes --summary", "check", "trade --vary node_deg=0"]
)
def test_a_lucky_window_passes_with_a_warning_and_its_mission_fails(command, plan, cli):
    result = cli(f"{command} --format json", plan).json
    (warning,) = [text for text in result["warnings"] if "mission_days" in text]
    plan.write_text(plan.read_text().replace("days = 2", "days = 2\nmission_days = 200"))
    status, out, _ = cli(f"{command} --format json", plan)
    check = json.loads(out)["checks"][-1]
    assert (result["checks"][-1]["judged_on"], check["judged_on"]) == ("window", "mission")
    assert status == 1 and f"{check['worst'] / 60:.1f} min" in warning and check["counterexample"]


@pytest.mark.slow
def test_the_saved_counterexample_fails_from_its_own_folder(plan, cli, tmp_path):
    flags = "--mission-days 90 --mass 10 --area 0.1 --uncertainty altitude_km=15 eccentricity=0.001"
    outcome = cli(f"passes {flags} --out", tmp_path / "out", plan)
    text = " ".join(outcome.out.split())
    assert re.search(r"km low, .*at .*(solar activity|sfu), in month \d+\.", text)
    assert (tmp_path / "out/worst-case.png").exists()
    assert cli("passes --summary", tmp_path / "out/counterexample-1.toml").status == 1
    (check,) = json.loads((tmp_path / "out/result.json").read_text())["checks"]
    assert tomllib.loads(check["counterexample"])["stations_file"] == "in/sites.csv"


def test_what_only_the_window_can_judge_says_so():
    checks = [
        {"quantity": "grid_coverage_pct", "at_least": 0},
        {"quantity": "passes_per_day", "at_least": 0},
        {"quantity": "contact_s_per_day", "at_most": 1e5},
    ]
    for check in judged(*checks, mission_days=30).checks:
        assert check["judged_on"] == "window" and "judged on the window, as" in check["note"]


def test_the_other_of_two_bounds_is_held_to_the_window():
    (check,) = judged(
        {"quantity": "worst_day_s", "at_least": 1, "at_most": 1300}, mission_days=30
    ).checks
    assert not check["passed"] and check["judged_on"] == "window"


def test_a_stations_own_check_is_judged_on_that_station_alone():
    check = {"quantity": "longest_gap_s", "station": "*", "at_most": 1}
    (both,) = judged(check, stations=["78,15", "48,11"], mission_days=30).checks
    (alone,) = judged(check | {"station": None}, mission_days=30).checks
    assert (both["rows"], both["worst"]) == (2, alone["worst"])
    assert tomllib.loads(both["counterexample"])["select_stations"] == ["48N 11E"]


def test_a_trade_marks_a_reentry_and_a_design_that_cannot_be_built(cli, save):
    keys = {"ballistic_coefficient_kg_m2": 50, "data_rate_mbit_s": 10, "mission_days": 90}
    checks = [{"quantity": "peak_storage_mbit", "at_most": 1e6}]
    scenario = satvis.load_scenario(**KEYS, **keys, generation_rate_mbit_s=0.01, checks=checks)
    trade = satvis.trade(scenario, {"altitude_km": [110, 300, 600], "eccentricity": [0, 0.1]})
    low, underground, falls, _, holds, _ = trade.designs
    assert "re-entering already" in low["error"] and "perigee" in underground["error"]
    assert falls["reentry"] and falls["peak_storage_mbit"] is falls["backlog_mbit_per_day"] is None
    assert trade.best is holds and len({tuple(row) for row in trade.designs}) == 1
    assert "cannot be built" in trade._repr_html_() and "re-enters" in trade._repr_html_()


def test_varying_the_sun_gets_a_warning():
    scenario = satvis.load_scenario(**KEYS, ballistic_coefficient_kg_m2=50, checks=[LUCKY])
    warnings = satvis.trade(scenario, {"solar_flux": ["low", "high"]}).warnings
    assert any("no design choice" in text and "[uncertainty]" in text for text in warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("altitude_km=-1", "altitude_km: -1 is out of range"),
        ("altitude=5", "Did you mean 'altitude_km'"),
        ("altitude_km", "allowed: KEY=VALUE"),
        ("altitude_km=1 altitude_km=2", "gives a key twice"),
        ("altitude_km=340", "allowed: ranges that keep it at 100 km"),
        ("eccentricity=0.05", "allowed: ranges that keep it at 100 km"),
        ("solar_flux=low,high", "solar_flux has nothing to apply to"),
        ("solar_flux=low", "is not a pair"),
        ("ballistic_coefficient_pct=20", "ballistic_coefficient_pct has nothing to apply to"),
    ],
)
def test_bad_ranges(text, words, cli):
    status, _, err = cli(f"passes iss --summary --uncertainty {text}")
    assert status == 2 and "--uncertainty" in err and words in err


@pytest.mark.slow
def test_a_flag_replaces_one_range_and_the_record_repeats_them(cli, save):
    command = "passes downlink --summary --days 1 --uncertainty inclination_deg=0.1 --format json"
    result = cli(command).json
    settings = result["runs"][0]["settings"]
    assert settings["uncertainty"] == {"altitude_km": 15, "inclination_deg": 0.1}
    assert satvis.contacts(satvis.load_scenario(**settings)).worst_case == result["worst_case"]


def test_the_mission_is_the_long_run():
    scenario = satvis.load_scenario(**KEYS, mission_days=100)
    (row,) = satvis.validate(scenario).thresholds
    (flown,) = satvis.contacts(satvis.load_scenario(**KEYS | {"days": 100})).summary
    assert row["long_run_days"] == 100
    assert row["long_run_contact_s_per_day"] == pytest.approx(flown["contact_s_per_day"], rel=0.01)


ONE_RATE = [
    {"name": "Fast", "latitude_deg": 70, "longitude_deg": 20, "data_rate_mbit_s": 50},
    {"name": "Mute", "latitude_deg": 40, "longitude_deg": 0},
]


@pytest.mark.parametrize("mission_days", [None, 20])
def test_a_station_with_no_rate_carries_nothing(mission_days):
    keys = {"stations": ONE_RATE, "generation_rate_mbit_s": 0.1, "mission_days": mission_days}
    data, contact = judged(
        {"quantity": "data_mbit_per_day", "station": "*", "at_least": 1},
        {"quantity": "contact_s_per_day", "station": "*", "at_least": 1},
        **keys,
    ).checks
    assert (data["passed"], data["worst"], data["rows"]) == (False, 0, 2)
    assert contact["passed"]


def test_a_fleets_check_on_a_station_is_judged_on_the_window():
    """A station sees three satellites, so it has more contact than the worst case gives to one."""
    check = {"quantity": "contact_s_per_day", "station": "*", "at_least": 3000}
    (fleet,) = judged(check, walker="3/1/0", mission_days=10).checks
    (alone,) = judged(check, mission_days=10).checks
    assert fleet["passed"] and fleet["judged_on"] == "window" and "each satellite" in fleet["note"]
    assert not alone["passed"]
