"""`compare` and `check` as a gate: no failure gets past, and nothing else stops it."""

import pytest

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
PLAN = 'version = 1\naltitude_km = 600\ninclination_deg = 98\ndays = 1\nstations = "48,11"\n'
PASSING = PLAN + '[[checks]]\nquantity = "contact_s_per_day"\nat_least = 1\n'
FAILING = PASSING.replace("at_least = 1", "at_least = 80000")


def plan(*checks):
    wanted = [{"quantity": "contact_s_per_day", "at_least": s, "name": name} for name, s in checks]
    keys = {"altitude_km": 600, "inclination_deg": 98, "days": 1, "stations": "48,11"}
    return satvis.load_scenario(**keys, checks=wanted)


@pytest.mark.parametrize(
    ("before", "after", "passed"),
    [
        ([(None, 1)], [(None, 1), (None, 9e4)], False),
        ([(None, 8e4), (None, 1)], [(None, 9e4)], False),
        ([(None, 8e4)], [(None, 9e4)], False),
        ([("A", 9e4)], [("B", 9e4)], False),
        ([("A", 9e4), ("B", 1)], [("A", 1), ("B", 9e4)], False),
        ([(None, 9e4)], [(None, 9e4), (None, 9e4)], False),
        ([(None, 9e4), (None, 1)], [(None, 2), (None, 9e4)], True),
        ([("A", 8e4)], [("A", 9e4), ("B", 1)], True),
    ],
)
def test_a_comparison_fails_on_any_failure_that_is_new(before, after, passed):
    assert satvis.compare(plan(*before), plan(*after)).passed is passed
