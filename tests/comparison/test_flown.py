"""`validate` on an orbit as it was flown."""

import numpy as np
import pytest
from ephemerides import SET, kvn, segment, states
from support import EPOCH_S, tle

import satvis
from satvis.comparison.picture_data import picture_data
from satvis.simulation.propagation.kinds import kind_of

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
DAY_S = np.arange(0, 86_401, 120)


@pytest.mark.parametrize(
    "shape",
    [
        {"i": 98, "e": 0.001, "rev_day": 14.3},
        {"i": 0, "e": 0, "rev_day": 5},
        {"i": 63, "e": 0.7, "rev_day": 2, "perigee": 270, "node": 100},
    ],
)
def test_the_fit_recovers_the_elements(shape, save):
    text = tle(epoch="26001.50000000", **shape)
    path = save(kvn(segment(DAY_S, rows=states(DAY_S, text=text))))
    (table,) = satvis.load_scenario(ephemeris=path, stations="0,0").satellites
    fit = kind_of(table).mean_elements(EPOCH_S)
    found = fit.inclination_deg, fit.eccentricity, fit.mean_motion_rev_day
    assert found[0] == pytest.approx(shape["i"], abs=1e-3)
    assert found[1:] == pytest.approx((shape["e"], shape["rev_day"]), abs=1e-5)


def test_an_ephemeris_is_the_truth_and_sgp4_one_more_model(save, tmp_path):
    """The element set runs 1° ahead: 15.9 s at 15.05 revolutions a day."""
    keys = {"stations": "70,-60", "min_elevation_deg": 5, "engine": "fast"}
    ahead = save(tle(i=70, e=0.002, anomaly=1, bstar=" 10000-3"), "ahead")
    check = {"quantity": "p95_abs_rise_error_s", "model": "sgp4", "tolerance": 1}
    flown = satvis.validate(
        satvis.load_scenario(
            ephemeris=save(kvn(segment(DAY_S))), elements=ahead, checks=check, **keys
        )
    )
    plain = satvis.validate(satvis.load_scenario(elements=save(SET), days=1, **keys))
    for key in ("analytic_s", "longest_s", "mean_s", "window_contact_s_per_day"):
        assert flown.thresholds[0][key] == pytest.approx(plain.thresholds[0][key], rel=5e-4)
    steps = {row["step"]: row["delta_s"] for row in flown.budget}
    assert (
        list(steps)[-4:] == ["sgp4", "ephemeris", "window", "mean"]
        and abs(steps["ephemeris"]) < 0.2
    )
    refined, sgp4 = flown.models[-2:]
    assert refined["p95_abs_error_pct"] < 0.05 and refined["max_abs_rise_error_s"] < 0.5
    assert (sgp4["model"], sgp4["missed"], sgp4["extra"]) == ("sgp4", 0, 0)
    assert sgp4["median_abs_rise_error_s"] == pytest.approx(15.9, abs=0.5) and not flown.passed
    (ageing,) = flown.ageing
    assert (ageing.rise_error_s < 0).all() and 0 < ageing.age_days.min() < ageing.age_days.max() < 1
    satvis.write_report(flown, tmp_path)
    assert (tmp_path / "age.png").exists()


def test_an_escape_has_passes_but_no_mean_elements(save, cli):
    time_s = np.arange(0, 3000, 60)
    rows = [(7000 + 12 * t, 0, 0, 12, 0, 0) for t in time_s]
    path = save(kvn(segment(time_s, rows=rows)))
    assert cli("passes --station 0,-100 --format json --ephemeris", path).json["passes"]
    outcome = cli("validate --station 0,-100 --ephemeris", path)
    assert outcome.status == 2 and "no one orbit round the Earth fits" in outcome.err


def test_a_decay_is_judged_stage_by_stage(save, tmp_path):
    motions = 15.5, 15.51, 15.8, 16.1
    sets = [
        tle(epoch=f"260{1 + 4 * k:02}.00000000", i=80, rev_day=n) for k, n in enumerate(motions)
    ]
    keys = {"stations": "75,0", "start": "2026-01-01", "days": 14, "engine": "fast"}
    validation = satvis.validate(satvis.load_scenario(elements=save("".join(sets)), **keys))
    rows = validation.thresholds
    assert [row["satellite"][-5:] for row in rows] == ["01-01", "01-07", "01-11"]
    # Kepler's third law.
    axes_km = np.cbrt(398600 / (np.array([15.51, 15.8, 16.1]) * 2 * np.pi / 86400) ** 2)
    assert [row["altitude_km"] for row in rows] == pytest.approx(axes_km - 6378, abs=3)
    assert validation.verdict.holds_as_longest
    assert any("it is judged in stages" in text for text in validation.warnings)
    assert all(abs(row["window_contact_error_pct"]) < 2 for row in rows)
    refined = validation.model_totals[-1]
    assert refined["median_abs_error_pct"] < 0.1 and refined["missed"] <= 3
    satvis.write_report(validation, tmp_path)
    assert (tmp_path / "stages.png").exists()


def test_the_stages_shown_are_the_most_and_from_the_busiest_station(save):
    def history(number, *motions):
        epochs = (f"260{1 + 4 * k:02}.00000000" for k in range(3))
        return "".join(
            tle(number, t, i=80, rev_day=n) for t, n in zip(epochs, motions, strict=True)
        )

    sets = save(history(1, 15, 15, 15.4) + history(2, 15.4, 15.7, 16) + history(3, 14, 14, 14.4))
    keys = {"stations": ["5,0", "75,0", "9,0"], "start": "2026-01-01", "days": 9, "engine": "fast"}
    validation = satvis.validate(satvis.load_scenario(elements=sets, **keys))
    stages = picture_data(validation).stages
    rows = [r for r in validation.thresholds[1::3] if r["catalog_id"] == 2]
    assert stages.name == "2 over 75N 0E, θ = 0°" and len(rows) == 3
    assert stages.mean_s.tolist() == [row["mean_s"] for row in rows]


