"""Lost passes, against trying every combination on a fine grid of time."""

import itertools
import math
import tomllib
import tracemalloc
from datetime import UTC, datetime
from unittest import mock

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import satvis
from satvis.mission.losses import segments
from satvis.mission.losses.risk import random_badness
from satvis.mission.losses.worst import with_losses, worst_outages
from satvis.reporting.tables.check_lines import check_line
from satvis.values import figures as f
from satvis.values.contact_list import ContactList, ContactSteps
from satvis.values.link import Link, LostPasses, Storage
from satvis.values.station import RateTable, Station

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
# Two days, in ticks of an hour.
TICK_S, TICKS, DAY = 3600, 48, 24
GENERATION_MBIT_S = 0.25
FIGURES = [figure for figure in f.FIGURES if figure != f.LATENCY]


@st.composite
def passes(draw):
    """Each is a station, its first tick, and its rate in each tick. Stations overlap.

    Where the rate is 0, a mask hides the satellite.
    """
    found = []
    rates = st.lists(st.sampled_from([*range(1, 10), 0, 0, 0]), min_size=1, max_size=5).filter(any)
    for station in range(draw(st.integers(1, 4))):
        tick = 0
        for _ in range(draw(st.integers(1, 3))):
            tick += draw(st.integers(1, 10))
            found.append((station, tick, draw(rates)))
            tick += len(found[-1][2])
    return found


def parts_of(made):
    """Give each part that a mask leaves: its pass, its station, its first tick and its rates."""
    for index, (station, tick, rates) in enumerate(made):
        for is_seen, run in itertools.groupby(enumerate(rates, tick), lambda step: step[1] > 0):
            if is_seen:
                ticks, seen = zip(*run, strict=True)
                yield index, station, ticks[0], seen


def listed(made, ticks=TICKS):
    whole, steps = [], []
    for part, (index, station, tick, rates) in enumerate(parts_of(made)):
        whole.append((index, part, station, tick, tick + len(rates), 1))
        steps += [(index, part, station, t, t + 1, rate) for t, rate in enumerate(rates, tick)]

    def as_steps(rows):
        *owners, start, end, rate = np.transpose(rows)
        times_s = 1.0 * TICK_S * start, 1.0 * TICK_S * end
        return ContactSteps(*owners, *times_s, 1.0 * rate).in_order()

    return ContactList(np.array([[0.0, ticks * TICK_S]]), as_steps(whole), as_steps(steps))


def link_of(missed=0, outage_ticks=0, availability_pct=None, generation_mbit_s=GENERATION_MBIT_S):
    stations = (Station("", 0, 0, availability_pct=availability_pct),) * 4
    rules = LostPasses(missed, outage_ticks * TICK_S), Storage(generation_mbit_s)
    return Link(stations, (RateTable("elevation_deg", (0, 45), (1, 9)),) * 4, rules)


def plain_figures(made, outages=()):
    rate = np.zeros((4, TICKS))
    for station, tick, rates in made:
        rate[station, tick : tick + len(rates)] = rates
    for station, first, last in outages:
        rate[station, max(first, 0) : max(last, 0)] = 0
    best = rate.max(axis=0)
    gaps = [len(list(run)) for is_up, run in itertools.groupby(best > 0) if not is_up]
    stored = list(
        itertools.accumulate(GENERATION_MBIT_S - best, lambda a, b: max(a + b, 0), initial=0)
    )
    begins = [tick for _, station, tick, _ in parts_of(made) if rate[station, tick]]

    def least(values):
        return TICK_S * np.convolve(values, np.ones(DAY), "valid").min()

    return {
        f.CONTACT: TICK_S * np.count_nonzero(best) / 2,
        f.DATA: TICK_S * best.sum() / 2,
        f.GAP: TICK_S * max(gaps),
        f.CONTACT_24H: least(best > 0),
        f.DATA_24H: least(best),
        f.STORAGE: TICK_S * max(stored) if best.mean() >= GENERATION_MBIT_S else None,
        f.FIRST_CONTACT: TICK_S * gaps[0] if best.any() else None,
        f.PASSES_24H: min(sum(a < t <= a + DAY for t in begins) for a in range(DAY + 1)),
    }


