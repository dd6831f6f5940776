"""The long run against two simulated years. validation/long_run.py has many more cases."""

import numpy as np
import pytest
from support import simulate, tle

import satvis
from satvis.analytic.estimate import long_run

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
KEYS = [f"long_run_{q}" for q in ("longest_s", "mean_s", "passes_per_day", "contact_s_per_day")]


def design(altitude_km, inclination_deg, station, theta_deg, **more):
    orbit = {"altitude_km": altitude_km, "inclination_deg": inclination_deg}
    return orbit | {"stations": station, "min_elevation_deg": theta_deg, "engine": "fast"} | more


def simulated(keys, days=730):
    scenario = satvis.load_scenario(**keys | {"days": days})
    passes, flown_days = simulate(scenario), days * len(scenario.satellites)
    whole_s = passes.duration_s[passes.complete]
    rates = passes.count_by_edges() / flown_days, passes.duration_s.sum() / flown_days
    return [whole_s.max(), whole_s.mean(), *rates]


@pytest.mark.parametrize(
    "keys",
    [
        design(477, 28.5, "-7.1,-112", 45, node_deg=137),
        design(565, "sso", "45,0", 10),
        design(20_200, 55, "43.7,119", 10, node_deg=157),
        design(550, 53, "48,11", 10, eccentricity=0.0019, argument_of_perigee_deg=90),
        design(20_182, 55, "20,40", 40, walker="6/3/1"),
        design(4000, 30, "35,0", 5, eccentricity=0.3),
    ],
    ids=["near-repeat", "sso", "meo", "perigee", "constellation", "ellipse"],
)
def test_validate_and_estimate_give_two_simulated_years(keys):
    scenario = satvis.load_scenario(**keys)
    (row,), (estimate,) = satvis.validate(scenario).thresholds, satvis.estimate(scenario)
    expected = pytest.approx(simulated(keys), rel=row["long_run_uncertainty_pct"] / 100)
    assert row["long_run_days"] == 730 and row["long_run_uncertainty_pct"] <= 2
    assert [row[key] for key in KEYS] == expected == [estimate[key] for key in KEYS]


def test_a_longer_window_is_its_own_long_run():
    """The track takes about 2,000 days to cross the gap to the next."""
    keys = design(20_183, 55, "30,0", 30)
    (row,) = satvis.estimate(satvis.load_scenario(days=1500, **keys))
    assert row["long_run_days"] == 1500
    assert [row[key] for key in KEYS] == pytest.approx(simulated(keys, 1500), rel=0.02)
    assert [row[key] for key in KEYS] != pytest.approx(simulated(keys), rel=0.02)


def test_drag_is_left_out(save):
    keys = {"stations": "40,0", "min_elevation_deg": 10, "engine": "fast"}
    dragged = satvis.load_scenario(elements=save(tle(rev_day=15.7, bstar=" 90000-3")), **keys)
    (row,) = satvis.validate(dragged).thresholds
    free = simulated(keys | {"elements": save(tle(rev_day=15.7))})
    assert [row[key] for key in KEYS] == pytest.approx(free, rel=0.01)


def test_behind_a_skyline(save):
    mask = save("azimuth,elevation\n0,2\n90,25\n140,4\n300,12\n")
    keys = design(700, 70, "40,0", 0, horizon=mask, refraction=True)
    (row,) = satvis.estimate(satvis.load_scenario(**keys))
    assert [row[key] for key in KEYS] == pytest.approx(simulated(keys), rel=0.02)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        (design(700, 30, "55.55,0", 0, days=200), "edge of an orbit's reach"),
        (design(10_307, 90, "-22.47,0", 0), "small forces"),
        (design(20_180, 63.4, "55,37", 5, eccentricity=0.72), "12-hour ellipse"),
        (design(27_000, 55, "55,37", 5, days=12), "above 24,000 km"),
        (design(700, 60, "55,37", 5, world="j2"), "not the j2 world"),
    ],
)
def test_beyond_the_model_the_window_stands_and_the_verdict_says_why(keys, reason):
    validation = satvis.validate(satvis.load_scenario(**keys))
    (row,) = validation.thresholds
    assert reason in row["long_run_note"] and row["long_run_days"] is None
    assert [row[key] for key in KEYS] == [row[key.removeprefix("long_run_")] for key in KEYS]
    assert any(reason in sentence for sentence in validation.verdict.sentences)
    assert {advice["use"] for advice in validation.verdict.advice} == {"simulation"}


def test_a_station_out_of_reach_has_a_long_run_of_nothing():
    (row,) = satvis.estimate(satvis.load_scenario(**design(500, 20, "70,0", 0)))
    assert [row[key] for key in KEYS] == [None, None, 0, 0] and row["long_run_note"] is None


@pytest.mark.parametrize("start", ["2026-01-01", "2026-03-01"])
def test_the_estimate_ends_where_the_satellite_does(start, save):
    path = save(tle(rev_day=16.2, bstar=" 20000-2"))
    scenario = satvis.load_scenario(elements=path, stations="40,0", start=start, days=30)
    summary = satvis.contacts(scenario)
    (fallen,) = (text for text in summary.warnings if "cannot be propagated" in text)
    with pytest.warns(satvis.SatvisWarning) as caught:
        (row,) = satvis.estimate(scenario)
    assert fallen in [str(warning.message) for warning in caught]
    assert row["long_run_contact_s_per_day"] is None and "does not fly" in row["long_run_note"]
    flies = summary.summary[0]["passes"] > 0
    assert flies == (start == "2026-01-01") == (row["status"] == "ok")
    assert (
        np.sign([row["window_contact_s_per_day"], row["contact_s_per_day"]]).tolist() == [flies] * 2
    )


@pytest.mark.parametrize(
    "command", ["validate iss", "sweep --altitude 500 --inclination 50 --latitude 0"]
)
def test_in_csv_the_new_columns_follow_those_of_a_formula(command, cli):
    out = cli(f"{command} --days 1 --format csv --formula mean_s=1").out
    columns = out.partition("\n")[0].split(",")
    first = columns.index("formula_1_value")
    assert columns[first - 1] in ("long_run_mean_error_pct", "eccentricity")
    assert columns[first + 2] == "long_run_days"


@pytest.mark.parametrize("side", [1, -1])
def test_the_uncertainty_looks_to_both_sides_of_the_track(side, monkeypatch):
    """A sum that changes by 1% only with the track moved to one side must show that 1%."""

    def totals(view, groups, error, longitude_offsets):
        in_view_rad = [1010 if offset == side else 1000 for offset in longitude_offsets]
        return [long_run._Totals(1e9, own_rad, 1) for own_rad in in_view_rad]

    monkeypatch.setattr(long_run, "_totals", totals)
    (row,) = satvis.estimate(satvis.load_scenario(**design(20_182, 55, "20,40", 10)))
    assert row["long_run_uncertainty_pct"] == pytest.approx(0.5 + 1)
