"""A scenario has one meaning and one verdict, whichever way it is run."""

import json
import subprocess
import sys

import pytest

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

# Over 2,500 s a day above 0°, and under 1,300 s above 15°.
NO_THETA = """version = 1
altitude_km = 700
inclination_deg = 98
stations = ["50,5"]
days = 1
[[checks]]
quantity = "contact_s_per_day"
at_least = 2200
"""
LATE = {"start": "2029-06-01", "days": 3, "stations": ["40,0"]}
LOW = {"altitude_km": 340, "inclination_deg": 52}
CONTACT = {"quantity": "contact_s_per_day", "at_least": 100}


@pytest.mark.parametrize("command", ["validate", "passes --summary", "check"])
def test_with_no_theta_contacts_are_judged_at_zero(command, cli, save):
    path = save(NO_THETA, "plan.toml")
    result = cli(f"{command} --format json", path).json
    assert result["checks"][-1]["worst"] == satvis.contacts(path).network[0]["contact_s_per_day"]
    assert any("gives no min_elevation_deg" in text for text in result["warnings"])
    again = satvis.load_scenario(**result["runs"][0]["settings"])
    assert satvis.validate(again).passed and satvis.validate(path).passed


def test_the_tables_keep_their_defaults_and_a_check_can_name_one(cli, save):
    path = save(NO_THETA + "min_elevation_deg = 15\n", "plan.toml")
    results = [json.loads(cli(f"{c} --format json", path).out) for c in ("validate", "check")]
    assert [row["min_elevation_deg"] for row in results[0]["thresholds"]] == [0, 5, 15]
    worst = [result["checks"][-1]["worst"] for result in results]
    assert worst == [satvis.contacts(path).checks[0]["worst"]] * 2 and worst[0] < 2200


def test_a_trade_starts_from_the_scenario_as_it_was_given_and_read(save):
    sites = save("name,lat,lon\nHill,40,0\n", "sites.csv")
    keys = LOW | LATE | {"stations": None, "stations_file": sites, "checks": [CONTACT]}
    scenario = satvis.load_scenario(**keys)
    expected = satvis.contacts(satvis.load_scenario(**keys, ballistic_coefficient_kg_m2=50))
    sites.unlink()
    trade = satvis.trade(scenario, {"ballistic_coefficient_kg_m2": [50]})
    assert trade.best["contact_s_per_day"] == expected.network[0]["contact_s_per_day"] > 1000
    assert satvis.trade(trade.scenario, {"altitude_km": [340]}).checks == trade.checks


def test_an_orbit_in_a_table_decays_from_the_start_too():
    def contact_s(**orbit):
        scenario = satvis.load_scenario(**LATE, ballistic_coefficient_kg_m2=50, **orbit)
        return satvis.contacts(scenario).network[0]["contact_s_per_day"]

    assert contact_s(orbits=[LOW]) == contact_s(**LOW) > 1000
    assert contact_s(orbits=[LOW | {"epoch": "2026-01-01"}]) == 0


def test_a_validation_keeps_the_scenario_that_it_was_given():
    scenario = satvis.load_scenario("cubesat", days=70, engine="fast")
    validation = satvis.validate(scenario)
    assert len(validation.thresholds) > 1 and validation.scenario is scenario
    assert "pymsis" in validation.run["versions"]


def test_the_index_does_not_pass_a_check_that_never_ran(cli, save, tmp_path, blank_pictures):
    grid = NO_THETA.replace("contact_s_per_day", "grid_coverage_pct")
    cli("validate", save(grid, "a.toml"), save(NO_THETA, "b.toml"), "--out", tmp_path / "out")
    rows = [line for line in (tmp_path / "out/index.md").read_text().splitlines() if "| [" in line]
    assert [row.split("|")[-2].strip() for row in rows] == ["not all run", "yes"]


def test_loading_refuses_a_check_on_a_station_that_does_not_exist(save):
    path = save(NO_THETA + 'station = "Hill"\n', "plan.toml")
    with pytest.raises(satvis.InputError, match="checks #1: station: 'Hill' is not a station"):
        satvis.load_scenario(path)


def test_functions_as_formulas_stay_out_of_the_workers():
    formulas = {"mean_s": lambda overhead_s: overhead_s / 2}
    sweep = satvis.sweep([500, 600], 50, 45, days=1, formulas=formulas, workers=2)
    assert sweep.formulas[0]["value"] == pytest.approx(satvis.duration_s(500) / 2)
    scenario = satvis.load_scenario(**LOW, **LATE, checks=[CONTACT], formulas=formulas)
    assert satvis.trade(scenario, {"altitude_km": [500, 600]}, workers=2).passed


def test_a_script_with_no_guard_is_told_so(save):
    script = save("import satvis\nsatvis.sweep([500, 600], 50, 45, days=1, workers=2)", "a.py")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    (last,) = [line for line in done.stderr.splitlines() if "InputError: " in line]
    assert '__name__ == "__main__"' in last and "memory" not in last
