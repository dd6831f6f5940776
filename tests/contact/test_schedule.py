"""Stations with a count of antennas, and the schedule that shares them."""

import csv
import io
import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satvis
from satvis.contact.schedule import scheduled
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.values.passes import Schedule

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
DAY_S = 86_400
# Times are rounded to the millisecond.
SLACK = pd.Timedelta(2, "ms")
FLEET = "--altitude 550 --inclination 97.6 --walker 12/3/1 --station 78.2,15.4 --days 1"
RATES = "elevation_deg,rate_mbit_s\n5,10\n20,40\n45,100\n"
SVALBARD = {"altitude_km": 550, "inclination_deg": 97.6, "stations": "78.2,15.4", "days": 1}


@st.composite
def fleets(draw):
    planes = draw(st.integers(1, 3))
    station = st.fixed_dictionaries(
        {"latitude_deg": st.integers(35, 80), "longitude_deg": st.integers(0, 40)},
        optional={"antennas": st.integers(1, 3), "data_rate_mbit_s": st.sampled_from([20, 300])},
    )
    return {
        "altitude_km": draw(st.sampled_from([450, 1200, 8000, 20_000])),
        "inclination_deg": draw(st.sampled_from([55, 85, 98])),
        "walker": f"{planes * draw(st.integers(2, 5))}/{planes}/0",
        "node_spread_deg": draw(st.sampled_from([30, 360])),
        "stations": draw(st.lists(station, min_size=1, max_size=3)),
        "min_elevation_deg": 5,
        "min_duration_s": draw(st.sampled_from([0, 90])),
        "data_rate_mbit_s": 100,
        "days": 1,
    }


def frames(**keys):
    scenario = satvis.load_scenario(**keys)
    return pd.DataFrame(satvis.schedule(scenario)), pd.DataFrame(satvis.find_passes(scenario))


def contact_s(**keys):
    result = satvis.contacts(satvis.load_scenario(**keys))
    return np.array([row["contact_s_per_day"] for row in result.network])


@settings(max_examples=25)
@given(fleets(), st.sampled_from([0, 45, 400]))
def test_a_schedule_keeps_every_rule(keys, setup_s):
    keys |= {"antennas": 1, "setup_s": setup_s}
    contacts, passes = frames(**keys)
    assert len(contacts) or passes.empty
    paired = contacts.reset_index().merge(passes, on=["satellite", "station"])
    inside = (paired["start"] >= paired["rise"] - SLACK) & (paired["end"] <= paired["set"] + SLACK)
    assert set(paired["index"][inside]) == set(contacts.index)
    assert (contacts["duration_s"] >= keys["min_duration_s"] - 1e-6).all()
    for columns, pause_s in ((["station", "antenna"], setup_s), (["satellite"], 0)):
        for _, group in contacts.groupby(columns):
            for before, after in pairwise(group.itertuples()):
                assert after.start - before.end >= pd.Timedelta(pause_s, "s") - SLACK
    result = satvis.contacts(satvis.load_scenario(**keys))
    carried_mbit = 0
    for given_keys, row in zip(keys["stations"], result.summary, strict=True):
        group = contacts[contacts["station"] == row["station"]]
        antennas = given_keys.get("antennas", 1)
        assert row["antennas"] == antennas and (group["antenna"] <= antennas).all()
        assert row["served_s_per_day"] == pytest.approx(group["duration_s"].sum(), abs=1)
        assert row["busy_pct"] == pytest.approx(100 * row["served_s_per_day"] / antennas / DAY_S)
        carried_mbit += row["served_s_per_day"] * given_keys.get("data_rate_mbit_s", 100)
    assert sum(row["data_mbit_per_day"] for row in result.network) == pytest.approx(carried_mbit)


@settings(max_examples=20)
@given(keys=fleets(), has_table=st.booleans())
def test_with_enough_antennas_the_figures_are_those_with_no_count(
    keys, has_table, tmp_path_factory
):
    for station in keys["stations"]:
        station.pop("antennas", None)
    # A best link that lasts under the least duration cannot be a contact.
    keys["min_duration_s"] = 0
    if has_table:
        path = tmp_path_factory.mktemp("rates") / "rates.csv"
        path.write_text(RATES)
        keys |= {"data_rate_mbit_s": None, "rate_table": path}
    keys["generation_rate_mbit_s"] = 0.01
    free = satvis.contacts(satvis.load_scenario(**keys))
    counted = satvis.contacts(satvis.load_scenario(**keys, antennas=15))
    # No contact is booked for under a second.
    for ours, theirs in zip(counted.network, free.network, strict=True):
        figures = [key for key, value in theirs.items() if isinstance(value, float)]
        assert [ours[key] for key in figures] == pytest.approx(
            [theirs[key] for key in figures], rel=1e-3, abs=1
        )


