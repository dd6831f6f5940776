"""The worst case against simulated missions. validation/worst_case.py has 200 plans."""

import tomllib

import numpy as np
import pytest
from ephemerides import FORMS
from hypothesis import given
from hypothesis import strategies as st
from samples import OPM
from support import tle

import satvis
from satvis.contact.rolling import RollingDay
from satvis.mission import worst_case

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

DAY_S = 86_400
PLAN = {
    "altitude_km": 640,
    "inclination_deg": 71,
    "stations": ["52,5", "-20,130"],
    "min_elevation_deg": 10,
    "data_rate_mbit_s": 50,
    "generation_rate_mbit_s": 1,
    "days": 1,
    "mission_days": 60,
}
# By how much a simulated mission may be worse; negative where less is worse.
SAFE = {
    "contact_s_per_day": -0.01,
    "data_mbit_per_day": -0.01,
    "longest_gap_s": 0.01,
    "worst_24h_s": -0.03,
    "worst_24h_mbit": -0.03,
    "peak_storage_mbit": 0.03,
    "max_latency_s": 0.03,
    "first_contact_s": 0.01,
}
UNMET = [{"quantity": q, "at_most" if s > 0 else "at_least": -1e9 * s} for q, s in SAFE.items()]
RATES = "range_km,rate_mbit_s\n900,120\n1400,60\n2200,20\n"
MASK = "azimuth,elevation\n0,5\n90,25\n180,12\n270,18\n"


def contacts(**keys):
    return satvis.contacts(satvis.load_scenario(**keys))


def worst(**keys):
    return contacts(**keys).worst_case[0]


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"eccentricity": 0.01},
        {"horizon": MASK, "refraction": True, "generation_rate_mbit_s": 0.5},
        {"rate_table": RATES, "data_rate_mbit_s": None},
        {"min_duration_s": 300, "min_peak_deg": 25},
        {"stations": [{"latitude_deg": 1, "longitude_deg": 5, "min_elevation_deg": 12}]}
        | {"min_duration_s": 200, "generation_rate_mbit_s": 0.2},
        {"altitude_km": 520, "ballistic_coefficient_kg_m2": 40},
        {"altitude_km": 12_000, "inclination_deg": 50},
    ],
    ids=["circle", "ellipse", "mask", "rates", "filters", "equator", "drag", "MEO"],
)
@pytest.mark.slow
def test_it_is_safe_and_its_counterexamples_show_it(more, save):
    files = {key: save(more[key], f"{key}.csv") for key in more.keys() & {"horizon", "rate_table"}}
    keys = PLAN | more | files
    result = contacts(**keys, checks=UNMET)
    (claimed,) = result.worst_case
    assert claimed["method"] == "analytic"
    for check in result.checks:
        figure = check["quantity"]
        example = tomllib.loads(check["counterexample"])
        assert not example.keys() & {"mission_days", "uncertainty"}
        shown = contacts(**example)
        assert (check["judged_on"], check["worst"]) == ("mission", claimed[figure])
        assert shown.network[0][figure] == pytest.approx(claimed[figure], rel=0.05)
        assert not shown.passed
    rng = np.random.default_rng(1)
    for node, phase, perigee in rng.uniform(0, 360, (3, 3)):
        angles = {"node_deg": node, "phase_deg": phase, "argument_of_perigee_deg": perigee}
        sun = {"solar_flux": "high"} if "ballistic_coefficient_kg_m2" in keys else {}
        (flown,) = contacts(**keys | angles | sun | {"days": 60, "mission_days": 1}).network
        for figure, share in SAFE.items():
            assert (flown[figure] / claimed[figure] - 1) / share <= 1, figure


def test_a_repeating_track_inside_the_range_is_found():
    """Between two of its 15 tracks, a station with a narrow view has no pass at all."""
    keys = {"inclination_deg": 90, "stations": ["0,0"], "min_elevation_deg": 50, "days": 1}
    cycle_km = satvis.load_scenario(repeat="15/1", **keys).satellites[0].altitude_km
    keys |= {"mission_days": 90}
    at_the_ends = [worst(**keys, altitude_km=cycle_km + off_km) for off_km in (-7, 17)]
    within = worst(**keys, altitude_km=cycle_km + 5, uncertainty={"altitude_km": 12})
    assert all(row["contact_s_per_day"] > 50 for row in at_the_ends)
    assert (within["contact_s_per_day"], within["longest_gap_s"]) == (0, 90 * DAY_S)
    assert within["first_contact_s"] is None


def test_a_track_that_is_fixed_and_kept_keeps_its_longitude():
    keys = PLAN | {"altitude_km": None, "repeat": "15/1", "node_longitude_deg": 20, "days": 60}
    result = contacts(**keys)
    (kept,) = result.worst_case
    free = worst(**keys | {"node_longitude_deg": None})
    assert kept["method"] == "simulation"
    assert kept["contact_s_per_day"] == result.network[0]["contact_s_per_day"]
    assert free["contact_s_per_day"] < 0.99 * kept["contact_s_per_day"]
    assert worst(**keys, uncertainty={"altitude_km": 1})["method"] == "analytic"