def in_ticks(outages):
    return [(o.station, round(o.start_s / TICK_S), round(o.end_s / TICK_S)) for o in outages]


def without_each(made, missed):
    return map(list, itertools.combinations(made, max(len(made) - missed, 0)))


@settings(max_examples=60)
@given(passes(), st.integers(1, 3))
def test_the_worst_lost_passes_are_those_of_trying_every_combination(made, missed):
    tried = [plain_figures(kept) for kept in without_each(made, missed)]
    found = with_losses(listed(made), FIGURES, link_of(missed))
    for figure in FIGURES:
        worst = max((values[figure] for values in tried), key=figure.badness)
        assert found[figure.name] == pytest.approx(worst, abs=0.01), figure.name


@settings(max_examples=20)
@given(passes(), st.integers(1, 3))
def test_deciding_on_the_long_passes_first_gives_the_same_losses(made, missed):
    """Here any pass of three ticks or more counts as long."""
    tried = [plain_figures(kept) for kept in without_each(made, missed)]
    contacts, link = listed(made), link_of(missed)
    with mock.patch.multiple(segments, _LONG_PASS_S=2 * TICK_S, _LONG_PASS_OVERLAPS=-1):
        found = with_losses(contacts, FIGURES, link)
        outages = {figure: worst_outages(contacts, figure, link) for figure in FIGURES}
    for figure in FIGURES:
        worst = max((values[figure] for values in tried), key=figure.badness)
        shown = plain_figures(made, in_ticks(outages[figure]))[figure]
        assert [found[figure.name], shown] == pytest.approx([worst] * 2, abs=0.01), figure.name


def test_a_pass_that_outlasts_hundreds_of_others_takes_little_memory():
    """One station always sees it, and another for an hour a day. The first and two more go."""
    days = 200
    made = [(0, 0, [1] * days * DAY), *((1, DAY * day + 5, [1]) for day in range(days))]
    contacts = listed(made, days * DAY)
    contacts = contacts._replace(data=contacts.contact)
    tracemalloc.start()
    found = with_losses(contacts, [f.CONTACT, f.STORAGE], link_of(3, generation_mbit_s=0.001))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found["contact_s_per_day"] == pytest.approx(TICK_S * (days - 2) / days)
    assert found["peak_storage_mbit"] == pytest.approx(0.001 * TICK_S * (3 * DAY - 1))
    assert peak_bytes < 50e6


@pytest.mark.parametrize("missed", [1, 2, 3])
def test_the_fewest_contacts_in_a_day_lose_the_passes_with_the_most_parts(missed):
    patterns = itertools.cycle([[1, 0, 1, 0, 1], [1], [1, 0, 1], [1, 1]])
    made = [(k % 2, 1 + 4 * k, next(patterns)) for k in range(11)]
    fewest = min(plain_figures(kept)[f.PASSES_24H] for kept in without_each(made, missed))
    found = with_losses(listed(made), [f.PASSES_24H], link_of(missed))
    assert found[f.PASSES_24H.name] == fewest < plain_figures(made)[f.PASSES_24H] - missed
    outages = worst_outages(listed(made), f.PASSES_24H, link_of(missed))
    assert plain_figures(made, in_ticks(outages))[f.PASSES_24H] == fewest


def test_an_outage_can_put_off_a_pass_until_the_day_is_over():
    """Any day has 3 passes. In some, the last begins an hour before the end, and not three."""
    made = [(0, 1 + 7 * k + 2 * (k > 40), [1, 1, 1]) for k in range(100)]
    found = with_losses(listed(made, 700), [f.PASSES_24H], link_of(outage_ticks=2), most_steps=1)
    assert found[f.PASSES_24H.name] == 2