def test_a_paired_history_is_aged_from_the_set_in_use(save):
    sets = SET + tle(epoch="26001.50000000", i=70, e=0.002, anomaly=189, node=359.2)
    keys = {"stations": "90,0", "engine": "fast", "element_choice": "nearest"}
    table = save(kvn(segment(DAY_S)), "table")
    (ageing,) = satvis.validate(
        satvis.load_scenario(ephemeris=table, elements=save(sets), **keys)
    ).ageing
    assert -0.25 < ageing.age_days.min() < -0.1 and 0.35 < ageing.age_days.max() < 0.5


@pytest.mark.parametrize("lead_deg", [-2, 2])
def test_sgp4_is_scored_whole_where_its_pass_runs_over_the_window(lead_deg, save):
    """2° is 32 s, and the window ends 5 s either side of one true pass."""
    keys = {"ephemeris": save(kvn(segment(DAY_S))), "stations": "80,0", "engine": "fast"}
    passes = satvis.find_passes(satvis.load_scenario(**keys))
    margin = np.timedelta64(5, "s")
    start, end = passes["rise"][3] - margin, passes["set"][3] + margin
    paired = save(tle(i=70, e=0.002, anomaly=lead_deg % 360, bstar=" 10000-3"), "set")
    scenario = satvis.load_scenario(elements=paired, start=start, end=end, **keys)
    sgp4 = satvis.validate(scenario).models[-1]
    assert sgp4["matched"] == 1 and sgp4["max_abs_error_pct"] < 0.5


def test_sgp4_passes_that_come_minutes_early_are_still_matched(save):
    """20° is 319 s, well short of the quarter of a period that is allowed."""
    table, ahead = save(kvn(segment(DAY_S))), save(tle(i=70, e=0.002, anomaly=20), "set")
    scenario = satvis.load_scenario(ephemeris=table, elements=ahead, stations="90,0", engine="fast")
    sgp4 = satvis.validate(scenario).models[-1]
    assert sgp4["missed"] == 0 and sgp4["median_abs_rise_error_s"] == pytest.approx(319, abs=2)


@pytest.mark.parametrize(("lower_km", "stages"), [(970.5, 1), (969.5, 2)])
def test_a_stage_begins_when_the_altitude_has_moved_by_three_percent(lower_km, stages, save):
    """At 54.74° of inclination J2 leaves Kepler's third law as it is."""

    def rev_day(altitude_km):
        return 86400 / (2 * np.pi) * np.sqrt(398600.8 / (6378.137 + altitude_km) ** 3)

    sets = tle(i=54.7356, rev_day=rev_day(1000))
    sets += tle(epoch="26003.00000000", i=54.7356, rev_day=rev_day(lower_km))
    keys = {"stations": "40,0", "start": "2026-01-01", "days": 2}
    assert len(satvis.estimate(satvis.load_scenario(elements=save(sets), **keys))) == stages


def raised(save):
    """A day, a burn that adds 50 km over half a revolution, and two more days."""
    low, high = tle(i=70, rev_day=15), tle(i=70, rev_day=14.84, anomaly=58.6, node=359.94)
    spans_s = np.arange(0, 86_401, 120), np.arange(86_400, 89_281, 120), 89_280 + 2 * DAY_S
    share = ((spans_s[1] - 86_400) / 2880)[:, None]
    blend = (1 - share) * states(spans_s[1], text=low) + share * states(spans_s[1], text=high)
    rows = states(spans_s[0], text=low), blend, states(spans_s[2], text=high)
    return save(
        kvn(*(segment(at_s, rows=part_rows) for at_s, part_rows in zip(spans_s, rows, strict=True)))
    )


def test_no_fit_crosses_a_burn(save):
    scenario = satvis.load_scenario(
        ephemeris=raised(save), stations="60,0", engine="fast", grid_deg=90
    )
    pieces = kind_of(scenario.satellites[0]).element_pieces(scenario.start_s, scenario.end_s)
    assert [p.elements.mean_motion_rev_day for p in pieces] == pytest.approx([15, 14.84], abs=1e-4)
    assert pieces[0].end_s == pieces[1].start_s == pytest.approx(EPOCH_S + 89_280)
    rows = satvis.validate(scenario).thresholds
    assert len(rows) == len(satvis.estimate(scenario)) == 2
    assert all(abs(row["window_contact_error_pct"]) < 1 for row in rows)
    assert satvis.coverage(scenario).verdicts[0]["estimate_holds"]


def test_elements_are_fitted_only_where_the_window_needs_them(save):
    """After a day the table runs on into an escape, with no mark."""
    rows = states(2 * DAY_S)
    rows[361:] *= np.linspace(1, 30, 360)[:, None] ** [1, 1, 1, 0, 0, 0]
    path = save(kvn(segment(2 * DAY_S, rows=rows)))
    (row,) = satvis.estimate(satvis.load_scenario(ephemeris=path, stations="60,0", days=0.9))
    (plain,) = satvis.estimate(satvis.load_scenario(elements=save(SET), stations="60,0", days=0.9))
    key = "window_contact_s_per_day"
    assert row[key] == pytest.approx(plain[key], rel=0.002)