@settings(max_examples=10)
@given(fleets(), st.integers(1, 40))
def test_the_size_of_the_blocks_does_not_change_the_schedule(keys, size):
    scenario = satvis.load_scenario(**keys, antennas=1, setup_s=30, engine="fast")
    passes = all_passes(Plan(scenario))
    passes = passes[np.argsort(passes.rise_s, kind="stable")]
    index = np.arange(len(passes.rise_s))
    blocks = [passes[index // size == k] for k in range(math.ceil(len(index) / size))]
    whole, cut = (Schedule.concatenate(list(scheduled(scenario, b))) for b in ([passes], blocks))
    assert whole.start_s.tolist() == cut.start_s.tolist()
    assert whole.satellite.tolist() == cut.satellite.tolist()


def test_workers_do_not_change_the_schedule(cli):
    one, two = (
        cli(f"passes {FLEET} --days 20 --antennas 1 --schedule --format csv --workers {n}").out
        for n in (1, 2)
    )
    assert one == two and one.count("\n") > 1000


def test_one_antenna_serves_a_geostationary_fleet_in_even_turns():
    orbits = [
        {"name": f"G{k}", "altitude_km": 35_786, "inclination_deg": 0, "node_longitude_deg": 5 * k}
        for k in range(4)
    ]
    served_s = contact_s(orbits=orbits, stations="40,5", days=2, antennas=1, setup_s=60)
    assert served_s == pytest.approx(DAY_S / 4, rel=0.08)
    assert served_s.sum() < DAY_S


@pytest.mark.parametrize("altitude_km", [550, 8000, 23_222])
def test_no_satellite_starves(altitude_km):
    keys = SVALBARD | {"altitude_km": altitude_km, "walker": "24/3/1", "days": 3}
    served_s = contact_s(**keys, antennas=1, setup_s=60)
    assert served_s.min() > 0.7 * served_s.mean() > 0.5 * DAY_S / 24


@pytest.mark.parametrize("antennas", [1, 2])
def test_the_first_of_a_train_does_not_take_every_pass(antennas):
    orbits = [
        {"name": f"S{k}", "altitude_km": 520, "inclination_deg": 97.5, "phase_deg": k}
        for k in range(6)
    ]
    keys = {"stations": "70,20", "days": 5, "setup_s": 60, "antennas": antennas}
    served_s = contact_s(orbits=orbits, **keys)
    alone_s = contact_s(orbits=orbits[:1], **keys)[0]
    assert served_s.sum() > 0.95 * antennas * alone_s and served_s.min() > 0.7 * served_s.mean()


def test_a_satellite_with_priority_has_what_it_would_have_alone():
    orbits = [
        {"name": f"S{k}", "altitude_km": 550, "inclination_deg": 97.6, "phase_deg": 4 * k}
        for k in range(5)
    ]
    keys = {"stations": "78.2,15.4", "days": 2, "antennas": 1, "setup_s": 60}
    served_s = contact_s(orbits=orbits, priority=["S3", "S0"], **keys)
    assert served_s[3] == pytest.approx(contact_s(orbits=orbits[3:4], **keys)[0])
    pair_s = contact_s(orbits=[orbits[0], orbits[3]], priority=["S3"], **keys)
    assert served_s[0] == pytest.approx(pair_s[0])
    assert contact_s(orbits=orbits, **keys)[3] < 0.5 * served_s[3]


def test_a_satellite_goes_to_the_station_with_the_better_rate():
    stations = [
        {"name": name, "latitude_deg": 78, "longitude_deg": 15, "data_rate_mbit_s": rate}
        for name, rate in (("slow", 1), ("fast", 100))
    ]
    contacts, _ = frames(**SVALBARD | {"stations": stations}, antennas=1)
    assert set(contacts["station"]) == {"fast"}
    assert contacts["data_mbit"].tolist() == pytest.approx(100 * contacts["duration_s"], abs=1)


def test_figures_that_need_more_antennas_say_how_many(cli):
    most = cli(f"passes {FLEET} --summary --format json").json["summary"][0]["max_in_view"]
    words = f"count on {most} antennas"
    plain = cli(f"passes {FLEET} --summary")
    assert words in " ".join(plain.out.split()) and words not in plain.err
    assert words in " ".join(cli(f"passes {FLEET} --summary --data-rate 100").err.split())


def test_the_ready_made_fleet_needs_two_antennas(cli):
    designs = cli("trade fleet --vary antennas=1:3 --format json").json["designs"]
    assert [design["passed"] for design in designs] == [False, True, True]


def test_a_fleets_worst_case_is_simulated_and_says_so(cli):
    result = cli(f"passes {FLEET} --antennas 1 --mission-days 2 --summary --format json").json
    (worst,) = result["worst_case"]
    assert worst["method"] == "simulation" and "no bound" in worst["note"]
    assert worst["contact_s_per_day"] < DAY_S / 12


def test_a_backlog_in_only_some_missions_is_the_worst_case(cli):
    command = f"passes {FLEET} --antennas 2 --data-rate 100 --summary --format json"
    least_mbit = min(row["data_mbit_per_day"] for row in cli(command).json["network"])
    load = f"--generation-rate {0.95 * least_mbit / DAY_S}"
    result = cli(f"{command} {load} --mission-days 2 --uncertainty altitude_km=150")
    assert all(row["max_latency_s"] for row in result.json["network"])
    (worst,) = result.json["worst_case"]
    assert worst["max_latency_s"] is None and worst["backlog_mbit_per_day"] > 0


def test_validate_says_that_its_figures_share_no_antennas(cli):
    assert "and the count of antennas" in cli("validate fleet --days 1 --engine fast").err


def test_the_list_and_the_track_follow_the_schedule(cli):
    flags = f"{FLEET} --days 0.1 --antennas 1 --setup 1min"
    rows = list(csv.DictReader(io.StringIO(cli(f"passes {flags} --schedule --format csv").out)))
    assert list(rows[0]) == [
        *("satellite", "catalog_id", "station", "antenna", "min_elevation_deg"),
        *("start", "end", "duration_s", "data_mbit"),
    ]
    samples = pd.read_csv(io.StringIO(cli(f"track {flags} --step 20 --format csv").out))
    for sample in samples.itertuples():
        satellite_rows = [row for row in rows if row["satellite"] == sample.satellite]
        assert any(row["start"] <= sample.time <= row["end"] for row in satellite_rows)
    assert len(samples) > len(rows) > 5
    for output in ("table", "latex", "json"):
        assert rows[0]["start"][11:19] in cli(f"passes {flags} --schedule --format {output}").out


def test_the_report_has_the_schedule(cli, tmp_path):
    assert cli(f"passes {FLEET} --antennas 2 --out", tmp_path).status == 0
    assert set(pd.read_csv(tmp_path / "schedule.csv")["antenna"]) == {1, 2}
    assert "](antennas.png)" in (tmp_path / "report.md").read_text()


def test_a_station_file_gives_each_station_its_own(save):
    rates = save(RATES, "steps.csv")
    path = save(
        "name,lat,lon,antennas,setup_min,data_rate_kbps,rate_table\n"
        f"A,78,15,2,1.5,500,\nB,67,20,,,,{rates.name}\nC,60,10,,,,\n",
        "sites.csv",
    )
    keys = {"altitude_km": 550, "inclination_deg": 97, "antennas": 3, "setup_s": 10}
    scenario = satvis.load_scenario(**keys, stations_file=path, data_rate_mbit_s=7)
    assert [(s.antennas, s.setup_s) for s in scenario.stations] == [(2, 90), (3, 10), (3, 10)]
    assert [t.rates_mbit_s for t in scenario.station_rates()] == [(0.5,), (10, 40, 100), (7,)]


def test_a_column_that_names_antennas_is_left_with_a_warning(cli, save):
    path = save("name,lat,lon,antennas\nA,78,15,SG-3 and SG-4\n")
    outcome = cli("passes --altitude 550 --inclination 97 --days 1 --stations", path)
    assert outcome.status == 0 and "the column 'antennas' is not used" in outcome.err


def test_a_rate_table_may_have_rows_for_each_station(save):
    stations = [{"name": name, "latitude_deg": 60, "longitude_deg": 0} for name in "AB"]
    keys = {"altitude_km": 550, "inclination_deg": 97, "stations": stations}
    text = "station,elevation_deg,rate_mbit_s\nA,5,1\nA,20,2\n"
    scenario = satvis.load_scenario(**keys, rate_table=save(text + "B,5,9\n"))
    assert [table.rates_mbit_s for table in scenario.station_rates()] == [(1, 2), (9,)]
    with pytest.raises(satvis.InputError, match="no row is for the station 'B'"):
        satvis.load_scenario(**keys, rate_table=save(text))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--antennas 0", "--antennas: 0 is out of range"),
        ("--antennas 1.5", "not a whole number"),
        ("--antennas 1 --setup -5", "--setup: -5 is out of range"),
        ("--antennas 1 --priority nobody", "no satellite is named 'nobody'"),
        ("--schedule --summary", "exclude each other"),
    ],
)
def test_refusals(flags, words, cli):
    outcome = cli(f"passes {FLEET} {flags}")
    assert outcome.status == 2 and words in outcome.err