@settings(max_examples=20, phases=[Phase.generate])
@given(passes(), st.integers(0, 1), st.sampled_from([2, 9, 30]))
def test_an_outage_comes_at_the_worst_moment_with_the_lost_passes(made, missed, ticks):
    outages = [(s, t, t + ticks) for s in {p[0] for p in made} for t in range(TICKS - ticks + 1)]
    tried = [plain_figures(kept, [o]) for kept in without_each(made, missed) for o in outages]
    found = with_losses(listed(made), FIGURES, link_of(missed, ticks))
    for figure in FIGURES[:-1]:
        worst = max((values[figure] for values in tried), key=figure.badness)
        assert found[figure.name] == pytest.approx(worst, abs=0.01), figure.name


@settings(max_examples=25)
@given(passes(), st.integers(1, 3), st.sampled_from([0, 7]))
def test_the_outages_of_an_example_give_its_figure(made, missed, ticks):
    link = link_of(missed, ticks)
    for figure in FIGURES[:-1] if ticks else FIGURES:
        outages = worst_outages(listed(made), figure, link)
        claimed = with_losses(listed(made), [figure], link)[figure.name]
        assert len(outages) <= missed + bool(ticks)
        assert plain_figures(made, in_ticks(outages))[figure] == pytest.approx(claimed, abs=0.01)


@settings(max_examples=15)
@given(passes())
def test_with_every_pass_flown_the_random_missions_are_the_plain_one(made):
    for figure, value in plain_figures(made).items():
        badness = random_badness(listed(made), figure, link_of(availability_pct=100), 3)
        assert badness == pytest.approx([figure.badness(value)] * 3, abs=0.01), figure.name


@pytest.mark.parametrize(("run", "chance"), [(2, 0.9), (3, 0.8), (1, 0.99)])
def test_the_risk_is_that_of_a_run_of_lost_passes(run, chance):
    """The chance of no run of k in n trials follows a recursion (Feller, 1968, XIII.7)."""
    count, missions = 60, 4000
    no_run = [1.0] * run
    while len(no_run) <= count:
        no_run.append(sum(chance * (1 - chance) ** k * no_run[-1 - k] for k in range(run)))
    contacts = listed([(0, 2 * k + 1, [1]) for k in range(count)], 2 * count + 1)
    gaps_s = random_badness(contacts, f.GAP, link_of(availability_pct=100 * chance), missions)
    risk = 1 - no_run[-1]
    error = math.sqrt(risk * (1 - risk) / missions)
    assert np.mean(gaps_s > 2 * run * TICK_S) == pytest.approx(risk, abs=3.5 * error)


PLAN = {"altitude_km": 611, "inclination_deg": 97.8, "stations": ["48,11", "55,25"], "days": 3}
PLAN |= {"data_rate_mbit_s": 100, "generation_rate_mbit_s": 2, "min_elevation_deg": 10}


def checked(check, **keys):
    return satvis.check(satvis.load_scenario(**PLAN | keys, checks=[check])).checks[0]


def figure(quantity, **keys):
    bound = {"at_most": 1e9} if f.FIGURES[0].name != quantity else {"at_least": 0}
    return checked({"quantity": quantity} | bound, **keys)["worst"]


@pytest.mark.parametrize("quantity", ["max_latency_s", "longest_gap_s"])
def test_a_check_survives_the_missed_passes_with_which_it_still_passes(quantity):
    worst = [figure(quantity, mission_days=20, uncertainty={"missed_passes": n}) for n in range(4)]
    assert worst == sorted(set(worst))
    for count in (0, 2, 3):
        judged = checked({"quantity": quantity, "at_most": worst[count] + 1}, mission_days=20)
        assert (judged["passed"], judged["missed_passes_survived"]) == (True, count)


@pytest.mark.parametrize("losses", [{"missed_passes": 2}, {"missed_passes": 1, "outage_s": "20h"}])
@pytest.mark.parametrize("quantity", ["peak_storage_mbit", "longest_gap_s"])
def test_a_counterexample_shows_its_lost_passes_as_outages(quantity, losses):
    check = {"quantity": quantity, "at_most": 1.05 * figure(quantity, mission_days=20)}
    judged = checked(check, mission_days=20, uncertainty=losses)
    example = tomllib.loads(judged["counterexample"])
    assert len(example["outages"]) == 2
    (shown,) = satvis.check(satvis.load_scenario(**example)).checks
    assert not shown["passed"]
    assert shown["worst"] == pytest.approx(judged["worst"], rel=0.05)


