"""The pass finder: against brute force, engine against engine, and across boundaries."""

import io
import math
import tracemalloc
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sgp4.api import Satrec
from skyfield.api import EarthSatellite, wgs84
from support import (
    ENGINES,
    EPOCH_S,
    TIMESCALE,
    contact_rows,
    covered,
    elements,
    sampled_sky,
    simulate,
    tle,
)

import satvis
from satvis.execution.parallel import Executor
from satvis.simulation.engines.interpolation import _thinned_km
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import Sgp4Propagator
from satvis.simulation.run import plan
from satvis.simulation.run.batch import run_batch
from satvis.simulation.run.stream import ReorderBuffer, stream_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.simulation.search.knots import find_roots
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario
from satvis.values.station import Station

MUNICH = Station("Munich", 48.1, 11.3, 600)
MOLNIYA = tle(i=63.4, e=0.72, perigee=270, rev_day=2.006)
GEOSTATIONARY = tle(90002, i=0.05, anomaly=112, rev_day=1.00273)
DECAYING = tle(90003, rev_day=16.3, bstar=" 20000-2")


def scenario_of(text, station=MUNICH, theta_deg=0.0, days=1.0, **more):
    window_s = EPOCH_S, EPOCH_S + days * 86400
    return Scenario(elements(text), (station,), (theta_deg,), *window_s, **more)


def warnings_of(scenario):
    return simulation_warnings(scenario, plan.Plan(scenario).lifetimes)


def assert_same(one, other):
    assert len(one) == len(other)
    slow = (one.duration_s > 3600) | (one.duration_s < 30)
    for key in ("rise_s", "set_s"):
        assert np.all(abs(getattr(one, key) - getattr(other, key)) <= np.where(slow, 0.1, 0.01))
    assert one.peak_elevation_deg == pytest.approx(other.peak_elevation_deg, abs=0.002)
    assert one.min_range_km == pytest.approx(other.min_range_km, abs=0.05)
    assert np.array_equal(
        [one.clipped_start, one.clipped_end], [other.clipped_start, other.clipped_end]
    )


@st.composite
def any_sighting(draw):
    """An element set, and a scenario with a pass: the station stands near the ground track."""
    e = draw(st.one_of(st.floats(0, 0.02), st.floats(0, 0.85)))
    perigee_km = 6378 + math.exp(draw(st.floats(math.log(160), math.log(50_000))))
    rev_day = 86400 / math.tau * math.sqrt(398600.8 / (perigee_km / (1 - e)) ** 3)
    node, perigee, anomaly = (draw(st.integers(0, 359)) for _ in range(3))
    text = tle(
        i=draw(st.floats(0, 179)), node=node, e=e, perigee=perigee, anomaly=anomaly, rev_day=rev_day
    )
    moment = TIMESCALE.utc(2026, 1, 1 + draw(st.floats(0.01, 1.99)))
    below = wgs84.subpoint_of(EarthSatellite(*text.splitlines(), ts=TIMESCALE).at(moment))
    latitude_deg = np.clip(below.latitude.degrees + draw(st.floats(-8, 8)), -90, 90)
    longitude_deg = below.longitude.degrees + draw(st.floats(-8, 8))
    station = Station("any", latitude_deg, longitude_deg, draw(st.floats(0, 5000)))
    (seen_deg,) = sampled_sky(text, station, np.array([moment.utc_datetime().timestamp()]))[0]
    theta_deg = draw(st.one_of(st.floats(-10, 20), st.floats(0, 90)))
    return text, scenario_of(text, station, min(theta_deg, seen_deg - 0.1), days=2)


@given(any_sighting())
def test_engines_agree_with_each_other_and_with_skyfields_own_satellite(sighting):
    text, scenario = sighting
    reference, fast = (simulate(replace(scenario, engine=engine)) for engine in ENGINES)
    assert len(fast)
    assert_same(reference, fast)
    # The engines share the clock, the propagator and the search. This truth shares none of them.
    (station,), (theta_deg,) = scenario.stations, scenario.min_elevation_deg
    edges_s = np.append(fast.rise_s[~fast.clipped_start], fast.set_s[~fast.clipped_end])
    time_s = np.concatenate(
        [edges_s, fast.peak_s, np.arange(scenario.start_s, scenario.end_s, 173)]
    )
    clearance_deg = sampled_sky(text, station, time_s)[0] - theta_deg
    assert clearance_deg[: len(edges_s)] == pytest.approx(0, abs=0.002)
    clear_cut = abs(clearance_deg) > 0.002
    assert np.array_equal(covered(fast, time_s)[clear_cut], clearance_deg[clear_cut] > 0)


