"""A trade's designs, against the commands that run one of them."""

import csv
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satvis
from satvis.base import limits
from satvis.inputs.varying import read_study

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

ORBIT = "version = 1\naltitude_km = 600\ninclination_deg = 70\ndays = 2\n"
STATION = 'stations = ["48,11"]\n'


def check(quantity, **keys):
    lines = (f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    return f'[[checks]]\nquantity = "{quantity}"\n{"".join(lines)}'


@pytest.fixture
def plan(save):
    return save(ORBIT + STATION + check("contact_s_per_day", at_least=4000), "plan.toml")


@pytest.mark.parametrize("seed", range(2))
def test_each_design_has_the_figures_of_its_own_run(seed, save):
    random = np.random.default_rng(seed)
    bounds = {
        "contact_s_per_day": {"at_least": 5000},
        "max_latency_s": {"at_most": 40_000},
        "passes_per_day": {"expected": 14, "tolerance": 5},
        "grid_coverage_pct": {"at_least": 6},
    }
    save("elevation_deg,rate_mbit_s\n0,10\n30,50\n", "rates.csv")
    keys = 'rate_table = "rates.csv"\ngeneration_rate_mbit_s = 0.8\ngrid_deg = 60\n'
    checks = "".join(check(quantity, **limits) for quantity, limits in bounds.items())
    path = save(ORBIT + STATION + keys + checks, "plan.toml")
    vary = {
        "altitude_km": random.uniform(400, 1500, 2),
        "min_elevation_deg": random.uniform(0, 10, 2),
        "walker": ["1/1/0", "2/2/1"],
    }
    result = satvis.trade(path, vary)
    assert len(result.designs) == 8
    for row in result.designs:
        scenario = satvis.load_scenario(path, **{key: row[key] for key in vary})
        contacts, coverage = satvis.contacts(scenario), satvis.coverage(scenario)
        latencies_s = [satellite["max_latency_s"] for satellite in contacts.network]
        assert row["max_latency_s"] == (None if None in latencies_s else max(latencies_s))
        assert row["contact_s_per_day"] == min(
            satellite["contact_s_per_day"] for satellite in contacts.network
        )
        assert row["passes_per_day"] == contacts.summary[0]["passes_per_day"]
        assert row["grid_coverage_pct"] == coverage.totals[0]["coverage_pct"]
        assert row["passed"] == (contacts.passed and coverage.passed)
    assert result.best == next((row for row in result.designs if row["passed"]), None)


def test_the_first_that_passes_wins_though_a_later_one_fails(plan, cli):
    # From 48° N, an orbit of 30° is hardly seen; nor is one of 150°.
    result = cli("trade --vary inclination_deg=30,150,65,0,55 --format json", plan).json
    assert [row["passed"] for row in result["designs"]] == [False, False, True, False, True]
    assert result["best"] == result["designs"][2] and result["nearest_miss"] is None
    (margin,) = result["checks"]
    assert margin["margin"] == pytest.approx(result["best"]["contact_s_per_day"] - 4000)
    assert margin["margin_pct"] == pytest.approx(margin["margin"] / 40)
    assert cli("trade --vary inclination_deg=30,65", plan).out.startswith("- The best design is")


def test_the_first_key_counts_most_and_a_list_keeps_its_order(plan):
    result = satvis.trade(plan, {"min_elevation_deg": "10:0:5", "altitude_km": [500, 900]})
    order = [(row["min_elevation_deg"], row["altitude_km"]) for row in result.designs]
    assert order == [(10, 500), (10, 900), (5, 500), (5, 900), (0, 500), (0, 900)]


def test_with_none_that_passes_the_nearest_miss_is_named(plan, cli, tmp_path):
    outcome = cli("trade --vary altitude_km=300,420,350 --format json", plan)
    result = json.loads(outcome.out)
    assert outcome.status == 1 and result["best"] is None
    assert result["nearest_miss"]["altitude_km"] == 420
    assert "The nearest miss is altitude_km = 420" in outcome.err


def test_of_designs_with_a_backlog_the_smallest_is_nearest(save):
    keys = "data_rate_mbit_s = 1\ngeneration_rate_mbit_s = 1\n"
    path = save(ORBIT + STATION + keys + check("peak_storage_mbit", at_most=1e9))
    result = satvis.trade(path, {"altitude_km": [500, 900, 700]})
    assert result.nearest_miss["altitude_km"] == 900 and not result.passed
    assert "grows without end" in result._repr_html_()


def test_a_design_that_falls_is_judged_on_the_whole_window(save):
    checks = check("longest_gap_s", at_most=86400) + check("grid_longest_gap_s", at_most=2e5)
    keys = "ballistic_coefficient_kg_m2 = 50\ngrid_deg = 90\n"
    path = save(ORBIT.replace("days = 2", "days = 6") + STATION + keys + checks)
    result = satvis.trade(path, {"altitude_km": [200, 500]}, workers=2)
    fallen = satvis.load_scenario(path, altitude_km=200)
    assert result.best["altitude_km"] == 500
    assert result.designs[0]["longest_gap_s"] == satvis.contacts(fallen).checks[0]["worst"] > 2e5
    assert result.designs[0]["grid_longest_gap_s"] == satvis.coverage(fallen).checks[0]["worst"]
    assert any(text.startswith("with altitude_km = 200, ") for text in result.warnings)


def test_five_satellites_are_the_fewest_that_cover_the_globe(save):
    # Walker (1971): 5/5/1 at 43.7° does it, and no pattern of four on circles can.
    keys = "version = 1\naltitude_km = 20000\ninclination_deg = 43.7\ndays = 0.5\ngrid_deg = 20\n"
    result = satvis.trade(save(keys + check("grid_coverage_pct", at_least=100)), {"walker": "4:5"})
    assert result.best["walker"] == "5/5/1"


def lists(**vary):
    return read_study(satvis.load_scenario("iss").origin, vary, "vary").lists


def test_walker_patterns_come_by_satellites_and_then_planes():
    assert lists(walker=[3, 2])["walker"] == (
        *("2/1/0", "2/2/0", "2/2/1"),
        *("3/1/0", "3/3/0", "3/3/1", "3/3/2"),
    )
    # The sums of the divisors of 2 to 8.
    assert len(lists(walker="2:8")["walker"]) == 3 + 4 + 7 + 6 + 12 + 8 + 15


@given(st.integers(0, 90), st.integers(0, 90), st.integers(10, 90))
def test_a_range_runs_either_way(start, stop, step):
    expected = range(start, stop + (1 if stop >= start else -1), step if stop >= start else -step)
    found = lists(min_elevation_deg=f"{start / 10}:{stop / 10}:{step / 10}")["min_elevation_deg"]
    assert found == tuple(float(Fraction(tenths, 10)) for tenths in expected)


def test_a_loaded_scenario_keeps_its_files_and_keys(save, tmp_path, monkeypatch):
    save("name,lat,lon\nMunich,48,11\n", "sites.csv")
    save("azimuth,elevation\n0,2\n120,20\n240,9\n", "mask.csv")
    checks = [
        {"quantity": "worst_day_s", "at_least": 1},
        {"quantity": "worst_day_s", "at_most": 1e4},
    ]
    monkeypatch.chdir(tmp_path)
    keys = {"stations_file": "sites.csv", "horizon": "mask.csv", "checks": checks, "days": 2}
    scenario = satvis.load_scenario("iss", **keys)
    monkeypatch.chdir(tmp_path.parent)
    result = satvis.trade(scenario, {"altitude_km": 420})
    (network, *_) = rows = satvis.contacts(scenario).network
    assert result.best["worst_day_s"] == min(row["worst_day_s"] for row in rows)
    assert result.best["worst_day_s_2"] == network["worst_day_s"]
    assert repr(result) == "Trade of 'iss', 1 design: the best is altitude_km = 420"


def test_the_best_design_is_saved_and_runs_from_its_folder(save, cli, tmp_path):
    save("azimuth,elevation\n0,2\n120,9\n240,4\n", "mask.csv")
    station = '[[stations]]\nlatitude_deg = 48\nlongitude_deg = 11\nhorizon = "mask.csv"\n'
    path = save(ORBIT + station + check("contact_s_per_day", at_least=3000), "plan.toml")
    out = tmp_path / "a" / "out"
    command = "trade --vary altitude_km=400,800 --vary inclination_deg=sso,60 --format json --out"
    best = cli(command, out, path).json["best"]
    (row,) = cli("passes --summary --format json", out / "best.toml").json["network"]
    assert best["altitude_km"] == 800 and row["contact_s_per_day"] == best["contact_s_per_day"]
    with (out / "designs.csv").open() as file:
        assert [row["inclination_deg"] for row in csv.DictReader(file)] == ["sso", "60.0"] * 2
    assert "would replace the input" in cli(command, out, out / "best.toml").err
    # A later run with no best design leaves no stale one.
    assert cli("trade --vary altitude_km=200,250 --out", out, path).status == 1
    assert not (out / "best.toml").exists() and "![check-1]" in (out / "report.md").read_text()


def test_what_a_varied_key_replaces_is_named(plan, cli):
    outcome = cli("trade --inclination 50 --vary repeat=15/1 --vary inclination_deg=60", plan)
    assert "altitude_km is set aside" in outcome.err and "--inclination is set aside" in outcome.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--vary: no key is given"),
        ("--vary altitude_km", "has no list"),
        ("--vary altitude=500", "Did you mean 'altitude_km'?"),
        ("--vary altitude_km=", "altitude_km: '' is not a number"),
        ("--vary altitude_km=50,500", "50 is out of range"),
        ("--vary altitude_km=500:600:0", "STEP > 0"),
        ("--vary walker=2.5", "not a whole number"),
        ("--vary walker=2:1000", f"limit of {limits.DESIGNS:,}"),
        ("--vary altitude_km=500:599:1 --vary node_deg=0:99:1", f"limit of {limits.DESIGNS:,}"),
        ("--vary altitude_km=500:599:1 --walker 600/1/0 --days 9000", "over all designs"),
        ("--vary altitude_km=500 --vary repeat=15/1", "exclude each other"),
        ("--vary altitude_km=500 --state 7000,0,0,0,5,5.6", "cannot vary with --state"),
    ],
)
def test_refusals(flags, words, plan, cli):
    outcome = cli(f"trade {flags}", plan)
    assert outcome.status == 2 and words in outcome.err