def test_with_no_mission_a_check_loses_the_passes_in_its_window():
    keys = {"stations": "48,11", "min_elevation_deg": 5}
    longest_s = satvis.find_passes(satvis.load_scenario(**PLAN | keys))["duration_s"].max()
    whole, less = (
        checked({"quantity": "contact_s_per_day", "at_least": 1}, **keys, uncertainty=losses)
        for losses in ({}, {"missed_passes": 1})
    )
    assert whole["worst"] - less["worst"] == pytest.approx(longest_s / 3, abs=0.01)
    assert less["note"] == "the figure allows for 1 missed pass"


@pytest.fixture
def towers(tmp_path):
    """Six towers, each 24° wide and 85° high, which split every long pass."""
    path = tmp_path / "towers.csv"
    rows = (f"{a - 13},0\n{a - 12},85\n{a + 12},85\n{a + 13},0\n" for a in range(30, 360, 60))
    path.write_text("azimuth_deg,elevation_deg\n" + "".join(rows))
    return path


def test_a_missed_pass_is_lost_on_both_sides_of_a_tower(towers):
    keys = {"stations": "48,11", "min_elevation_deg": 5, "horizon": towers}
    parts = satvis.find_passes(satvis.load_scenario(**PLAN | keys))
    # Passes come a revolution apart, and their parts within minutes.
    rises_s = parts["rise"].astype("datetime64[s]").astype(int)
    pass_index = np.cumsum(np.diff(rises_s, prepend=0) > 3600)
    longest_s = np.bincount(pass_index, parts["duration_s"]).max()
    assert longest_s > 1.2 * parts["duration_s"].max()
    whole, less = (
        checked({"quantity": "contact_s_per_day", "at_least": 1}, **keys, uncertainty=losses)
        for losses in ({}, {"missed_passes": 1})
    )
    assert whole["worst"] - less["worst"] == pytest.approx(longest_s / 3, abs=0.01)


def test_towers_do_not_make_the_missed_passes_of_a_mission_cheaper(towers):
    keys = PLAN | {"stations": "89,11", "mission_days": 10, "uncertainty": {"missed_passes": 3}}
    (clear,) = satvis.contacts(satvis.load_scenario(**keys)).worst_case
    result = satvis.contacts(satvis.load_scenario(**keys, horizon=towers))
    assert "worse than the tables" not in "".join(result.warnings)
    (masked,) = result.worst_case
    for each in f.GAP, f.CONTACT_24H, f.STORAGE:
        slack = each.error * clear[each.name]
        assert each.badness(masked[each.name]) >= each.badness(clear[each.name]) - slack, each.name


def test_a_check_fails_where_its_risk_is_more_than_its_confidence_allows():
    check = {"quantity": "peak_storage_mbit", "at_most": 1.01 * figure("peak_storage_mbit")}
    risky = checked(check, availability_pct=75)
    assert not risky["passed"]
    assert 5 < risky["failure_risk_pct"] < 50
    assert risky["confident_value"] > check["at_most"] > risky["worst"]
    assert "confidence, a margin of -" in check_line(risky)
    for bound in {"at_most": 1}, {"expected": 1, "tolerance": 1}:
        hopeless = checked({"quantity": "peak_storage_mbit"} | bound, availability_pct=75)
        assert "a margin of" in check_line(hopeless).partition("its risk")[0]
    assert checked(check | {"confidence_pct": 50}, availability_pct=75)["passed"]
    assert checked(check | {"at_most": risky["confident_value"]}, availability_pct=75)["passed"]


def test_a_fleet_is_told_that_a_lost_contact_is_not_booked_again():
    fleet = {"walker": "4/1/0", "antennas": 1, "uncertainty": {"missed_passes": 1}}
    judged = checked({"quantity": "max_latency_s", "at_most": 1}, **fleet)
    assert "not booked again" in judged["note"]
    assert 'schedule_for = "latency"' in judged["note"]