@given(any_sighting(), st.sampled_from(ENGINES), st.floats(0.01, 0.99))
def test_splitting_the_window_changes_nothing(sighting, engine, share):
    scenario = replace(sighting[1], engine=engine)
    whole, cut = simulate(scenario), plan.Plan(scenario)
    cut.edges_s.insert(1, scenario.start_s + share * (scenario.end_s - scenario.start_s))
    assert_same(whole, whole.concatenate(list(stream_passes(cut))))


@pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
def test_the_last_days_of_a_fall_are_searched_apart_and_give_the_same_passes(monkeypatch):
    keys = {"altitude_km": 300, "inclination_deg": 60, "stations": "50,0", "walker": "2/1/0"}
    scenario = satvis.load_scenario(**keys, days=60, ballistic_coefficient_kg_m2=50)
    for early, last in plan.Plan(scenario):
        assert early.end_s == last.start_s == last.end_s - 4 * 86_400
    apart = simulate(scenario)
    monkeypatch.setattr(plan, "_LAST_DAYS_S", 0)
    assert_same(apart, simulate(scenario))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("refraction", [False, True])
@pytest.mark.parametrize("text", [tle(), MOLNIYA], ids=["leo", "molniya"])
def test_every_column_against_skyfield(text, refraction, engine):
    passes = simulate(scenario_of(text, theta_deg=2, engine=engine, refraction=refraction))
    passes = passes[passes.complete]
    assert len(passes)
    for k in range(len(passes)):
        time_s = np.append(np.linspace(passes.rise_s[k], passes.set_s[k], 200), passes.peak_s[k])
        elevation_deg, azimuth_deg, range_km = sampled_sky(text, MUNICH, time_s, refraction)
        assert elevation_deg[[0, -2]] == pytest.approx(2, abs=1e-4)
        assert azimuth_deg[[0, -2]] == pytest.approx(
            [passes.rise_azimuth_deg[k], passes.set_azimuth_deg[k]], abs=1e-3
        )
        assert elevation_deg.max() == pytest.approx(passes.peak_elevation_deg[k], abs=1e-3)
        assert range_km.min() - 0.5 < passes.min_range_km[k] <= range_km.min() + 1e-3


@pytest.mark.parametrize("engine", ENGINES)
def test_a_shallow_dip_between_two_peaks_splits_the_pass(engine):
    station, time_s = Station("below", 35, -90), EPOCH_S + np.arange(0, 43_000, 20.0)
    elevation_deg = sampled_sky(MOLNIYA, station, time_s)[0]
    dips = (elevation_deg[1:-1] < elevation_deg[:-2]) & (elevation_deg[1:-1] < elevation_deg[2:])
    dip_deg = elevation_deg[1:-1][dips].max()
    counts = [
        len(simulate(scenario_of(MOLNIYA, station, dip_deg + d, 0.5, engine=engine)))
        for d in (-1e-4, 1e-4)
    ]
    assert counts == [1, 2]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("step_s", [7, 60, 400])
