"""Stations and their network, against counting seconds."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support import EPOCH_S, contact_rows, sampled_sky, tle

import satvis
from satvis.reporting.data.pass_list import Style
from satvis.values.passes import Passes
from satvis.values.station import Station

POLAR = "--altitude 520 --inclination sso --min-elevation 5"
SITES = "name,lat,lon\nSvalbard,78.23,15.4\nTromsø,69.66,18.94\nTroll,-72.01,2.53\n"
# Whole hours keep the count exact, and make ties.
HOURS = st.lists(st.integers(0, 96), unique=True, max_size=8).map(sorted)


def seconds(hours):
    return EPOCH_S + 3600.0 * np.array(hours)


def runs(flags):
    return [len(run) for run in "".join(np.where(flags, "x", " ")).split()]


@given(
    st.lists(HOURS, min_size=6, max_size=6), st.integers(0, 30), st.integers(1, 5), st.booleans()
)
# The second best station lies inside the best, so the third ranks before it.
@example([[0, 20], [1, 19], [30, 33], [], [], []], 0, 1, False)
def test_every_figure_against_counting_hours(edges, first, block, far_apart):
    """Two satellites and three stations. The data has a gap from hour 50 to 52."""
    known = np.arange(96) >= first
    known[50:52] = False
    seen = np.zeros((2, 3, 96), bool)
    for link, hours in zip(seen.reshape(6, -1), edges, strict=True):
        for start, end in zip(hours[::2], hours[1::2], strict=False):
            link[start:end] = known[start:end]
    satellite, station, hour = np.nonzero(np.diff(seen, prepend=False, append=False))
    places = np.array([0, 63, 64]) if far_apart else np.arange(3)
    zero = np.zeros(len(hour) // 2, int)
    times_s = seconds(hour[::2]), zero, seconds(hour[1::2])
    columns = (
        satellite[::2],
        places[station[::2]],
        zero,
        *times_s,
        *[zero] * 4,
        zero > 0,
        zero > 0,
        zero,
    )
    passes = Passes(*columns)[np.argsort(hour[::2], stable=True)]
    scenario = replace(
        satvis.load_scenario("iss", walker="2/1/0", min_elevation_deg=0),
        stations=tuple(Station(str(k), 0, 0) for k in range(places[-1] + 1)),
        start_s=EPOCH_S + 3600 * first,
        end_s=EPOCH_S + 3600 * 96,
    )
    valid_intervals_s = [[tuple(seconds([first, 50])), tuple(seconds([52, 96]))]] * 2
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("satvis.contact.search._PASSES_AT_ONCE", 1)
        blocks = [passes[k : k + block] for k in range(0, len(passes), block)]
        summary, network, ranking = contact_rows(scenario, blocks, valid_intervals_s)

    def expected(count):
        days = (count > 0).reshape(4, 24).sum(1)[known.reshape(4, 24).all(1)]
        gap_s = 3600 * max(runs(known & (count == 0)), default=0)
        return [86400 * (count > 0)[known].mean(), 3600 * days.min(), gap_s]

    def found(row):
        return [row["contact_s_per_day"], row["worst_day_s"], row["longest_gap_s"] or 0]

    for k, count in zip(places, seen.sum(0), strict=True):
        in_view = [summary[k][f"{key}_in_view"] for key in ("min", "mean", "max")]
        assert found(summary[k]) == pytest.approx(expected(count))
        assert in_view == pytest.approx([f(count[known]) for f in (np.min, np.mean, np.max)])
    for row, count in zip(network, seen.sum(1), strict=True):
        assert found(row) == pytest.approx(expected(count))
        assert row["summed_contact_s_per_day"] == pytest.approx(86400 * count[known].mean())
    left = seen.copy()
    for row in ranking[:3]:
        gains = left.sum(axis=(0, 2))
        assert row["added_s_per_day"] == pytest.approx(86400 * gains.max() / 2 / known.sum())
        if gains.max():
            left &= ~left[:, [places.tolist().index(int(row["station"]))]]


def test_a_polar_network(cli, save):
    command = f"passes {POLAR} --days 30 --summary --data-rate 100 --format json --stations"
    result = cli(command, save(SITES)).json
    (row,) = result["network"]
    figures = [
        row[key] for key in ("summed_contact_s_per_day", "contact_s_per_day", "longest_gap_s")
    ]
    assert figures == pytest.approx([16_500, 12_400, 5100], rel=0.01)
    assert row["data_mbit_per_day"] == pytest.approx(100 * row["contact_s_per_day"])
    # Tromsø sees little that Svalbard does not.
    assert [rank["station"] for rank in result["ranking"]] == ["Svalbard", "Troll", "Tromsø"]
    picked = cli(command, save(SITES), "--select-station", "tro*").json
    assert [row["station"] for row in picked["summary"]] == ["Tromsø", "Troll"]
    assert "Did you mean 'Troll'" in cli(command, save(SITES), "--select-station", "Trol").err


def test_filters_apply_to_lists_and_sums():
    whole = satvis.find_passes(satvis.load_scenario("iss", stations="40,0", days=3))
    keys = {"stations": "40,0", "days": 3, "min_duration_s": 300, "min_peak_deg": 12}
    scenario = satvis.load_scenario("iss", **keys)
    long, high = whole["duration_s"] >= 300, whole["peak_elevation_deg"] >= 12
    assert (long & ~high).any() and (high & ~long).any()
    assert (satvis.find_passes(scenario)["rise"] == whole["rise"][long & high]).all()
    total_s = sum(3 * row["contact_s_per_day"] for row in satvis.contacts(scenario).network)
    assert total_s == pytest.approx(whole["duration_s"][long & high].sum())
    with pytest.warns(satvis.SatvisWarning, match="leaves out min_duration_s"):
        satvis.estimate(scenario)


def test_the_azimuth_at_the_peak(save, monkeypatch):
    monkeypatch.setattr(
        "satvis.simulation.run.plan._LONGEST_CHUNK_S", {"fast": 400, "skyfield": 400}
    )
    found = satvis.find_passes(satvis.load_scenario(elements=save(tle()), stations="40,0", days=1))
    azimuth_deg = sampled_sky(tle(), Station("", 40, 0), found["peak"].astype(float) / 1000)[1]
    assert found["peak_azimuth_deg"] == pytest.approx(azimuth_deg, abs=0.01)


def test_local_time_is_for_tables_alone(cli):
    command = "passes iss --days 0.3 --station 48.1,11.3 --min-elevation 0"
    assert "T00:22:38.419Z" in cli(command).out
    assert "T05:52:38.419+05:30" in cli(f"{command} --timezone asia/kolkata").out
    assert cli(f"{command} --timezone Asia/Kolkata --format csv") == cli(f"{command} --format csv")
    assert "Did you mean 'Europe/Oslo'" in cli(f"{command} --timezone Oslo").err


@pytest.mark.parametrize("command", ["passes --summary", "validate --engine fast"])
@pytest.mark.parametrize(
    ("check", "status"),
    [
        ('quantity = "contact_s_per_day", at_least = 12000', 0),
        ('quantity = "contact_s_per_day", at_least = 13000', 1),
        ('quantity = "longest_gap_s", at_most = 6000', 0),
        ('quantity = "longest_gap_s", at_most = 25000, station = "Svalbard"', 0),
        ('quantity = "longest_gap_s", at_most = 25000, station = "*"', 1),
        ('quantity = "max_in_view", expected = 1, tolerance = 0', 0),
        ('quantity = "data_mbit_per_day", at_least = 1', 2),
        ('quantity = "worst_day_s", at_least = 1, tolerance = 1', 2),
    ],
)
def test_checks_gate_on_contacts(command, check, status, cli, save):
    path = save(f"version = 1\nchecks = [{{{check}}}]", "plan.toml")
    assert cli(f"{command} {POLAR} --days 2", path, "--stations", save(SITES)).status == status


def test_no_gap_passes_a_check_on_the_gap():
    check = {"quantity": "longest_gap_s", "at_most": 60, "station": "*"}
    assert satvis.contacts(satvis.load_scenario("galileo", days=1, checks=check)).passed


def test_the_contact_report(cli, save, tmp_path):
    folder = tmp_path / "out"
    assert cli(f"passes {POLAR} --days 3 --stations", save(SITES), "--out", folder).status == 0
    assert all((folder / f"{name}.svg").exists() for name in ("timeline", "days", "gaps"))
    result = json.loads((folder / "result.json").read_text("utf-8"))
    with (folder / "passes.csv").open(encoding="utf-8") as file:
        assert len(list(csv.DictReader(file))) == sum(row["passes"] for row in result["summary"])
    gap = f"{result['network'][0]['longest_gap_s'] / 60:.1f} min"
    page = (folder / "report.md").read_text("utf-8")
    assert f"The longest gap is {gap}" in page and f"| {gap} |" in page


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=9), st.integers(1, 6))
def test_streamed_numbers_read_back(values, decimals):
    style = Style(as_json=True)
    block = {"x": style.numbers(np.array(values), decimals), "t": style.times(np.array(values))}
    rows = json.loads("".join(style.texts("passes", "rows", ["x", "t"], [block], [])))["rows"]
    for row, value in zip(rows, values, strict=True):
        assert math.isclose(row["x"], value, abs_tol=0.6 * 10**-decimals, rel_tol=0)
        assert row["t"] == f"{np.datetime64(round(value * 1000), 'ms')}Z"


@pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
def test_a_kept_station_comes_first_and_the_rest_add_to_it():
    keys = {"min_elevation_deg": 5, "days": 3}
    ranking = satvis.contacts(satvis.load_scenario("sso", **keys, keep_stations="toul*")).ranking
    assert [row["station"] for row in ranking] == ["Toulouse", "Svalbard", "Uyo"]
    for rank, names in enumerate((["Toulouse"], ["Toulouse", "Svalbard"])):
        (row,) = satvis.contacts(satvis.load_scenario("sso", **keys, select_stations=names)).network
        assert ranking[rank]["contact_s_per_day"] == pytest.approx(row["contact_s_per_day"])
    with pytest.raises(satvis.InputError, match="keep_stations: no station is named 'Oslo'"):
        satvis.load_scenario("sso", keep_stations="Oslo")


@pytest.mark.parametrize("command", ["validate", "estimate", "coverage", "passes --summary"])
def test_a_command_that_leaves_the_uncertainty_out_says_so(command, cli):
    where = "--grid 90" if command == "coverage" else "--station 48,11"
    plan = f"{command} --altitude 700 --inclination 53 --days 1 {where}"
    assert "nominal orbit" not in cli(plan).err
    outcome = cli(f"{plan} --uncertainty altitude_km=30")
    assert outcome.status == 0
    assert ("is for the nominal orbit" in outcome.err) == (command != "passes --summary")
