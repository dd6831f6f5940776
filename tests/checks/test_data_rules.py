"""How checks and trades treat a fleet's data."""

import pytest

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

# The high one has over twice the contact of the low one.
FLEET = {
    "orbits": [
        {"name": "high", "altitude_km": 1500, "inclination_deg": 80},
        {"name": "low", "altitude_km": 400, "inclination_deg": 80},
    ],
    "stations": ["50,5"],
    "min_elevation_deg": 10,
    "days": 3,
    "data_rate_mbit_s": 10,
    "generation_rate_mbit_s": 0.3,
    "checks": [{"quantity": "peak_storage_mbit", "at_most": 1e9}],
}


def test_one_endless_backlog_fails_the_fleet():
    result = satvis.contacts(satvis.load_scenario(**FLEET))
    assert [row["peak_storage_mbit"] is None for row in result.network] == [False, True]
    assert result.checks[0]["worst"] < 1e9 and not result.passed


def test_a_trade_takes_the_greatest_backlog():
    scenario = satvis.load_scenario(**FLEET)
    low = satvis.contacts(scenario).network[1]
    (design,) = satvis.trade(scenario, {"data_rate_mbit_s": [10]}).designs
    made_mbit = 0.3 * 86400
    assert design["backlog_mbit_per_day"] == pytest.approx(
        made_mbit - 10 * low["contact_s_per_day"]
    )


def test_a_day_with_no_data_is_the_worst_day():
    keys = FLEET | {"orbits": FLEET["orbits"][1:], "min_elevation_deg": 60, "days": 14}
    scenario = satvis.load_scenario(**keys)
    days = set(satvis.find_passes(scenario)["rise"].astype("datetime64[D]").tolist())
    assert 0 < len(days) < 12
    assert satvis.contacts(scenario).network[0]["worst_day_mbit"] == pytest.approx(0, abs=1e-6)
