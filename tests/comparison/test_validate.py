"""The harness: errors, budget, checks and verdict."""

import math

import pytest
from support import tle

import satvis
from satvis.analytic import paper

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

SCENARIO = """version = 1
altitude_km = 780
inclination_deg = 86.4
days = 2
stations = [{name = "home", latitude_deg = 45, longitude_deg = 0}]
[[checks]]
"""


def validate(source=None, **keys):
    return satvis.validate(satvis.load_scenario(source, **{"engine": "fast", **keys}))


def deltas_s(result):
    return {row["step"]: row["delta_s"] for row in result.budget}


def test_errors_are_model_less_simulated_over_simulated():
    result = validate(altitude_km=780, inclination_deg=0, stations="0,0", world="rotating", days=1)
    (row,) = result.thresholds
    # 903.96 s from the paper, 971.95 s from 2β / (n − ω).
    assert row["mean_error_s"] == pytest.approx(903.96 - 971.95, abs=0.01)
    assert row["longest_error_pct"] == pytest.approx(100 * (903.96 / 971.95 - 1), abs=0.001)
    expected_s = {"overhead": 0, "rotation": 971.95 - 903.96, "window": 0, "mean": 0}
    assert deltas_s(result) == pytest.approx(expected_s, abs=0.01)
    assert (result.verdict.costliest_step, result.verdict.simplest_model) == (
        "rotation",
        "rotating",
    )
    assert "underestimates" in result.verdict.sentences[0]


def test_a_station_beyond_the_inclination_loses_time_in_the_first_step():
    result = validate(altitude_km=780, inclination_deg=30, stations="50,0")
    # The nearest great circle passes 20° away; β and the period are the paper's.
    nearest_s = math.acos(math.cos(0.47118) / math.cos(math.radians(20))) / math.pi * 6027.1
    assert deltas_s(result)["overhead"] == pytest.approx(nearest_s - 903.96, abs=0.05)


@pytest.mark.parametrize("theta_deg", [0, 80])
def test_the_longest_possible_pass_is_found_whatever_the_window(theta_deg):
    keys = {"altitude_km": 600, "inclination_deg": 53, "min_elevation_deg": theta_deg}
    brief = validate(**keys, stations="30,0", days=0.01)
    possible_s = next(row["duration_s"] for row in brief.budget if row["step"] == "sgp4")
    many = satvis.find_passes(
        satvis.load_scenario(**keys, stations=[(30, 1.37 * k) for k in range(99)], days=20)
    )
    assert possible_s == pytest.approx(many["duration_s"].max(), abs=0.02)


def test_the_budget_adds_up_with_a_mask_and_refraction(save):
    mask = save("azimuth,elevation\n0,5\n180,8\n")
    result = validate(
        "meo", stations="43.6,1.4,150", min_elevation_deg=0, horizon=mask, refraction=True
    )
    (row,), steps = result.thresholds, deltas_s(result)
    assert " ".join(steps) == "overhead rotation ellipsoid j2 sgp4 horizon refraction window mean"
    assert sum(steps.values()) == pytest.approx(row["mean_s"] - row["analytic_s"])
    assert steps["horizon"] < 0 < steps["refraction"] and steps["window"] <= 0
    assert any("horizon mask and refraction" in text for text in result.warnings)


def test_a_clipped_pass_is_kept_out_of_the_statistics():
    # The satellite starts overhead, and the next pass is whole.
    result = validate(
        altitude_km=780, inclination_deg=0, stations="0,-100.66", world="ideal", days=0.1
    )
    (row,) = result.thresholds
    assert (row["passes"], row["clipped_passes"]) == (1, 1)
    assert row["mean_s"] == pytest.approx(903.96, abs=0.01)
    assert "too few passes" in result.verdict.sentences[0]