def booked(scenario, *rows):
    """Schedule passes made by hand: a satellite, a station, and seconds to its rise and set."""
    satellite, station, rise_s, set_s = np.transpose(sorted(rows, key=lambda row: row[2]))
    index = satellite.astype(int), station.astype(int), 0 * satellite.astype(int)
    times_s = scenario.start_s + rise_s, scenario.start_s + set_s
    passes = Schedule(*index, index[2], *times_s, 0.0 * rise_s).as_passes()
    contacts = Schedule.concatenate(list(scheduled(scenario, [passes])))
    times_s = contacts.start_s - scenario.start_s, contacts.end_s - scenario.start_s
    return np.column_stack([contacts.satellite, contacts.station, *times_s]).tolist()


@pytest.mark.parametrize(("days_later", "winner"), [(0.5, 1), (30, 0)])
def test_old_contacts_are_forgotten(days_later, winner):
    """One satellite has had 800 s long ago, and the other 100 s just now. Both then rise."""
    scenario = satvis.load_scenario(**SVALBARD | {"days": 40}, walker="2/1/0", antennas=1)
    now_s = days_later * DAY_S
    past = (0, 0, 0, 800), (1, 0, now_s - 500, now_s - 400)
    both = (0, 0, now_s, now_s + 100), (1, 0, now_s, now_s + 100)
    assert booked(scenario, *past, *both)[-1] == [winner, 0, now_s, now_s + 100]


