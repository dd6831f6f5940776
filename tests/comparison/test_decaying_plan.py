"""What a decay means for the plan, held against the simulation of the whole life."""

import re

import numpy as np
import pytest
from support import EPOCH_S

import satvis
from satvis.contact import kept_altitude
from satvis.dynamics.drag import Drag
from satvis.inputs.text.times import time_s
from satvis.simulation.run.overhead import overhead_passes_s
from satvis.values.decay import steady
from satvis.values.orbit import DesignedOrbit

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

ORBIT = "--altitude 300 --inclination 51.6 --station 48,11 --min-elevation 5"
FALLING = f"{ORBIT} --ballistic-coefficient 50"
RANGE = r"about \S+ \(\S+ at high solar activity, \S+ at low\)"
DAY = 86400


def test_rows_give_the_re_entry_or_the_last_altitude(cli):
    fallen = cli(f"passes {FALLING} --days 100 --summary --format json").json
    (row,) = fallen["decay"]
    assert row["high_activity_reentry"] < row["reentry"] < row["low_activity_reentry"]
    assert row["final_altitude_km"] == pytest.approx(120)
    assert re.search(f"re-enters {RANGE}", fallen["warnings"][0])
    (row,) = cli(f"validate {FALLING} --days 2 --format json").json["decay"]
    assert row["reentry"] is None
    assert row["high_activity_altitude_km"] < row["final_altitude_km"] < 300
    assert cli(f"passes {ORBIT} --days 1 --summary --format json").json["decay"] == []


@pytest.mark.parametrize("command", ["passes", "track --step 600", "coverage --grid 90"])
def test_every_command_gives_the_date_with_its_range(command, cli):
    flags = "--altitude 180 --inclination 50 --ballistic-coefficient 50 --days 9"
    station = "" if "coverage" in command else "--station 48,11"
    outcome = cli(f"{command} {flags} {station}")
    assert outcome.status == 0 and re.search(f"re-enters {RANGE}", outcome.err)


def test_a_mission_that_ends_before_the_re_entry_is_not_said_to_reach_it(cli):
    mission = f"validate {ORBIT} --ballistic-coefficient 100 --mission-days 40"
    (decay,) = cli(f"{mission} --days 40 --format json").json["decay"]
    assert decay["reentry"] is None
    long_run = rf"long run +300 to {decay['final_altitude_km']:.0f} "
    assert re.search(long_run, cli(f"{mission} --days 100").out)
    assert "long run of 40 days, which follows" in " ".join(cli(f"{mission} --days 1").out.split())


def test_a_check_counts_the_time_after_re_entry_as_no_contact():
    keys = {"altitude_km": 250, "inclination_deg": 50, "stations": [(48, 11)], "days": 60}
    check = {"quantity": "longest_gap_s", "at_most": DAY}
    assert satvis.contacts(satvis.load_scenario(**keys, checks=[check])).passed
    scenario = satvis.load_scenario(**keys, checks=[check], ballistic_coefficient_kg_m2=50)
    result = satvis.contacts(scenario)
    dead_s = scenario.end_s - time_s(result.decay[0]["reentry"])
    assert not result.passed and dead_s <= result.checks[0]["worst"] < dead_s + DAY


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_the_long_run_is_the_life_that_is_simulated(seed, no_worst_case):
    random = np.random.default_rng(seed)
    keys = {
        "altitude_km": random.uniform(330, 400),
        "eccentricity": random.choice([0, 0.01]),
        "inclination_deg": (inclination_deg := random.uniform(30, 100)),
        "stations": [(random.uniform(-0.9, 0.9) * min(inclination_deg, 80), 11)],
        "min_elevation_deg": random.uniform(0, 10),
        "ballistic_coefficient_kg_m2": 50,
    }
    row = satvis.estimate(satvis.load_scenario(**keys, days=1))[0]
    life = satvis.contacts(satvis.load_scenario(**keys, days=730))
    days = (time_s(life.decay[0]["reentry"]) - EPOCH_S) / DAY
    assert row["long_run_days"] == pytest.approx(days, abs=0.1)
    (truth,) = life.summary
    names = {"longest_s": "longest_duration_s", "mean_s": "mean_duration_s"}
    for name in ("longest_s", "mean_s", "passes_per_day", "contact_s_per_day"):
        bound = row["long_run_uncertainty_pct"] / 100
        assert row[f"long_run_{name}"] == pytest.approx(truth[names.get(name, name)], rel=bound)