def test_a_check_that_cannot_lose_passes_says_so():
    scenario = satvis.load_scenario(
        **PLAN, availability_pct=95, checks=[{"quantity": "passes_per_day", "at_least": 1}]
    )
    assert "leaves out the availability" in "".join(satvis.check(scenario).warnings)


@pytest.mark.parametrize(
    "flag", ["--uncertainty missed_passes=4", "--availability 0.95", "--uncertainty outage_s=-1"]
)
def test_bad_losses_are_refused(cli, flag):
    result = cli(f"passes downlink --summary {flag}")
    assert result.status == 2
    assert "out of range; allowed" in result.err


def test_a_trade_varies_the_availability_and_the_acquisition_time():
    check = {"quantity": "peak_storage_mbit", "at_most": 1.02 * figure("peak_storage_mbit")}
    lists = {"availability_pct": [80, 100], "acquisition_s": [300, 0]}
    result = satvis.trade(satvis.load_scenario(**PLAN, checks=[check]), lists)
    assert [design["passed"] for design in result.designs] == [False, False, False, True]


def test_a_counterexample_begins_after_a_pass_that_could_still_reach_its_peak():
    keys = {"altitude_km": 730, "stations": ["60,20", "-50,100", "10,-80"], "mission_days": 20}
    keys |= {"min_elevation_deg": 0, "min_peak_deg": 8, "uncertainty": {"missed_passes": 1}}
    judged = checked({"quantity": "first_contact_s", "at_most": 1}, **keys)
    example = satvis.load_scenario(**tomllib.loads(judged["counterexample"]))
    assert satvis.check(example).checks[0]["worst"] == pytest.approx(judged["worst"], rel=0.05)


SHARED = {"altitude_km": 876, "inclination_deg": 58.8, "walker": "3/3/1", "antennas": 1}
SHARED |= {"stations": ["-24.7,-45.7", "-5.7,-69.4"], "min_elevation_deg": 5, "mission_days": 10}


def test_a_fleet_may_be_launched_as_its_longest_gap_begins():
    keys = PLAN | SHARED | {"walker": "12/1/0", "setup_s": 1800, "days": 1, "mission_days": 4}
    (worst,) = satvis.contacts(satvis.load_scenario(**keys)).worst_case
    assert worst["first_contact_s"] >= worst["longest_gap_s"]


@pytest.mark.slow
def test_the_counterexample_of_a_fleet_books_no_lost_contact_at_another_station():
    check = {"quantity": "worst_24h_s", "at_least": 1e6}
    judged = checked(check, **SHARED, uncertainty={"missed_passes": 2})
    example = satvis.load_scenario(**tomllib.loads(judged["counterexample"]))
    assert satvis.check(example).checks[0]["worst"] == pytest.approx(judged["worst"], rel=0.05)


def test_a_mission_may_lose_a_pass_after_it_has_begun_in_the_end_of_another():
    keys = {"altitude_km": 900, "inclination_deg": 98.6, "stations": "38.5,33", "mission_days": 10}
    keys |= {"min_elevation_deg": 0, "uncertainty": {"missed_passes": 1}}
    check = {"quantity": "worst_24h_s", "at_least": 1e6}
    judged = checked(check, **keys, min_duration_s=300)
    example = tomllib.loads(judged["counterexample"])
    start_s = satvis.load_scenario(**example).start_s
    orbit = {key: value for key, value in example.items() if key not in ("outages", "checks")}
    for earlier_s in range(0, 300, 50):
        start = datetime.fromtimestamp(start_s - earlier_s, UTC)
        launched = orbit | {"start": start, "uncertainty": {"missed_passes": 1}, "checks": [check]}
        (flown,) = satvis.check(satvis.load_scenario(**launched)).checks
        assert flown["worst"] >= 0.99 * judged["worst"]


NARROW = {"altitude_km": 704.73, "inclination_deg": 96.08, "stations": "9,20", "days": 1}
NARROW |= {"min_elevation_deg": 48, "mission_days": 30, "uncertainty": {"missed_passes": 1}}


