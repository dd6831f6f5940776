"""A planner's own formulas, the one-liners, and the advice."""

import csv
import io
import math

import numpy as np
import pytest
from support import tle

import satvis
from satvis.analytic.formula_values import formula_values, variables
from satvis.analytic.one_liners import one_liners
from satvis.values.formula import QUANTITIES, VARIABLES, Formula

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

EQUATOR = {"altitude_km": 780, "inclination_deg": 0, "stations": "0,0", "world": "rotating"}
SCENARIO = """version = 1
altitude_km = 780
inclination_deg = 86.4
days = 5
stations = "45,0"
[[formulas]]
name = "mine"
quantity = "mean_s"
expression = "=0.8*OVERHEAD_S"
[[checks]]
"""


def validate(source=None, **keys):
    return satvis.validate(satvis.load_scenario(source, **{"engine": "fast", **keys}))


def test_a_formula_is_scored_against_the_simulation():
    row = validate(**EQUATOR, days=1, formulas="mean_s = 0.8 * overhead_s").formulas[0]
    assert (row["formula"], row["quantity"]) == ("mean_s = 0.8 * overhead_s", "mean_s")
    # 903.96 s from the paper, 971.95 s from 2β / (n − ω).
    figures = [row["value"], row["simulated"], row["error_pct"]]
    assert figures == pytest.approx([723.17, 971.95, 100 * (723.17 / 971.95 - 1)], abs=0.01)


def test_every_variable():
    expected = {
        "altitude_km": 780,
        "radius_km": 7158.14,
        "earth_radius_km": 6378.14,
        "mu_km3_s2": 398600,
        "period_s": 6027.1,
        "mean_motion_rad_s": math.tau / 6027.1,
        "earth_rate_rad_s": math.tau / 86164.1,
        "eccentricity": 0,
        "beta_rad": 0.391329,
        "overhead_s": 750.76,
    }
    for name, angle_deg in {"theta": 5, "inclination": 60, "latitude": -30}.items():
        expected |= {f"{name}_deg": angle_deg, f"{name}_rad": math.radians(angle_deg)}
    station = {"latitude_deg": -30, "longitude_deg": 0, "min_elevation_deg": 5}
    formulas = [f"mean_s = {name}" for name in VARIABLES]
    rows = validate(
        altitude_km=780, inclination_deg=60, stations=[station], days=1, formulas=formulas
    ).formulas
    assert dict(zip(VARIABLES, (r["value"] for r in rows), strict=False)) == pytest.approx(
        expected, rel=1e-5
    )


def test_python_functions_also_with_workers(save):
    def passes_per_day(period_s, share=0.5):
        return share * 86400 / period_s

    formulas = [passes_per_day, ("mean_s", lambda **given: math.acos(given["theta_deg"]))]
    scenario = satvis.load_scenario(
        elements=save(tle(1) + tle(2)),
        stations="40,0",
        min_elevation_deg=[0, 5],
        days=1,
        formulas=formulas,
    )
    values = [row["value"] for row in satvis.validate(scenario, workers=2).formulas[:8]]
    assert values[:4] == pytest.approx([15.05 / 2] * 4, rel=0.002)
    assert values[4:] == [math.pi / 2, None] * 2
    with pytest.raises(satvis.InputError, match="Did you mean 'beta_rad'"):
        satvis.load_scenario("iss", formulas={"mean_s": lambda beta: beta})


def value_of_a_function_that_returns(value):
    formula = Formula("mine", "mean_s", function=lambda: value)
    return formula_values(formula, {"altitude_km": np.ones(1)}).item()


@pytest.mark.parametrize(
    ("returned", "expected"), [(None, math.nan), (2j, math.nan), (np.array([2.5]), 2.5), (3, 3)]
)
def test_what_a_function_may_return(returned, expected):
    assert value_of_a_function_that_returns(returned) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(("returned", "shown"), [("600", "'600'"), (np.ones(2), "1.*1")])
