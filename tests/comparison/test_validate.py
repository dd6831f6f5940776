"""The cross-check: errors, budget, checks and verdict."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import EPOCH_S, simulate, tle

import satvis
from satvis.analytic import paper
from satvis.simulation.engines.sites import Sites
from satvis.simulation.longest.possible import Trial, longest_possible_s, searched_s
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.values.orbit import DesignedOrbit
from satvis.values.station import Station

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
    assert "7.0% too short" in result.verdict.sentences[1]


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


def test_each_step_of_the_budget_at_the_pole(save):
    # Over the pole a polar orbit passes overhead in every world, so each figure can be derived.
    result = validate(
        altitude_km=780,
        inclination_deg=90,
        stations="90,0,2000",
        horizon=save("azimuth,elevation\n0,5\n180,5\n"),
        refraction=True,
        days=1,
    )
    levels_s = {row["step"]: row["duration_s"] for row in result.budget}
    assert (
        " ".join(levels_s)
        == "overhead rotation ellipsoid j2 eccentricity sgp4 horizon refraction window mean"
    )

    def arc_s(theta_deg, lower_km=0.0, slower=0.0):
        theta, radius_km = math.radians(theta_deg), 6378.137 + 780
        beta = math.acos(6358.752314 / (radius_km - lower_km) * math.cos(theta)) - theta
        return 2 * beta * math.sqrt(radius_km**3 / 398600.4418) / (1 - slower)

    # J2 slows a polar orbit by 3/2 J2 (R/a)². Its bulge and J3 also lower it over the north
    # pole, by 0.9 km and 6.7 km at the ends of this arc, and speed it up there by 0.2%.
    slower = 1.5 * 1.08262668e-3 * (6378.137 / 7158.137) ** 2
    exact_s = {
        "overhead": 903.96,
        "rotation": 903.96,
        "ellipsoid": arc_s(0),
        "j2": arc_s(0, 0, slower),
    }
    assert {step: levels_s[step] for step in exact_s} == pytest.approx(exact_s, abs=0.01)
    # Standard refraction is 0.16° at 5° of elevation, and four fifths of that at 2,000 m.
    for step, theta_deg in {"sgp4": 0, "horizon": 5, "refraction": 4.87, "window": 4.87}.items():
        assert levels_s[step] == pytest.approx(arc_s(theta_deg, 7.6, slower - 0.002), abs=1)
    assert deltas_s(result)["horizon"] == levels_s["horizon"] - levels_s["sgp4"]
    assert any("horizon mask and refraction" in text for text in result.warnings)


def test_the_window_step_is_what_a_short_window_misses():
    result = validate(altitude_km=780, inclination_deg=86.4, stations="5,7.9", days=0.4)
    (row,), steps = result.thresholds, deltas_s(result)
    many = satvis.find_passes(
        satvis.load_scenario("iridium", stations=[(5, 3.7 * k) for k in range(97)], days=5)
    )
    assert steps["window"] == pytest.approx(row["longest_s"] - many["duration_s"].max(), abs=0.05)
    assert steps["window"] < -1


def test_a_clipped_pass_is_kept_out_of_the_statistics():
    # The satellite starts overhead, and the next pass is whole.
    result = validate(
        altitude_km=780, inclination_deg=0, stations="0,-100.66", world="ideal", days=0.1
    )
    (row,) = result.thresholds
    assert (row["passes"], row["clipped_passes"]) == (1, 1)
    assert row["mean_s"] == pytest.approx(903.96, abs=0.01)
    assert "too few passes" in result.verdict.sentences[1]


@pytest.mark.parametrize(
    ("tolerance_pct", "findings"),
    [
        (200, (True, True, "overhead")),
        (5, (True, False, "offtrack")),
        (0.05, (False, False, "refined")),
        (0, (False, False, None)),
    ],
)
def test_the_verdict_follows_the_tolerance(tolerance_pct, findings):
    verdict = validate("iridium", stations="45,0", days=7, tolerance_pct=tolerance_pct).verdict
    assert (verdict.holds_as_longest, verdict.holds_as_typical, verdict.simplest_model) == findings
    assert ("promises contact time" in verdict.sentences[2]) != verdict.holds_as_typical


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


def test_a_check_is_decided_by_its_worst_row(save):
    # The paper gives 903.96, 750.76 and 522.62 s at these thresholds.
    path = save(SCENARIO + 'quantity = "analytic_s"\nexpected = 750\ntolerance = 200')
    ideal, check = validate(path, min_elevation_deg=[0, 5, 15]).checks
    assert (ideal["quantity"], ideal["tolerance"], ideal["passed"]) == (
        "ideal_error_s",
        0.002,
        True,
    )
    assert (check["rows"], round(check["worst"], 2), check["passed"]) == (3, 522.62, False)
    assert validate(path, min_elevation_deg=[0, 5]).passed


def test_a_check_on_an_unknown_model_is_bad_input(cli, save):
    outcome = cli(
        "validate", save(SCENARIO + 'quantity = "missed"\nmodel = "refine"\ntolerance = 0')
    )
    assert outcome.status == 2 and "checks #1: model: 'refine'" in outcome.err


def test_a_validation_prints_as_a_short_summary():
    result = validate("iridium", days=2)
    heading, *findings = repr(result).split("\n- ")
    assert heading.startswith("Validation of 'iridium': 9 cases") and len(repr(result)) < 2500
    assert tuple(findings) == result.verdict.summary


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
    assert words in result["verdicts"][0]["sentences"][1]


def test_each_real_satellite_is_an_orbit_and_an_eccentric_one_fits_no_circular_model(save):
    path = save(tle() + tle(90002, i=63.4, e=0.72, perigee=270, rev_day=2.006))
    result = validate(elements=path, stations="55,37", days=3)
    assert [row["catalog_id"] for row in result.thresholds] == [90001, 90002]
    assert [row["note"] is None for row in result.models] == [True] * 4 + [False] * 3 + [True]
    assert result.models[-2]["note"].startswith("not applicable: too eccentric")
    assert result.models[-2]["matched"] is None
    assert any("90002" in text and "eccentric" in text for text in result.warnings)


def test_an_orbit_inside_the_earth_is_a_warning(save):
    result = validate(elements=save(tle(rev_day=18)), stations="0,0")
    assert result.thresholds[0]["analytic_s"] is None
    assert any("decayed" in text for text in result.warnings)


def test_a_stations_own_minimum_is_the_limit_for_the_formulas_too(cli, save):
    path = save("name,lat,lon,min elevation\nTroll,-72,2.5,10\n")
    keys = {"altitude_km": 520, "inclination_deg": "sso", "stations_file": path}
    below, at = (validate(**keys, min_elevation_deg=theta_deg) for theta_deg in (5, 10))
    for name in ("thresholds", "models", "budget"):
        rows = [row | {"min_elevation_deg": 10} for row in getattr(below, name)]
        assert rows == getattr(at, name)
    assert below.thresholds[0]["analytic_s"] == satvis.duration_s(520, 10)
    assert below.verdict.holds_as_longest and "own minimum of 10°" in below.verdict.sentences[-1]
    assert not any("own minimum" in sentence for sentence in at.verdict.sentences)
    for command in ("validate", "estimate"):
        assert "limit°" in cli(f"{command} sso --days 1 --stations", path).out


@settings(max_examples=25)
@given(
    st.sampled_from([300, 800, 2500, 9000, 20000]),
    st.floats(0, 180),
    st.floats(-90, 90),
    st.sampled_from([-5, 0, 10, 40, 80]),
    st.sampled_from(["ideal", "rotating", "oblate"]),
    st.sampled_from([0, 0.02]),
)
@example(km=800, inclination_deg=0.0, latitude_deg=0.0, theta_deg=40, name="ideal", e=0.02)
@example(km=300, inclination_deg=1.0, latitude_deg=0.0, theta_deg=40, name="ideal", e=0.02)
def test_the_two_searches_for_the_longest_pass_agree(
    km, inclination_deg, latitude_deg, theta_deg, name, e
):
    """One samples a path once for all longitudes; the other runs the pass finder at each."""
    orbit, world = (
        DesignedOrbit(km, inclination_deg, eccentricity=e, perigee_deg=50),
        WORLD_BY_NAME[name],
    )
    sites = Sites.of([Station("any", latitude_deg, 0, 400)], [theta_deg], world, refraction=True)
    (sampled_s,) = longest_possible_s([Trial(orbit, sites, world)], EPOCH_S)
    expected_s = searched_s(orbit, sites, world, EPOCH_S)
    if sampled_s > 1.05 * expected_s:  # Passes that merge at few longitudes need a finer search.
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("satvis.simulation.longest.possible._LONGITUDES", 7200)
            assert sampled_s == pytest.approx(searched_s(orbit, sites, world, EPOCH_S), rel=0.01)
    else:
        assert sampled_s == pytest.approx(expected_s, rel=1e-3, abs=0.01, nan_ok=True)


@pytest.mark.parametrize(
    ("km", "inclination_deg", "latitude_deg", "theta_deg"),
    [(14220, 63.435, 1.25, 10), (14220, 63.435, -1.25, 10), (10307, 90, -22.47, 0)],
)
def test_two_passes_that_merge_at_few_longitudes_are_the_longest(
    km, inclination_deg, latitude_deg, theta_deg
):
    keys = {"altitude_km": km, "inclination_deg": inclination_deg, "min_elevation_deg": theta_deg}
    budget = validate(**keys, stations=[(latitude_deg, 0)], days=1).budget
    (possible_s,) = (row["duration_s"] for row in budget if row["step"] == "sgp4")
    everywhere = [(latitude_deg, k / 4) for k in range(1440)]
    durations_s = simulate(satvis.load_scenario(**keys, stations=everywhere, days=1)).duration_s
    assert np.quantile(durations_s, 0.98) < 0.9 * durations_s.max()
    assert possible_s == pytest.approx(durations_s.max(), rel=0.01)


def test_a_large_run_packs_its_rows_and_gives_the_same(monkeypatch):
    scenario = satvis.load_scenario("iss", days=2, engine="fast")
    plain = satvis.validate(scenario)
    monkeypatch.setattr("satvis.comparison.crosscheck.scoring._MANY_CASES", 0)
    packed = satvis.validate(scenario)
    assert isinstance(packed.model_rows.parts[0], bytes)
    assert (packed.models, packed.budget, packed.verdict) == (
        plain.models,
        plain.budget,
        plain.verdict,
    )


@pytest.mark.parametrize(
    ("bounds", "passed"),
    [
        ({"at_least": 1}, True),
        ({"at_most": 1}, True),
        ({"expected": 3, "tolerance": 2}, True),
        ({"at_least": 1.000001}, False),
        ({"at_most": 0.999999}, False),
    ],
)
def test_a_value_on_its_bound_passes(bounds, passed):
    """The satellite starts overhead, and 0.1 days hold one more pass."""
    keys = {"altitude_km": 780, "inclination_deg": 0, "stations": "0,-100.66", "days": 0.1}
    assert validate(checks={"quantity": "passes", **bounds}, **keys).passed is passed
