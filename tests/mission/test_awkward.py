"""Plans that are picked to break the worst case. Each is held against its simulation."""

import json
import tomllib

import pytest
from support import tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

DAY_S = 86_400
GEO = {"stations": "30,20", "min_elevation_deg": 10, "days": 1, "mission_days": 150}
IN_VIEW = {"quantity": "contact_s_per_day", "at_least": 86_000}


def contacts(**keys):
    return satvis.contacts(satvis.load_scenario(**keys))


def judged(check, **keys):
    (row,) = satvis.check(satvis.load_scenario(**keys, checks=[check])).checks
    return row


def shown(check):
    """Run a counterexample, which must fail, and give its figure."""
    (row,) = satvis.check(satvis.load_scenario(**tomllib.loads(check["counterexample"]))).checks
    assert not row["passed"]
    return row["worst"]


def test_a_launch_within_the_range_that_sinks_through_a_cycle_is_found():
    """The planned launch stays above the daily cycle at 567 km. A lower one lingers there."""
    keys = {"altitude_km": 574, "inclination_deg": 97.6, "stations": "3,40", "days": 1}
    keys |= {"min_elevation_deg": 25, "ballistic_coefficient_kg_m2": 40, "solar_flux": "mean"}
    keys |= {"mission_days": 120, "uncertainty": {"altitude_km": 9}}
    check = judged({"quantity": "longest_gap_s", "at_most": 20 * DAY_S}, **keys)
    assert 0.95 * check["worst"] < shown(check) <= check["worst"]


def test_a_cycle_that_only_the_range_of_inclination_crosses_is_found():
    keys = {"repeat": "15/1", "inclination_deg": 97, "stations": "2,0", "min_elevation_deg": 35}
    ranges = {"inclination_deg": 0.2, "altitude_km": 0.05}
    (row,) = contacts(**keys, days=1, mission_days=300, uncertainty=ranges).worst_case
    assert row["contact_s_per_day"] == 0


@pytest.mark.parametrize("perigee_deg", range(0, 360, 45))
def test_a_slight_ellipse_at_the_edge_of_reach_is_bounded(perigee_deg):
    keys = {"altitude_km": 950, "eccentricity": 0.002, "inclination_deg": 60, "days": 10}
    keys |= {"stations": "79.5,100", "min_elevation_deg": 10, "mission_days": 10}
    result = contacts(**keys, argument_of_perigee_deg=perigee_deg)
    assert result.network[0]["longest_gap_s"] > 70_000
    assert not any("worse than the tables" in text for text in result.warnings)


def test_an_element_set_falls_by_its_bstar_unless_it_is_kept(save):
    keys = {"elements": save(tle(i=97, rev_day=15.2, bstar=" 20000-1")), "stations": "50,0"}
    keys |= {"days": 1, "mission_days": 120}
    gap = {"quantity": "longest_gap_s", "at_most": DAY_S}
    falls = judged(gap, **keys)
    assert "give station_keeping" in falls["note"]
    assert shown(falls) == pytest.approx(falls["worst"], rel=0.05)
    assert judged(gap, **keys, station_keeping=True)["passed"]
    # The keys of drag replace its B*.
    assert judged(gap, **keys, ballistic_coefficient_kg_m2=500)["passed"]


def test_station_keeping_leaves_the_drag_out_and_says_so():
    keys = {"altitude_km": 250, "inclination_deg": 50, "stations": "40,0", "days": 1}
    result = contacts(**keys, ballistic_coefficient_kg_m2=50, station_keeping=True, mission_days=90)
    assert result.worst_case[0]["reentry"] is None and not result.decay
    assert result.warnings == ["station_keeping keeps the altitude, so the drag is left out"]


def test_a_geostationary_orbit_drifts_as_its_altitude_says():
    """80 km low, it drifts 1° a day, and the station sees 67° of longitude to each side."""
    keys = GEO | {"altitude_km": 35_786, "inclination_deg": 0, "node_longitude_deg": 20}
    keys["uncertainty"] = {"altitude_km": 80}
    drifts = judged(IN_VIEW, **keys)
    assert drifts["worst"] == pytest.approx(67 / 150 * DAY_S, rel=0.1)
    assert "give station_keeping" in drifts["note"] and shown(drifts)
    assert judged(IN_VIEW, **keys, station_keeping=True)["worst"] == DAY_S


@pytest.mark.parametrize(("rev_day", "is_kept"), [(1.00273, True), (1.0, False)])
def test_a_real_geostationary_set_is_kept_only_if_it_hardly_drifts(rev_day, is_kept, save):
    check = judged(IN_VIEW, **GEO, elements=save(tle(i=0.05, rev_day=rev_day, node=120)))
    assert check["passed"] == is_kept == ("taken to be kept" in check["note"])


def test_a_kept_longitude_stays_where_sgp4_has_it_at_the_epoch(save):
    keys = {"elements": save(tle(i=0.05, rev_day=1.0, node=120)), "stations": "30,20"}
    free = satvis.track(satvis.load_scenario(**keys, days=0.01))
    kept = satvis.track(satvis.load_scenario(**keys, days=300, step_s=DAY_S, station_keeping=True))
    assert kept["azimuth_deg"] == pytest.approx(free["azimuth_deg"][0], abs=0.2)