@pytest.mark.parametrize("drag", [{}, {"ballistic_coefficient_kg_m2": 200, "solar_flux": "low"}])
def test_a_launch_may_come_as_a_gap_of_many_days_begins(drag):
    # Either orbit is all but the same throughout, so any moment could be its launch.
    (worst,) = satvis.contacts(satvis.load_scenario(**NARROW, **drag)).worst_case
    assert worst["longest_gap_s"] > 4 * 86_400
    assert worst["first_contact_s"] == pytest.approx(worst["longest_gap_s"], rel=0.01)


def test_a_short_window_with_no_contact_is_no_example_of_a_longer_wait():
    keys = {"altitude_km": 546.4705, "inclination_deg": 81.9748, "stations": "2.58,90.87,1194"}
    keys |= {"ballistic_coefficient_kg_m2": 124, "solar_flux": "mean", "mission_days": 90}
    keys |= {"min_elevation_deg": 21.8198, "uncertainty": {"missed_passes": 3}, "days": 1}
    check = {"quantity": "first_contact_s", "at_most": 10 * 86_400}
    (judged,) = satvis.check(satvis.load_scenario(**keys, checks=[check])).checks
    example = satvis.load_scenario(**tomllib.loads(judged["counterexample"]))
    assert example.end_s - example.start_s > check["at_most"]


def busy_passes(seed, ticks):
    """Three stations, each with a pass of two ticks in every six."""
    rng = np.random.default_rng(seed)
    return [
        (station, tick + int(rng.integers(0, 4)), rng.integers(1, 100, 2).tolist())
        for station in range(3)
        for tick in range(0, ticks - 6, 6)
    ]


def station_rates(made, ticks):
    rate = np.zeros((3, ticks))
    for station, tick, rates in made:
        rate[station, tick : tick + len(rates)] = rates
    return rate


def with_each_outage(rate, outage_ticks):
    """Give the best rate in each tick, with a row for each station and start of an outage."""
    ticks = np.arange(rate.shape[1])
    since = ticks - ticks[: 1 - outage_ticks, None]
    is_down = (since >= 0) & (since < outage_ticks)
    others = (np.delete(rate, station, axis=0).max(axis=0) for station in range(3))
    return np.concatenate([np.where(is_down, other, rate.max(axis=0)) for other in others])


def peak_mbit(best_rate, generation_mbit_s):
    balance = np.pad(np.cumsum(generation_mbit_s - best_rate, axis=1), ((0, 0), (1, 0)))
    return TICK_S * (balance - np.minimum.accumulate(balance, axis=1)).max()


@pytest.mark.parametrize("seed", range(4))
def test_a_few_placements_of_an_outage_hold_the_worst_of_all(seed):
    ticks = 10 * DAY
    made = busy_passes(seed, ticks)
    link = link_of(outage_ticks=9, generation_mbit_s=20)
    few = with_losses(listed(made, ticks), FIGURES, link, most_steps=1)
    best_rate = with_each_outage(station_rates(made, ticks), 9)
    least = min(np.convolve(row, np.ones(DAY), "valid").min() for row in best_rate)
    assert few["worst_24h_mbit"] == pytest.approx(least * TICK_S)
    assert few["peak_storage_mbit"] == pytest.approx(peak_mbit(best_rate, 20))


@pytest.mark.parametrize("seed", [5, 27])
def test_a_store_may_fill_inside_an_outage_that_the_ranking_passes_over(seed):
    """In these lists it takes a missed pass to make that outage the worst."""
    ticks = 10 * DAY
    made = busy_passes(seed, ticks)
    link = link_of(missed=1, outage_ticks=30, generation_mbit_s=10)
    few = with_losses(listed(made, ticks), [f.STORAGE], link, most_steps=1)
    tried = (with_each_outage(station_rates(kept, ticks), 30) for kept in without_each(made, 1))
    assert few["peak_storage_mbit"] == pytest.approx(max(peak_mbit(each, 10) for each in tried))