def test_a_function_that_returns_no_number_is_named(returned, shown):
    with pytest.raises(satvis.InputError, match=f"'mine' returned .*{shown}.*; allowed: a number"):
        value_of_a_function_that_returns(returned)


def test_a_value_that_does_not_exist_is_null_and_fails_the_formula(cli):
    result = cli("validate iridium --days 3 --format json --formula mean_s=600/theta_deg").json
    assert [row["value"] for row in result["formulas"][:3]] == [None, 120, 40]
    assert any(
        "does not hold: it has no value in 3 of 9" in s for s in result["verdicts"][0]["sentences"]
    )


@pytest.mark.parametrize(
    ("check", "status"),
    [
        ('quantity = "error_pct"\ntolerance = 15', 0),
        ('quantity = "long_run_error_pct"\ntolerance = 0.01\nformula = "mine"', 1),
        ('quantity = "long_run_error_pct"\ntolerance = 2\nformula = "simple-longest"', 0),
        ('quantity = "error_pct"\ntolerance = 1\nformula = "min"', 2),
        ('quantity = "mean_s"\ntolerance = 1\nformula = "mine"', 2),
    ],
)
def test_checks_gate_on_a_formula(check, status, cli, save):
    assert cli("validate --engine fast", save(SCENARIO + check)).status == status


@pytest.mark.parametrize("formula", ["0.8*overhead_s", "mean=1", "mean_s=overhead", "mean_s=9^9^9"])
@pytest.mark.parametrize(
    "command", ["validate iss", "sweep --altitude 500 --inclination 9 --latitude 0"]
)
def test_a_bad_formula_is_bad_input(command, formula, cli):
    status, out, err = cli(f"{command} --formula {formula}")
    assert (status, out, err.count("\n")) == (2, "", 1) and f"--formula: '{formula}'" in err


def test_a_function_with_two_meanings_gets_a_warning():
    (warning,) = satvis.load_scenario("iss", formulas="mean_s = log(altitude_km)").warnings
    assert "base 10" in warning


def test_sweep_scores_and_maps_a_formula(cli, tmp_path):
    command = "sweep --altitude 500,900 --inclination 80 --latitude 0,40 --days 3"
    command += " --formula longest_s=altitude_km+latitude_deg"
    result = cli(f"{command} --format json --out", tmp_path).json
    assert [row["value"] for row in result["formulas"][:4]] == [500, 540, 900, 940]
    for cell, row in zip(result["rows"], result["formulas"], strict=False):
        assert row["error_pct"] == pytest.approx(100 * (row["value"] / cell["longest_s"] - 1))
    assert (tmp_path / "map-2.png").exists()
    rows = list(csv.DictReader(io.StringIO(cli(f"{command} --format csv").out)))
    assert rows[1]["formula_1_value"] == "540.0"


@pytest.mark.parametrize(
    ("inclination_deg", "latitude_deg"),
    [(53, 10), (53, -60), (98, 78), (140, 45), (90, 90), (0, 10)],
)
def test_one_liners_against_summing_over_nodes(inclination_deg, latitude_deg):
    given = variables(*np.array([[700], [0], [inclination_deg], [latitude_deg], [5]], float))
    beta, rate = given["beta_rad"][0], given["mean_motion_rad_s"][0]
    i, latitude = np.radians([inclination_deg, latitude_deg])
    # Beyond the orbit's latitudes, the station's own speed counts, at its nearest to the plane.
    beyond = max(abs(latitude) - min(i, math.pi - i), 0)
    along = math.copysign(math.cos(latitude), math.cos(i)) if beyond else math.cos(i)
    rate -= 7.292116e-5 * along / math.cos(beyond)
    node = np.linspace(0, math.pi, 20001)
    off = np.arcsin(
        math.sin(latitude) * math.cos(i) - math.cos(latitude) * math.sin(i) * np.cos(node)
    )
    durations_s = 2 * np.arccos(math.cos(beta) / np.cos(off[abs(off) < beta])) / rate
    passes = 86400 * rate / math.tau * len(durations_s) / len(node)
    mean_s = durations_s.mean()
    expected = dict(
        zip(QUANTITIES, (durations_s.max(), mean_s, passes, passes * mean_s), strict=True)
    )
    for formula in one_liners():
        if formula.name.startswith("general") or (inclination_deg, latitude_deg) == (53, 10):
            summed = formula.quantity in ("mean_s", "contact_s_per_day")
            (found,) = formula_values(formula, given)
            # Two points stand for the sum, which is worst where every revolution has a pass.
            assert found == pytest.approx(expected[formula.quantity], rel=0.05 if summed else 1e-3)