def test_the_verdict_says_until_when_the_starting_figure_holds(cli):
    result = cli(f"validate {FALLING} --days 20 --engine fast --format json").json
    assert len({row["satellite"] for row in result["thresholds"]}) >= 3
    (sentence,) = [s for s in result["verdicts"][0]["sentences"] if "for the starting" in s]
    assert re.search(f"until {RANGE}", sentence)
    day_s = time_s(re.search(r"until about (\S+)", sentence)[1])
    scenario = satvis.load_scenario(**result["runs"][0]["settings"])
    flown = scenario.satellites[0].decay.flown
    altitudes_km = [flown.altitude_at_km(at_s) for at_s in (EPOCH_S, day_s, day_s + DAY)]
    first_s, morning_s, night_s = np.ravel(overhead_passes_s(altitudes_km, [5], "fast"))
    assert first_s / morning_s < 1.05 < first_s / night_s


def test_a_constellation_is_judged_as_one_orbit_in_each_stage(cli):
    rows = cli(f"estimate {FALLING} --walker 4/2/1 --days 12 --format json").json["rows"]
    names = [row["satellite"] for row in rows]
    assert len(names) == len(set(names)) > 1
    assert all(name.startswith("4 satellites from 2026-01") for name in names)


@pytest.mark.parametrize(
    ("altitude_km", "days", "warns", "clause"),
    [(420, 200, True, True), (420, 7, False, True), (1400, 200, False, False)],
)
def test_an_orbit_with_no_drag_says_when_that_matters(altitude_km, days, warns, clause, cli):
    flags = f"--altitude {altitude_km} --inclination 60 --station 48,11 --min-elevation 5"
    for command in ("passes --summary", "estimate", "validate --engine fast"):
        result = cli(f"{command} {flags} --days {days} --format json").json
        assert any("give --mass and --area" in text for text in result["warnings"]) == warns
    sentences = " ".join(result["verdicts"][0]["sentences"])
    assert ("assumes that the altitude is kept" in sentences) == clause


@pytest.mark.parametrize(("altitude_km", "eccentricity"), [(350, 0), (480, 0), (500, 0.03)])
def test_the_warning_foresees_the_decay_that_is_simulated(altitude_km, eccentricity):
    keys = {"altitude_km": altitude_km, "eccentricity": eccentricity, "inclination_deg": 60}
    (text,) = kept_altitude.kept_altitude_warnings(satvis.load_scenario(**keys, days=2000))
    loss_km, days = map(float, re.search(r"by (\d+) km in about (\d+) days", text).groups())
    falling = satvis.load_scenario(**keys, ballistic_coefficient_kg_m2=50, days=2000)
    reached_s = falling.satellites[0].decay.flown.time_at_s(altitude_km - loss_km)
    assert (reached_s - EPOCH_S) / DAY == pytest.approx(days, rel=0.3)


def test_the_table_of_sinking_is_the_atmosphere():
    drag = Drag(kept_altitude.TYPICAL_KG_M2, steady("mean"), range(0, 360, 15))
    for altitude_km, km_day in kept_altitude.DECAY_KM_DAY.items():
        rates = drag.rates(DesignedOrbit(altitude_km, 70), 365 * DAY)
        assert -rates.altitude_km_s * DAY == pytest.approx(km_day, rel=0.1)


@pytest.mark.slow
def test_both_reports_draw_the_life(cli, tmp_path):
    for command in ("passes", "validate"):
        assert cli(f"{command} {FALLING} --days 3 --out", tmp_path / command).status == 0
        assert "does not predict a re-entry" in (tmp_path / command / "report.md").read_text()
        assert (tmp_path / command / "life.png").exists()


def test_the_last_short_stages_take_one_sentence():
    scenario = satvis.load_scenario("cubesat", altitude_km=250, days=20)
    validation = satvis.validate(scenario)
    few = [row for row in validation.thresholds if row["passes"] < 5]
    assert {"no pass", "ok"} <= {row["status"] for row in few}
    (sentence,) = [text for text in validation.verdict.sentences if " cases, such as " in text]
    assert f"too few passes to judge (under 5 complete ones) in {len(few)} of" in sentence
