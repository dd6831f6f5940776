"""A check never passes on less than it was asked to judge."""

import numpy as np
import pytest
from ephemerides import kvn, segment
from support import tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
ORBIT = {"altitude_km": 500, "inclination_deg": 50, "engine": "fast", "days": 3}
TOML = """version = 1
altitude_km = 8000
inclination_deg = 0
walker = "6/1/0"
stations = ["0,0"]
days = 0.5
grid_deg = 60
latitude_deg = [0, 0]
[[checks]]
"""


@pytest.fixture
def one_day_of_four(save):
    path = save(kvn(segment(np.arange(0, 86_401, 120))))
    return {"ephemeris": path, "stations": "90,0", "days": 4, "grid_deg": 180, "engine": "fast"}


@pytest.mark.parametrize("command", [satvis.contacts, satvis.validate])
def test_time_with_no_data_is_time_with_no_contact(command, one_day_of_four):
    (flown,) = satvis.contacts(satvis.load_scenario(**one_day_of_four)).summary
    checks = [
        {"quantity": "contact_s_per_day", "at_least": flown["contact_s_per_day"] / 2},
        {"quantity": "passes_per_day", "at_least": flown["passes_per_day"] / 2},
        {"quantity": "worst_day_s", "at_least": 1},
        {"quantity": "longest_gap_s", "at_most": 86_400, "station": "*"},
    ]
    rows = command(satvis.load_scenario(checks=checks, **one_day_of_four)).checks[-4:]
    assert not any(row["passed"] for row in rows) and "whole window" in rows[0]["note"]
    quarters = flown["contact_s_per_day"] / 4, flown["passes_per_day"] / 4, 0
    assert [row["worst"] for row in rows[:3]] == pytest.approx(quarters)
    assert 3 * 86_400 < rows[3]["worst"] < 3 * 86_400 + 6000


def test_one_fallen_satellite_fails_a_check_on_each(save):
    path = save(tle(1) + tle(2, rev_day=16.3, bstar=" 50000-2"))
    check = {"quantity": "worst_day_s", "at_least": 1}
    keys = {"elements": path, "stations": "45,0", "days": 9, "checks": check}
    result = satvis.contacts(satvis.load_scenario(**keys))
    assert not result.passed and result.checks[0]["worst"] == 0


def test_the_grid_is_judged_over_the_whole_window(one_day_of_four):
    check = {"quantity": "grid_coverage_pct", "at_least": 0}
    result = satvis.coverage(satvis.load_scenario(checks=check, **one_day_of_four))
    assert result.checks[0]["worst"] == pytest.approx(result.totals[0]["coverage_pct"] / 4)
    assert result.checks[0]["worst"] > 0


def test_a_formula_with_no_value_fails_where_there_are_passes():
    keys = {"formulas": "mean_s = overhead_s + SQRT(20 - latitude_deg)", **ORBIT}
    check = {"quantity": "error_pct", "tolerance": 1000}
    seen, unseen = (
        satvis.validate(satvis.load_scenario(stations=["0,0", far], checks=check, **keys)).checks[1]
        for far in ("40,0", "89,0")
    )
    assert (seen["passed"], seen["rows_without_value"]) == (False, 1) and "40N 0E" in seen["note"]
    assert (unseen["passed"], unseen["skipped_rows"]) == (True, 1) and "89N 0E" in unseen["note"]


def test_so_does_a_model_that_does_not_apply(save):
    path = save(tle(1) + tle(2, e=0.3, rev_day=8))
    check = {"quantity": "p95_abs_error_pct", "model": "offtrack", "tolerance": 50}
    keys = {"elements": path, "stations": "30,0", "days": 2, "checks": check, "engine": "fast"}
    row = satvis.validate(satvis.load_scenario(**keys)).checks[1]
    assert (row["passed"], row["rows"], row["rows_without_value"]) == (False, 1, 1)


def test_a_check_on_a_long_run_that_is_not_claimed_says_so():
    check = {"quantity": "long_run_mean_error_pct", "tolerance": 100}
    scenario = satvis.load_scenario(stations="30,0", world="j2", checks=check, **ORBIT)
    assert "judged on the window in 1 row" in satvis.validate(scenario).checks[1]["note"]


@pytest.mark.parametrize("output", ["table", "csv"])
def test_skipped_rows_are_named_in_every_format(output, cli, save):
    path = save(TOML + 'quantity = "longest_s"\nat_least = 1')
    status, out, err = cli(f"validate --station 0,0 --station 88,0 --format {output}", path)
    assert status == 0 and "skipped 3 rows" in " ".join((out + err).split())


RUNNERS = {
    "mean_s": ("satvis validate", {"validate"}),
    "min_in_view": ("satvis passes with --summary", {"validate", "passes --summary"}),
    "grid_min_in_view": ("satvis coverage", {"coverage"}),
}


@pytest.mark.parametrize("quantity", RUNNERS)
@pytest.mark.parametrize(
    "command", ["validate", "passes", "passes --summary", "estimate", "coverage", "track"]
)
def test_a_command_runs_a_check_or_names_the_one_that_does(command, quantity, cli, save):
    name, runners = RUNNERS[quantity]
    status, _, err = cli(command, save(TOML + f'quantity = "{quantity}"\nat_least = 1e9'))
    assert status == (command in runners)
    assert (f"checks on {quantity} are not run here: {name}" in err) == (command not in runners)


@pytest.mark.parametrize(
    ("check", "status"),
    [
        ('"grid_coverage_pct"\nat_least = 100', 0),
        ('"grid_longest_gap_s"\nat_most = 0', 0),
        ('"grid_min_in_view"\nat_least = 2', 0),
        ('"grid_min_in_view"\nat_least = 3', 1),
        ('"grid_min_in_view"\nat_least = 1\nstation = "*"', 2),
    ],
)
def test_checks_on_the_grid(check, status, cli, save):
    """Each of six satellites, 60° apart, is seen from 127° of the equator."""
    assert cli("coverage --format json", save(f"{TOML}quantity = {check}")).status == status
