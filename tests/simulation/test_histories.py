"""Several element sets of one satellite, against Skyfield on the set in use."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import kvn
from support import ENGINES, EPOCH_S, simulate, skyfield_passes, tle

import satvis
from satvis.dynamics.sgp4_elements import element_set
from satvis.values.orbit import History
from satvis.values.station import Station

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
OLD, NEW = tle(), tle(epoch="26003.00000000", node=351, anomaly=47)
KEYS = {"stations": "40,90", "start": "2026-01-01", "days": 3}


def rises_s(text, first_day, last_day):
    span_s = EPOCH_S + 86400 * first_day, EPOCH_S + 86400 * last_day
    return skyfield_passes(text, Station("", 40, 90), *span_s, lambda el, _: el, 30)[:, 0].tolist()


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("choice", "day"), [("nearest", 1), ("latest", 2), ("single", 3)])
def test_each_choice(choice, day, engine, save):
    keys = KEYS | {"element_choice": choice, "engine": engine}
    passes = simulate(satvis.load_scenario(elements=save(NEW + OLD), **keys))
    expected_s = rises_s(OLD, 0, day) + (rises_s(NEW, day, 3) if day < 3 else [])
    assert passes.rise_s == pytest.approx(expected_s, abs=0.01)


@settings(max_examples=40)
@given(st.floats(-25, 25), st.floats(-500, 500), st.sampled_from([0, 60]))
def test_a_change_never_doubles_splits_or_loses_a_pass(ahead_deg, offset_s, theta_deg):
    """The new set is up to 400 s ahead or behind, and takes over in or near an overhead pass."""
    keys = {"altitude_km": 550, "inclination_deg": 0, "stations": "0,0", "days": 0.2}
    scenario = satvis.load_scenario(min_elevation_deg=theta_deg, **keys)
    old = element_set(scenario.satellites[0])
    alone = simulate(scenario)
    change_s = alone.peak_s[1] + offset_s
    sets = old, replace(old, mean_anomaly_deg=ahead_deg % 360)
    passes = simulate(replace(scenario, satellites=(History("sat", 1, sets, (change_s,)),)))
    assert len(passes) == len(alone) == 3 and passes.complete.all()
    assert passes.duration_s == pytest.approx(alone.duration_s, rel=0.45)


@pytest.mark.parametrize("key", ["CREATION_DATE", "ELEMENT_SET_NO", None])
def test_of_two_sets_with_one_epoch_the_later_issue_wins(key, save):
    late, early = {"CREATION_DATE": ("2026-02-03", "2026-02-02"), "ELEMENT_SET_NO": (8, 7)}.get(
        key, "ab"
    )
    text = kvn(BSTAR=1e-4, **{str(key): late}) + kvn(BSTAR=2e-4, **{str(key): early})
    (satellite,) = satvis.load_scenario(elements=save(text), stations="0,0").satellites
    assert satellite.bstar_per_radius == (1e-4 if key else 2e-4)


def test_decay_and_the_two_week_warning_follow_the_set_in_use(cli, save):
    fresh = "".join(tle(epoch=f"260{day:02}.00000000") for day in (1, 21, 41))
    command = "passes --station 40,0 --start 2026-01-01 --days 50 --format json --elements"
    # These sets are made up, and do not follow from each other.
    (warning,) = cli(command, save(fresh)).json["warnings"]
    assert "2 changes of element set at which the two are over a minute apart" in warning
    assert (
        "by 20 days" in cli(command, save(fresh), "--element-choice", "latest").json["warnings"][1]
    )
    falling = tle(epoch="26042.00000000", rev_day=16.3, bstar=" 50000-2")
    result = cli(command, save(fresh + falling)).json
    assert "2026-02-10" < result["passes"][-1]["set"] < "2026-02-14"
    assert "cannot be propagated after 2026-02-1" in result["warnings"][0]


def test_a_history_that_the_default_window_leaves_unused_is_warned_of(save):
    (warning,) = satvis.load_scenario(elements=save(OLD + NEW), stations="0,0").warnings
    assert "give start, from 2026-01-01T00:00:00.000Z on" in warning
