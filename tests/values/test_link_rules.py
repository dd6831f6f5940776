"""A rule of the link reaches every analysis: it is followed, or it is warned of."""

import pytest

import satvis
from satvis.values import link

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

PLAN = {"altitude_km": 600, "inclination_deg": 97.8, "stations": ["48,11"], "days": 1}
DAY_S = 86_400


class DayOff(link.Rule):
    """A toy: no pass counts that rises on the mission's fourth to sixth day."""

    words = "the days off"

    @classmethod
    def of(cls, scenario):
        return cls()

    def listed(self, passes):
        day = (passes.rise_s - satvis.load_scenario(**PLAN).start_s) // DAY_S
        return passes[(day < 3) | (day > 5)]


@pytest.fixture
def with_toy_rule(monkeypatch):
    monkeypatch.setattr(link, "RULES", (*link.RULES, DayOff))


def test_the_worst_case_obeys_a_rule_that_its_tables_do_not_know(with_toy_rule):
    result = satvis.contacts(satvis.load_scenario(**PLAN, mission_days=10))
    (worst,) = result.worst_case
    assert result.network[0]["longest_gap_s"] < DAY_S / 2
    assert worst["method"] == "simulation"
    assert 3 * DAY_S < worst["longest_gap_s"] < 4 * DAY_S


@pytest.mark.parametrize("command", ["validate", "estimate", "coverage --grid 90"])
def test_the_other_analyses_warn_of_it(command, with_toy_rule, cli):
    result = cli(f"{command} iss --days 1 --format json").json
    assert any("leaves out the days off" in text for text in result["warnings"])


def test_a_link_has_only_the_rules_that_are_in_force():
    assert satvis.load_scenario(**PLAN).link.rules == ()
    # One antenna costs a lone satellite nothing, unless it needs a set-up.
    assert satvis.load_scenario(**PLAN, antennas=1).link.rules == ()
    scenario = satvis.load_scenario(**PLAN, antennas=1, setup_s=5, min_peak_deg=20)
    assert scenario.link.unheeded(()) == "min_peak_deg and the count of antennas"
    assert scenario.link.unheeded(link.FILTER_RULES) == "the count of antennas"