def test_a_real_geostationary_satellite_stays_in_view(save):
    path = save(tle(i=0.05, rev_day=1.00273, node=100))
    row = worst(elements=path, stations=["40,0"], mission_days=3650)
    assert row["contact_s_per_day"] == DAY_S and row["longest_gap_s"] is None
    anywhere = worst(altitude_km=35_786, inclination_deg=0, stations=["40,0"], mission_days=5)
    assert anywhere["contact_s_per_day"] == 0


def test_a_very_eccentric_orbit_is_simulated_and_called_a_sample():
    checks = [{"quantity": "longest_gap_s", "at_most": 1}]
    scenario = satvis.load_scenario("molniya", node_deg=0, days=1, mission_days=4, checks=checks)
    result = satvis.contacts(scenario)
    (check,) = result.checks
    assert result.worst_case[0]["method"] == "simulation" and "no bound" in check["note"]
    shown = contacts(**tomllib.loads(check["counterexample"]))
    assert shown.network[0]["longest_gap_s"] == pytest.approx(check["worst"], rel=1e-3)


@pytest.mark.slow
def test_time_after_a_reentry_has_no_contact():
    keys = PLAN | {"altitude_km": 330, "ballistic_coefficient_kg_m2": 50, "mission_days": 100}
    row = worst(**keys)
    (fall,) = contacts(**keys | {"days": 100, "mission_days": 1}).decay
    gone_days = (np.datetime64("2026-04-11") - np.datetime64(row["reentry"][:-1])).astype(float)
    assert row["reentry"] <= fall["high_activity_reentry"]
    assert row["longest_gap_s"] == pytest.approx(gone_days / 1000, abs=DAY_S)
    assert (row["worst_24h_s"], row["peak_storage_mbit"], row["max_latency_s"]) == (0, None, None)
    assert worst(**keys, solar_flux="low")["reentry"] is None
    assert worst(**keys, uncertainty={"solar_flux": [70, 120]})["reentry"] > row["reentry"]


def test_the_range_of_dates_takes_in_the_ballistic_coefficient():
    keys = PLAN | {"altitude_km": 280, "days": 100, "mission_days": 1}

    def fall(coefficient, **more):
        return contacts(**keys, ballistic_coefficient_kg_m2=coefficient, **more).decay[0]

    wide = fall(50, uncertainty={"ballistic_coefficient_pct": 20})
    assert wide["high_activity_reentry"] == fall(40, solar_flux="high")["reentry"]
    assert wide["low_activity_reentry"] == fall(60, solar_flux="low")["reentry"]


@pytest.mark.parametrize("text", [tle(), OPM.replace("6600", "6900").replace("5.5", "5.38")])
def test_ranges_apply_to_an_element_set_and_a_state(text, save):
    keys = {"elements": save(text), "stations": ["30,0"], "days": 1, "mission_days": 30}
    lower = worst(**keys, uncertainty={"altitude_km": 40})["contact_s_per_day"]
    assert 0.85 < lower / worst(**keys)["contact_s_per_day"] < 0.96


def test_none_is_claimed_for_an_ephemeris(save):
    path = save(FORMS["kvn"](np.arange(0, 7200, 60.0)))
    checks = [{"quantity": "contact_s_per_day", "at_least": 0}]
    result = contacts(ephemeris=path, stations=["35,-90"], mission_days=30, checks=checks)
    assert result.worst_case[0]["method"] is result.worst_case[0]["longest_gap_s"] is None
    assert any("no worst case is claimed, as an ephemeris" in text for text in result.warnings)
    assert result.checks[0]["judged_on"] == "window" and "ephemeris" in result.checks[0]["note"]


def test_a_walker_has_one_row_and_a_catalogue_none_unless_a_check_needs_it(save, monkeypatch):
    (walker,) = contacts(**PLAN, walker="12/3/1").worst_case
    assert walker == worst(**PLAN) | {"satellite": "12 satellites"}
    monkeypatch.setitem(worst_case._UNASKED_TABLES, "several", 5)
    many = {"elements": save("".join(tle(90_000 + k, node=k) for k in range(4))), "days": 0.2}
    assert contacts(**many, stations=PLAN["stations"]).worst_case == []
    checks = [{"quantity": "longest_gap_s", "at_most": 1e6}]
    assert len(contacts(**many, stations=PLAN["stations"], checks=checks).worst_case) == 4


# Through a narrow view, one simulated year need not meet the worst node.
@pytest.mark.parametrize(("theta_deg", "most_times"), [(10, 1.01), (75, 2)])
def test_the_estimate_gives_each_stations_longest_gap(theta_deg, most_times):
    keys = PLAN | {"min_elevation_deg": theta_deg, "mission_days": 365}
    simulated = contacts(**keys | {"days": 365, "mission_days": 1}).summary
    for row, flown in zip(satvis.estimate(satvis.load_scenario(**keys)), simulated, strict=True):
        assert 0.99 < row["longest_gap_s"] / flown["longest_gap_s"] < most_times
        assert row["long_run_days"] in (365, None)


