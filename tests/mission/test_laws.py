"""The four laws of the worst case, on seeded plans. validation/worst_case_laws.py has many more."""

import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satvis
from satvis.mission import worst_case
from satvis.values.figures import FIGURES, GAP, Period

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

SPELLS = [figure for figure in FIGURES if figure.period != Period.WHOLE_MISSION]
PLANS = st.fixed_dictionaries(
    {
        "altitude_km": st.floats(500, 900),
        "inclination_deg": st.sampled_from([30, 53, 97.6]),
        "node_deg": st.integers(0, 359),
        "stations": st.lists(
            st.integers(-35, 35).map("{0},{0}".format), min_size=2, max_size=2, unique=True
        ),
        "min_elevation_deg": st.sampled_from([5, 20, 40]),
        "bstar_per_radius": st.sampled_from([0, 0, 0.002]),
        "data_rate_mbit_s": st.just(100),
        "generation_rate_mbit_s": st.just(0.02),
        "days": st.just(2),
        "mission_days": st.sampled_from([10, 25]),
    }
)


def contacts(keys):
    return satvis.contacts(satvis.load_scenario(**keys))


def assert_no_better(row, other, figures=FIGURES, has_error=True):
    """Two searches may differ by the stated error of the tables."""
    for figure in figures:
        slack = figure.error * (other[figure.name] or 0) if has_error else 1e-6
        assert figure.badness(row[figure.name]) >= figure.badness(other[figure.name]) - slack


@pytest.fixture
def too_kind_tables(monkeypatch):
    """Break the tables, so that they give every plan a short gap."""
    tables = worst_case.analytic_figures

    def too_kind(*arguments, **keywords):
        found = tables(*arguments, **keywords)
        found.figures.worst[GAP] = found.figures.worst[GAP]._replace(value=1000.0)
        return found

    monkeypatch.setattr(worst_case, "analytic_figures", too_kind)


@settings(max_examples=6)
@given(PLANS, st.sampled_from([{}, {"min_duration_s": 200}, {"walker": "2/2/1"}]))
def test_no_simulation_of_the_planned_launch_beats_it(keys, more):
    result = contacts(keys | more)
    (worst,) = result.worst_case
    whole = contacts(keys | more | {"days": keys["mission_days"], "mission_days": None})
    for row in whole.network:
        assert_no_better(worst, row, has_error=False)
    for row in result.network:
        assert_no_better(worst, row, [f for f in SPELLS if row[f.name]], has_error=False)


def test_a_simulation_that_beats_the_tables_is_taken_and_warned_of(too_kind_tables):
    keys = {"altitude_km": 700, "inclination_deg": 60, "stations": "40,0", "days": 0.2}
    result = contacts(
        keys | {"mission_days": 9, "checks": [{"quantity": GAP.name, "at_most": 3e4}]}
    )
    whole = contacts(keys | {"days": 9}).network[0]
    assert result.checks[0]["worst"] == whole[GAP.name] and not result.passed
    assert any("worse than the tables" in text and GAP.name in text for text in result.warnings)
    assert not contacts(tomllib.loads(result.checks[0]["counterexample"])).passed


@settings(max_examples=6)
@given(PLANS, st.sampled_from([("altitude_km", 2), ("inclination_deg", 0.1)]))
def test_a_wider_range_or_a_longer_mission_is_never_better(keys, size):
    key, narrow = size
    rows = [contacts(keys | {"uncertainty": {key: k * narrow}}).worst_case[0] for k in (0, 1, 3)]
    assert_no_better(rows[1], rows[0])
    assert_no_better(rows[2], rows[1])
    assert_no_better(contacts(keys | {"mission_days": 60}).worst_case[0], rows[0], SPELLS)


@settings(max_examples=6)
@given(PLANS)
def test_a_restriction_is_never_better(keys):
    (free,) = contacts(keys).worst_case
    for restriction in (
        {"min_elevation_deg": keys["min_elevation_deg"] + 2},
        {"min_duration_s": 90},
        {"min_peak_deg": keys["min_elevation_deg"] + 5},
        {"stations": keys["stations"][:1]},
    ):
        assert_no_better(contacts(keys | restriction).worst_case[0], free)


def test_a_fleet_is_no_better_than_one_of_its_satellites_with_free_antennas():
    """Within the range lies a track that repeats, and that never meets the station."""
    keys = {"altitude_km": 562, "inclination_deg": 97.6, "stations": "2,0", "days": 1}
    keys |= {"min_elevation_deg": 40, "mission_days": 12, "uncertainty": {"altitude_km": 8}}
    fleet = contacts(keys | {"walker": "2/1/0", "antennas": 1})
    (alone,) = contacts(keys).worst_case
    assert fleet.free_antennas == [alone | {"satellite": "2 satellites"}]
    assert fleet.worst_case[0]["longest_gap_s"] == alone["longest_gap_s"] == 12 * 86_400
    assert "With free antennas, the worst case is" in fleet._repr_html_()


FALLS = {"altitude_km": 290, "inclination_deg": 60, "stations": "45,0", "days": 1, "grid_deg": 90}
FALLS |= {"ballistic_coefficient_kg_m2": 50, "mission_days": 60, "data_rate_mbit_s": 1}


@settings(max_examples=4)
@given(st.integers(230, 300), st.sampled_from([None, "2/1/0"]))
@pytest.mark.slow
def test_a_mission_that_may_end_early_fails_each_check_that_wants_contact(altitude_km, walker):
    wanting = [
        {"quantity": "contact_s_per_day", "at_least": 1},
        {"quantity": "contact_s_per_day", "station": "*", "at_least": 1},
        {"quantity": "longest_gap_s", "at_most": 1e7},
        {"quantity": "passes_per_day", "at_least": 0.1},
        {"quantity": "grid_coverage_pct", "at_least": 0.001},
    ]
    content = [{"quantity": "passes_per_day", "at_most": 99}]
    keys = FALLS | {"altitude_km": altitude_km, "walker": walker, "solar_flux": "high"}
    *failed, passed = sorted(
        satvis.check(satvis.load_scenario(**keys, checks=wanting + content)).checks,
        key=lambda check: check["passed"],
    )
    assert passed["passed"] and passed["at_most"] == 99
    for check in failed:
        assert not check["passed"] and "re-entry" in check["note"]
        assert not satvis.check(
            satvis.load_scenario(**tomllib.loads(check["counterexample"]))
        ).passed


@pytest.mark.parametrize("bound", [{"at_least": 1}, {"at_most": 99}])
def test_a_trade_never_names_a_design_that_may_end_early(bound):
    scenario = satvis.load_scenario(**FALLS, checks=[{"quantity": "passes_per_day"} | bound])
    trade = satvis.trade(scenario, {"altitude_km": [290, 500]})
    assert trade.best["altitude_km"] == 500 and trade.designs[0]["reentry"]


def test_a_trade_takes_the_next_design_if_its_simulation_fails(too_kind_tables):
    keys = {"altitude_km": 700, "inclination_deg": 90, "stations": "89,0", "days": 1}
    scenario = satvis.load_scenario(
        **keys, mission_days=3, checks=[{"quantity": GAP.name, "at_most": 7000}]
    )
    trade = satvis.trade(scenario, {"inclination_deg": [10, 90, 89]})
    assert [row["passed"] for row in trade.designs] == [False, True, True]
    assert trade.designs[2][GAP.name] == 1000 < trade.best[GAP.name]