def test_no_contact_is_too_short_to_be_worth_its_set_up():
    scenario = satvis.load_scenario(**SVALBARD, walker="2/1/0", antennas=1, setup_s=100)
    assert booked(scenario, (0, 0, 0, 500), (1, 0, 300, 609)) == [[0, 0, 0, 500]]
    assert booked(scenario, (0, 0, 0, 500), (1, 0, 300, 611))[1] == [1, 0, 600, 611]


def test_a_pass_begins_at_the_station_with_the_better_rate(save):
    site = {"latitude_deg": 52, "longitude_deg": 10}
    stepped = site | {"rate_table": save("elevation_deg,rate_mbit_s\n0,40\n30,300\n", "r.csv")}
    stations = [stepped, site | {"data_rate_mbit_s": 100}]
    contacts, _ = frames(**SVALBARD | {"stations": stations}, antennas=1, setup_s=300)
    assert contacts.duration_s.min() > 31


def test_an_antenna_acquires_a_pass_that_it_joins_late():
    keys = {"walker": "2/1/0", "antennas": 1, "setup_s": 50, "acquisition_s": 20}
    scenario = satvis.load_scenario(**SVALBARD, **keys)
    contacts = booked(scenario, (0, 0, 0, 100), (1, 0, 95, 400))
    assert contacts == [[0, 0, 20, 100], [1, 0, 170, 400]]


def test_for_latency_the_oldest_data_goes_first_and_an_empty_store_frees_the_antenna():
    keys = {"data_rate_mbit_s": 11, "generation_rate_mbit_s": 1, "schedule_for": "latency"}
    scenario = satvis.load_scenario(**SVALBARD, **keys, walker="2/1/0", antennas=1, setup_s=50)
    passes = (0, 0, 100, 500), (0, 0, 2000, 2600), (1, 0, 2000, 2600)
    alone, oldest, after = booked(scenario, *passes)[:3]
    assert alone == [0, 0, 100, 500]
    # 2,000 Mbit drain at 10 Mbit/s more than is made. Twice the wait's share of the day is spare.
    end_s = 2000 + 200 * (1 + 2 * 2000 / DAY_S)
    assert oldest == pytest.approx([1, 0, 2000, end_s])
    assert after[:3] == pytest.approx([0, 0, end_s + 50])


def longest_latency_s(schedule_for, **keys):
    keys = SVALBARD | {"antennas": 1, "data_rate_mbit_s": 150, "min_elevation_deg": 5} | keys
    network = satvis.contacts(satvis.load_scenario(**keys, schedule_for=schedule_for)).network
    return max(row["max_latency_s"] or math.inf for row in network)


def test_an_antenna_that_is_never_idle_leaves_no_backlog_where_the_stores_are_emptied():
    keys = {"walker": "33/3/0", "setup_s": 120, "generation_rate_mbit_s": 1.4, "days": 3}
    assert longest_latency_s("latency", **keys) < longest_latency_s("data", **keys) < math.inf


@settings(max_examples=10)
@given(st.integers(5, 10), st.sampled_from([60, 120]), st.floats(2, 6))
def test_the_schedule_for_latency_is_never_worse_than_the_default(in_plane, setup_s, made_mbit_s):
    keys = {"walker": f"{2 * in_plane}/2/0", "antennas": 2, "setup_s": setup_s}
    keys |= {"inclination_deg": 90, "generation_rate_mbit_s": made_mbit_s}
    assert longest_latency_s("latency", **keys) <= longest_latency_s("data", **keys)