def test_a_check_on_contacts_needs_a_station(cli, save):
    outcome = cli("trade --vary altitude_km=500", save(ORBIT + check("worst_day_s", at_least=1)))
    assert outcome.status == 2 and "no station is given" in outcome.err


@pytest.mark.parametrize(
    ("altitudes", "words"),
    [("450,700", "the only one that passes, of 2"), ("450,650,700", "the first of 2 that pass")],
)
def test_the_answer_counts_the_designs_that_pass(altitudes, words, cli):
    assert words in " ".join(cli(f"trade downlink --vary altitude_km={altitudes}").out.split())


@pytest.mark.parametrize("mission_days", [None, 5])
def test_the_backlog_is_of_the_theta_that_the_check_selects(mission_days):
    """At 60° almost nothing gets down, but the check is on 5°, where all of it does."""
    checks = [{"quantity": "peak_storage_mbit", "min_elevation_deg": 5, "at_most": 1}]
    keys = {"min_elevation_deg": [5, 60], "days": 2, "mission_days": mission_days, "checks": checks}
    keys |= {"altitude_km": 600, "inclination_deg": "sso", "stations": "48.1,11.3"}
    keys |= {"data_rate_mbit_s": 100, "generation_rate_mbit_s": 1.5}
    trade = satvis.trade(satvis.load_scenario(**keys), {"altitude_km": [600, 900]})
    assert [row["backlog_mbit_per_day"] for row in trade.designs] == [0, 0]
    assert trade.nearest_miss is min(trade.designs, key=lambda row: row["peak_storage_mbit"])