def test_a_long_ellipse_starts_from_the_perigee_that_it_is_given():
    keys = {"repeat": "2/1", "eccentricity": 0.7, "inclination_deg": 63.4, "stations": "62,0"}
    keys |= {"days": 1, "mission_days": 2}
    (north,) = contacts(**keys, argument_of_perigee_deg=270).worst_case
    (anywhere,) = contacts(**keys).worst_case
    assert north["contact_s_per_day"] > 15 * 3600 > 4 * anywhere["contact_s_per_day"]


def test_a_counterexample_picks_one_of_two_stations_with_like_names():
    stations = [
        {"name": "Dish", "latitude_deg": 10, "longitude_deg": 0},
        {"name": "DISH", "latitude_deg": 80, "longitude_deg": 0},
    ]
    keys = {"altitude_km": 600, "inclination_deg": 95, "days": 1, "mission_days": 3}
    check = {"quantity": "contact_s_per_day", "station": "Dish", "at_least": 5000}
    assert shown(judged(check, **keys, stations=stations)) < 2500


def test_a_check_that_fails_by_the_safe_margin_alone_has_no_counterexample():
    keys = {"altitude_km": 600, "inclination_deg": 60, "stations": "40,0", "mission_days": 5}
    least_s = contacts(**keys, days=1).worst_case[0]["contact_s_per_day"]
    check = judged({"quantity": "contact_s_per_day", "at_least": least_s + 1e-3}, **keys, days=1)
    assert not check["passed"] and check["counterexample"] is None and "safe side" in check["note"]


def test_a_failure_from_years_of_high_activity_names_the_forecast():
    keys = {"altitude_km": 480, "inclination_deg": 60, "stations": "45,0", "days": 1}
    keys |= {"ballistic_coefficient_kg_m2": 60, "mission_days": 500}
    passes = {"quantity": "passes_per_day", "at_least": 1}
    assert "--space-weather" in judged(passes, **keys)["note"]
    assert "--space-weather" not in judged(passes, **keys | {"altitude_km": 350})["note"]


def test_the_earliest_reentry_says_why_it_is_before_the_planned_launchs(cli):
    flags = "--altitude 300 --inclination 97 --station 50,0 --ballistic-coefficient 50 --days 60"
    result = cli(f"passes --summary {flags} --mission-days 60 --format json").json
    (worst,), (fall,) = result["worst_case"], result["decay"]
    assert worst["reentry"] <= fall["high_activity_reentry"] < fall["reentry"]
    assert (
        worst["reentry_launch"] == "at high solar activity, from the node at which it falls fastest"
    )


@pytest.mark.parametrize(
    "flags", ["--start 2095-01-01 --mission-days 4000", "--walker 3000/30/1 --mission-days 9000"]
)
def test_a_mission_past_a_limit_is_refused_before_any_work(flags, cli, monkeypatch):
    monkeypatch.setattr("satvis.contact.search.stream_passes", pytest.fail)
    status, _, err = cli(f"passes --summary --altitude 900 --inclination 50 --station 0,0 {flags}")
    assert status == 2 and "mission_days" in err


def test_a_forecast_gives_its_widest_band_and_the_odds_of_that(save):
    curves = {"predicted_f10.7": 130, "low_f10.7": 120, "high_f10.7": 140}
    keys = {"altitude_km": 400, "inclination_deg": 50, "stations": "45,0", "days": 1}
    keys |= {"ballistic_coefficient_kg_m2": 50, "mission_days": 50}

    def worst(**more):
        months = [{"time-tag": f"2026-0{month}"} | curves | more for month in (1, 2, 3)]
        return contacts(**keys, space_weather=save(json.dumps(months))).worst_case[0]

    narrow, wide = worst(), worst(**{"low75_f10.7": 100, "high75_f10.7": 170})
    assert "chance of 50%" in narrow["note"] and "chance of 75%" in wide["note"]
    assert wide["contact_s_per_day"] == worst(**{"high_f10.7": 170})["contact_s_per_day"]


@pytest.mark.parametrize(("kind", "is_warned_of"), [("OBS", False), ("PRM", True)])
def test_a_prediction_with_no_range_is_warned_of(kind, is_warned_of, save):
    rows = "".join(f"2026-0{month}-01,120,120,10,{kind}\n" for month in (1, 2, 3))
    path = save(f"DATE,F10.7_OBS,F10.7_OBS_CENTER81,AP_AVG,F10.7_DATA_TYPE\n{rows}")
    keys = {"altitude_km": 500, "inclination_deg": 50, "mass_kg": 4, "area_m2": 0.03}
    scenario = satvis.load_scenario(**keys, space_weather=path, mission_days=40)
    assert any("no range" in text for text in scenario.warnings) == is_warned_of


@pytest.mark.slow
def test_a_gap_that_hangs_on_one_grazing_pass_is_bounded():
    """This launch was found among hundreds of simulated ones. The next worst has two days less."""
    keys = {"eccentricity": 0.01, "inclination_deg": 54.4120437, "min_elevation_deg": 20}
    keys |= {"stations": "65.9662619,-23.05,419", "acquisition_s": 20}
    launch = {"altitude_km": 629.9879337, "node_deg": 185.4458986, "days": 180}
    launch |= {"argument_of_perigee_deg": 129.9579054, "uncertainty": {"missed_passes": 2}}
    flown = judged({"quantity": "longest_gap_s", "at_most": 1e9}, **keys, **launch)
    assert flown["worst"] > 91 * DAY_S
    ranges = {"altitude_km": 13.1, "missed_passes": 2}
    plan = {"altitude_km": 640.66, "days": 1, "mission_days": 270, "uncertainty": ranges}
    assert contacts(**keys, **plan).worst_case[0]["longest_gap_s"] >= flown["worst"]