@given(st.lists(st.integers(0, 5), min_size=20, max_size=70), st.integers(1, 30))
def test_any_24_hours_against_adding_up_hours(rates, hours_a_batch):
    hours = len(rates)
    rolling = RollingDay([[(0.0, 3600.0 * hours)]])
    change = np.diff([0, *rates, 0]).astype(float)
    for first in range(0, hours + 1, hours_a_batch):
        hour = np.arange(first, min(first + hours_a_batch, hours + 1))
        until_s = 3600.0 * (hour[-1] + 1) if hour[-1] < hours else np.inf
        rolling.add(np.zeros_like(hour), 3600.0 * hour, change[hour], until_s)
    sums = [3600 * sum(rates[k : k + 24]) for k in range(hours - 23)]
    assert rolling.least()[0] == pytest.approx(min(sums, default=np.nan), abs=0.01, nan_ok=True)


@pytest.mark.slow
def test_a_fall_that_lingers_on_a_cycle_fills_the_store_most():
    """The track repeats daily at 567 km, where some longitudes get too little to send the data."""
    keys = {"altitude_km": 575, "inclination_deg": 97.7, "stations": ["48,11"], "days": 1}
    keys |= {"min_elevation_deg": 10, "data_rate_mbit_s": 100, "generation_rate_mbit_s": 1.5}
    keys |= {"ballistic_coefficient_kg_m2": 50, "mission_days": 365}
    result = contacts(**keys, checks=[{"quantity": "peak_storage_mbit", "at_most": 1}])
    peak_mbit = result.worst_case[0]["peak_storage_mbit"]
    shown = contacts(**tomllib.loads(result.checks[0]["counterexample"])).network[0]
    fastest_fall_mbit = worst(**keys, solar_flux="high")["peak_storage_mbit"]
    # The fastest fall alone would be unsafe by more than the 3% that a store may be off.
    assert 1.03 * fastest_fall_mbit < shown["peak_storage_mbit"] <= peak_mbit


def test_the_last_gap_of_a_fall_is_no_wait_for_the_first_contact():
    """Near the re-entry no pass lasts four minutes. At launch a polar station has one in hours."""
    keys = {"altitude_km": 436, "inclination_deg": 98, "stations": ["78,-163", "-70,164"]}
    keys |= {"min_elevation_deg": 5, "min_duration_s": 240, "days": 1, "mission_days": 730}
    assert worst(**keys, ballistic_coefficient_kg_m2=80)["first_contact_s"] < 4 * 3600


def test_a_launch_into_the_low_end_of_a_pass_waits_for_the_next():
    keys = {"altitude_km": 20_000, "inclination_deg": 1, "stations": "0,0", "min_peak_deg": 20}
    first = satvis.find_passes(satvis.load_scenario(**keys, days=2))["set"][1]
    start = f"{first - np.timedelta64(70, 'm')}Z"
    result = satvis.contacts(satvis.load_scenario(**keys, start=start, days=2))
    (flown,), (worst,) = result.network, result.worst_case
    assert flown["first_contact_s"] == flown["longest_gap_s"]
    for figure in ("first_contact_s", "longest_gap_s"):
        assert flown[figure] <= worst[figure] < 1.05 * flown[figure]


def test_a_track_that_misses_a_station_for_good_is_found():
    """On this track, the station is missed for good from some longitudes."""
    keys = {"inclination_deg": 97.6, "stations": "0,0", "min_elevation_deg": 45, "days": 1}
    (cycle,) = satvis.load_scenario(**keys, repeat="15/1").satellites
    ranges = {"mission_days": 365, "uncertainty": {"altitude_km": 15}}
    scenario = satvis.load_scenario(**keys, **ranges, altitude_km=cycle.altitude_km + 2.5)
    missing = [
        satvis.load_scenario(**keys | {"days": 365}, repeat="15/1", node_longitude_deg=longitude)
        for longitude in (3, 6, 9, 12)
    ]
    assert any(not len(satvis.find_passes(scenario)["rise"]) for scenario in missing)
    assert satvis.contacts(scenario).worst_case[0]["contact_s_per_day"] == 0


@pytest.mark.parametrize(
    ("ranges", "end"),
    [
        ({"inclination_deg": 2}, {"inclination_deg": 48}),
        ({"eccentricity": 0.01}, {"eccentricity": 0.01}),
    ],
)
def test_each_range_reaches_its_end(ranges, end):
    """The station is north of the track, so it loses by less inclination and by a low perigee."""
    keys = {"altitude_km": 700, "inclination_deg": 50, "stations": "62,0", "min_elevation_deg": 10}
    keys |= {"days": 1, "mission_days": 10}
    at_the_end_s = worst(**keys | end)["worst_24h_s"]
    assert at_the_end_s < 0.9 * worst(**keys)["worst_24h_s"]
    assert worst(**keys, uncertainty=ranges)["worst_24h_s"] <= 1.01 * at_the_end_s