def test_edges_do_not_depend_on_the_step(step_s, engine):
    scenario = scenario_of(tle(), theta_deg=72, engine=engine)
    ((batch,),) = plan.Plan(scenario)
    usual, other = run_batch(batch), run_batch(replace(batch, step_s=step_s))
    assert 0 < usual.duration_s.min() < 60
    assert [*other.rise_s, *other.set_s] == pytest.approx(
        [*usual.rise_s, *usual.set_s], abs=1e-3, rel=0
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_a_leap_second_in_the_window(engine):
    text, leap_s = tle(epoch="17001.00000000"), datetime(2017, 1, 1, tzinfo=UTC).timestamp()
    station = Station("under the node", 5, -95)
    passes = simulate(
        Scenario(
            elements(text), (station,), (0.0,), leap_s - 50_000, leap_s + 50_000, engine=engine
        )
    )
    assert np.count_nonzero((passes.rise_s < leap_s) & (passes.set_s > leap_s)) == 1
    # A second of the Earth's turn would show here as about 0.002°.
    edges_s = np.concatenate([passes.rise_s, passes.set_s])
    assert sampled_sky(text, station, edges_s)[0] == pytest.approx(0, abs=5e-5)


def test_short_chunks_give_the_same_passes_in_time_order(monkeypatch):
    scenario = replace(scenario_of(tle() + GEOSTATIONARY, days=3), min_elevation_deg=(0, 20))
    whole = simulate(scenario)
    monkeypatch.setattr(plan, "_LONGEST_CHUNK_S", dict.fromkeys(ENGINES, 3000))
    chunked = simulate(scenario)
    assert chunked.duration_s[0] == 3 * 86400
    assert np.all(np.diff(chunked.rise_s) >= 0)
    assert_same(whole, chunked)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_decay_ends_one_satellites_passes_and_no_others(engine):
    satrec = Satrec.twoline2rv(*DECAYING.splitlines())
    minute = next(m for m in range(20_000) if satrec.sgp4_tsince(m)[0])
    scenario = scenario_of(DECAYING + tle(), days=minute / 1440 + 3, engine=engine)
    passes, (warning,) = simulate(scenario), warnings_of(scenario)
    doomed = passes[passes.satellite == 0]
    assert EPOCH_S + 60 * minute - 86400 < doomed.set_s.max() <= EPOCH_S + 60 * minute
    assert "90003" in warning and "SGP4 error" in warning
    assert_same(
        passes[passes.satellite == 1], simulate(replace(scenario, satellites=elements(tle())))
    )


def test_a_satellite_stays_decayed_when_sgp4_revives_it():
    text = tle(rev_day=15.5, bstar=" 10000-1")
    satrec = Satrec.twoline2rv(*text.splitlines())
    codes = [satrec.sgp4_tsince(1440 * day)[0] for day in range(400)]
    revived = codes.index(0, next(day for day, code in enumerate(codes) if code))
    start_s = EPOCH_S + revived * 86400
    assert not len(simulate(replace(scenario_of(text), start_s=start_s, end_s=start_s + 86400)))


@pytest.mark.parametrize(("e", "advises_j2"), [(0.001, True), (0.3, False)])
def test_a_high_orbit_at_180_degrees_gets_a_warning(e, advises_j2):
    (warning,) = warnings_of(scenario_of(tle(i=180, e=e, rev_day=2)))
    assert "singular" in warning and ("j2" in warning) == advises_j2


def test_a_world_that_makes_an_eccentric_orbit_circular_says_so():
    (warning,) = warnings_of(scenario_of(MOLNIYA + tle(90002), world="j2"))
    assert "circle" in warning and "90001, of eccentricity 0.72" in warning
    assert not warnings_of(scenario_of(MOLNIYA))


def test_like_warnings_fold_for_people_and_not_in_json(cli, save):
    path = save("".join(tle(n, rev_day=16.3, bstar=" 20000-2") for n in range(1, 31)))
    outcome = cli("passes --station 0,0 --days 20 --format json --elements", path)
    failed, stale = outcome.err.splitlines()
    assert failed.startswith("warning: 30 satellites") and "27 more" in failed
    assert "two weeks" in stale
    listed = [text.split()[0] for text in outcome.json["warnings"] if "cannot be" in text]
    assert listed == [str(n) for n in range(1, 31)]


def test_summary_against_counting_seconds():
    scenario = satvis.load_scenario("walker", stations="43.6,1.4", min_elevation_deg=10, days=0.5)
    passes = simulate(scenario)
    (row,) = contact_rows(scenario, [passes[:20], passes[20:]]).summary
    seen = covered(passes, np.arange(scenario.start_s + 0.5, scenario.end_s))
    gaps_s = [len(run) for run in "".join(np.where(seen, " ", "x")).split()]
    assert row["passes_per_day"] == len(passes) + np.count_nonzero(passes.complete)
    assert row["coverage_pct"] == pytest.approx(100 * seen.mean(), abs=0.05)
    assert row["contact_s_per_day"] < row["summed_pass_s_per_day"]
    assert [row["mean_gap_s"], row["longest_gap_s"]] == pytest.approx(
        [np.mean(gaps_s), max(gaps_s)], abs=1
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_memory_stays_flat_as_the_window_grows(engine):
    def peak_bytes(days):
        scenario = scenario_of(tle() + GEOSTATIONARY, days=days, engine=engine)
        tracemalloc.start()
        contact_rows(scenario, stream_passes(plan.Plan(scenario)))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    # Two of its longest batches, and twelve.
    days = {"fast": 256, "skyfield": 16}[engine]
    assert 1.25 * peak_bytes(days) > peak_bytes(6 * days)


@given(st.floats(0.001, 0.999), st.sampled_from([np.cbrt, np.sign, np.sinh, lambda x: x**3]))
def test_roots_are_found_even_of_awkward_functions(root, shape):
    ends = np.zeros(1), np.ones(1)
    (found,) = find_roots(
        lambda _: lambda x: shape(x - root), ends, [shape(x - root) for x in ends], 1e-6
    )
    assert found == pytest.approx(root, abs=1e-6)


def test_the_reorder_buffer_gives_its_space_back():
    passes = simulate(satvis.load_scenario("iridium", days=50))
    edges_s = np.linspace(passes.rise_s[0], passes.rise_s[-1] + 1, 51)
    day = np.searchsorted(edges_s, passes.rise_s, side="right") - 1
    file = io.BytesIO()
    buffer, taken, sizes = ReorderBuffer(file, edges_s), [], []
    for today in range(50):
        buffer.put(passes[day == today][::-1])
        # Three days are always held back, so the buffer is never empty.
        taken += buffer.take_until(edges_s[max(today - 2, 0)])
        sizes.append(len(file.getvalue()))
    taken += buffer.take_until(math.inf)
    assert Passes.concatenate(taken).rise_s.tolist() == passes.rise_s.tolist()
    assert max(sizes) < 3 * sizes[2]


@pytest.mark.parametrize("count", [501, 502])
@pytest.mark.parametrize("shape", [{}, {"e": 0.009}, {"rev_day": 16.2, "bstar": " 30000-2"}])
def test_thinning_stays_within_centimetres_of_sgp4(shape, count):
    propagator = Sgp4Propagator(elements(tle(**shape))[0])
    clock, time_s = Clock(EPOCH_S, EPOCH_S + 1), 256.0 * np.arange(count)
    asked, exact = [], propagator.position_km
    propagator.position_km = lambda clock, at_s: asked.append(len(at_s)) or exact(clock, at_s)
    assert np.abs(_thinned_km(propagator, clock, time_s) - exact(clock, time_s)).max() < 1e-4
    assert shape or sum(asked) < 0.6 * count


def test_the_search_for_decays_is_shared_out(monkeypatch):
    monkeypatch.setattr(plan, "_LIFETIMES_A_TASK", 2)
    scenario = scenario_of(
        "".join(tle(n, rev_day=16 + n / 20, bstar=" 20000-2") for n in range(1, 6)), days=30
    )
    steps = []
    shared = plan.Plan(scenario, Executor(progress=lambda *step: steps.append(step))).lifetimes
    assert steps == [(1, 3), (2, 3), (3, 3)]
    alone = [
        plan.Plan(replace(scenario, satellites=(s,))).lifetimes[0] for s in scenario.satellites
    ]
    assert shared == alone and len({life.last_s for life in shared}) == 5


@pytest.mark.parametrize("engine", ENGINES)
def test_a_dip_shorter_than_a_step_splits_a_pass(engine):
    """An inclined geosynchronous satellite sinks under θ for half a minute."""
    text, station = tle(i=5, node=100, rev_day=1.0027), Station("", 40, 0)
    time_s = EPOCH_S + np.arange(60_000, 70_000, 5.0)
    elevation_deg = sampled_sky(text, station, time_s)[0]
    lowest = int(elevation_deg.argmin())
    theta_deg = elevation_deg[lowest + 3]
    keys = {"stations": (station,), "satellites": elements(text), "min_elevation_deg": (theta_deg,)}
    passes = simulate(replace(scenario_of(text, days=1, engine=engine), **keys))
    assert len(passes) == 2
    assert passes.rise_s[1] == pytest.approx(time_s[lowest + 3], abs=1)