def test_one_liners_have_no_value_outside_their_range(save):
    result = validate(elements=save(tle(i=63.4, e=0.7, rev_day=2)), stations="50,0", days=1)
    assert {row["value"] for row in result.formulas} == {None}


@pytest.mark.parametrize(
    ("tolerance_pct", "uses"),
    [
        (40, "paper paper one-liner one-liner"),
        (5, "paper one-liner one-liner one-liner"),
        (0.7, "estimate estimate estimate estimate"),
        (0.1, "simulation simulation simulation simulation"),
    ],
)
def test_advice_names_the_simplest_way_within_the_tolerance(tolerance_pct, uses):
    keys = {"stations": "50,0", "min_elevation_deg": 15, "days": 9, "tolerance_pct": tolerance_pct}
    advice = validate("iridium", **keys).verdict.advice
    assert [entry["quantity"] for entry in advice] == list(QUANTITIES)
    assert " ".join(entry["use"] for entry in advice) == uses
    pasted = [entry for entry in advice if entry["expression"]]
    rows = validate(
        "iridium", **keys, formulas=[(a["quantity"], a["expression"]) for a in pasted]
    ).formulas
    for entry, row in zip(pasted, rows, strict=False):
        assert abs(row["long_run_error_pct"]) == pytest.approx(entry["worst_error_pct"])


@pytest.mark.parametrize(
    ("key", "variable", "typed"),
    [
        ("inclination_deg", "inclination_deg", 60),
        ("inclination_deg", "inclination_deg", 30),
        ("altitude_km", "altitude_km", 550.3),
        ("altitude_km", "altitude_km", 2000),
        ("eccentricity", "eccentricity", 0.003),
        ("min_elevation_deg", "theta_deg", 7.7),
    ],
)
def test_a_typed_value_reaches_a_formula_exactly(key, variable, typed):
    keys = {"stations": "0,0", "days": 0.1, "formulas": f"mean_s = {variable}", key: typed}
    assert validate("iss", **keys).formulas[0]["value"] == typed


@pytest.mark.parametrize(
    ("inclination_deg", "latitude_deg"), [(0, 0), (0, 15), (180, -15), (90, 90), (75, -90)]
)
def test_the_general_one_liners_hold_on_the_equator_and_at_the_poles(inclination_deg, latitude_deg):
    keys = {"altitude_km": 1500, "inclination_deg": inclination_deg, "engine": "fast"}
    rows = validate(None, **keys, stations=[(latitude_deg, 0)]).formulas
    errors_pct = [row["error_pct"] for row in rows if row["formula"].startswith("general")]
    assert errors_pct == pytest.approx([0] * 4, abs=2.5)


@pytest.mark.parametrize("latitude_deg", [90, -90, 60])
def test_a_one_liner_gives_nothing_for_a_station_out_of_reach(latitude_deg):
    keys = {"altitude_km": 600, "inclination_deg": 0, "days": 1}
    rows = validate(None, **keys, stations=[(latitude_deg, 0)]).formulas
    assert [row["value"] for row in rows if row["formula"].startswith("general")] == [0] * 4