@pytest.mark.parametrize(
    ("tolerance_pct", "findings"),
    [
        (200, (True, True, "overhead")),
        (5, (True, False, "offtrack")),
        (0.1, (False, False, "refined")),
        (0, (False, False, None)),
    ],
)
def test_the_verdict_follows_the_tolerance(tolerance_pct, findings):
    verdict = validate("iridium", stations="45,0", days=7, tolerance_pct=tolerance_pct).verdict
    assert (verdict.holds_as_longest, verdict.holds_as_typical, verdict.simplest_model) == findings
    assert "promises contact time that will not be there" in verdict.sentences[1]


def test_a_wrong_model_fails_the_check(cli, monkeypatch):
    command = "validate iridium --days 1"
    assert cli(command).status == 0
    right = paper.duration_s
    monkeypatch.setattr(paper, "duration_s", lambda *given: right(*given) + 0.005)
    outcome = cli(command)
    assert outcome.status == 1 and "Check FAILED: ideal_error_s" in outcome.out


@pytest.mark.parametrize(
    ("check", "status"),
    [
        ('quantity = "longest_error_pct"\ntolerance = 5\nmin_elevation_deg = 0', 0),
        ('quantity = "mean_error_pct"\ntolerance = 5\nstation = "home"', 1),
        ('quantity = "analytic_s"\nexpected = 750.76\ntolerance = 0.005\nmin_elevation_deg = 5', 0),
        ('quantity = "p95_abs_error_pct"\nmodel = "refined"\ntolerance = 0.3', 0),
        ('quantity = "p95_abs_error_pct"\nmodel = "overhead"\ntolerance = 0.3', 1),
    ],
)
def test_checks_set_the_exit_status(check, status, cli, save):
    assert cli("validate --format json", save(SCENARIO + check)).status == status


def test_a_check_on_an_unknown_model_is_bad_input(cli, save):
    outcome = cli(
        "validate", save(SCENARIO + 'quantity = "missed"\nmodel = "refine"\ntolerance = 0')
    )
    assert outcome.status == 2 and "checks #1: model: 'refine'" in outcome.err


def test_a_validation_prints_as_a_short_summary():
    result = validate("iridium", days=2)
    heading, *findings = repr(result).split("\n- ")
    assert heading.startswith("Validation of 'iridium': 9 cases") and len(repr(result)) < 2500
    assert tuple(findings) == result.verdict.sentences


def test_a_check_with_nothing_to_measure_fails(cli, save):
    outcome = cli("validate --days 0.001", save(SCENARIO + 'quantity = "mean_s"\ntolerance = 1e6'))
    assert outcome.status == 1 and "nothing to measure" in outcome.out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--altitude 500 --inclination 10 --station 80,0", "no pass"),
        ("--altitude 35786 --inclination 0 --station 10,-100", "always in view"),
    ],
)
def test_no_pass_and_always_in_view_are_results(flags, words, cli):
    result = cli(f"validate {flags} --min-elevation 5 --days 2 --format json").json
    (row,) = result["thresholds"]
    assert (row["status"], row["passes"], row["mean_s"], row["mean_error_pct"]) == (
        words,
        0,
        None,
        None,
    )
    assert words in result["verdicts"][0]["sentences"][0]


def test_each_real_satellite_is_an_orbit_and_an_eccentric_one_fits_no_model(save):
    path = save(tle() + tle(90002, i=63.4, e=0.72, perigee=270, rev_day=2.006))
    result = validate(elements=path, stations="55,37", days=3)
    assert [row["catalog_id"] for row in result.thresholds] == [90001, 90002]
    assert [row["note"] is None for row in result.models] == [True] * 4 + [False] * 4
    assert result.models[-1]["note"].startswith("not applicable: too eccentric")
    assert result.models[-1]["matched"] is None
    assert any("90002" in text and "eccentric" in text for text in result.warnings)


def test_an_orbit_inside_the_earth_is_a_warning(save):
    result = validate(elements=save(tle(rev_day=18)), stations="0,0")
    assert result.thresholds[0]["analytic_s"] is None
    assert any("decayed" in text for text in result.warnings)
