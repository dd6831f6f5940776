"""The wait from the window's start to a satellite's first contact."""

import pytest
from support import EPOCH_S, skyfield_passes, tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
CHECK = {"quantity": "first_contact_s", "at_most": 86400}


def test_it_is_the_first_rise_that_skyfield_sees(save):
    scenario = satvis.load_scenario(
        elements=save(tle()), stations=["-30,20", "45,100"], days=1, checks=[CHECK]
    )
    rises_s = [
        skyfield_passes(tle(), station, EPOCH_S, EPOCH_S + 86400, lambda up, _: up)[0, 0]
        for station in scenario.stations
    ]
    result = satvis.contacts(scenario)
    assert result.network[0]["first_contact_s"] == pytest.approx(min(rises_s) - EPOCH_S, abs=0.01)
    assert result.checks[0]["worst"] == result.network[0]["first_contact_s"]


def test_a_satellite_with_no_contact_fails_it():
    scenario = satvis.load_scenario("iss", stations=["89,0"], days=1, checks=[CHECK])
    result = satvis.contacts(scenario)
    assert result.network[0]["first_contact_s"] is None
    assert not result.passed and "there is no contact" in result.checks[0]["note"]
