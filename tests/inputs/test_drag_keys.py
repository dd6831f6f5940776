"""The keys of drag, and CelesTrak's space weather."""

from datetime import date, timedelta

import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st
from samples import OPM, space_weather_csv, space_weather_text
from support import EPOCH_S, tle

import satvis
from satvis.inputs.orbits.space_weather import read_space_weather
from satvis.inputs.text.files import Document, document_of

LOW = "passes --summary --altitude 250 --inclination 51.6 --station 48,11 --days 1"
DAY = 86400


def decay_of(**keys):
    return satvis.load_scenario(**keys).satellites[0].decay


def test_mass_and_area_make_the_coefficient():
    orbit = {"altitude_km": 200, "inclination_deg": 50}
    assert decay_of(
        **orbit, mass_kg=11, area_m2=0.1
    ).given.ballistic_coefficient_kg_m2 == pytest.approx(50)
    with_units = decay_of(**orbit, mass_kg="5000 g", area_m2=0.1, drag_coefficient=2)
    assert with_units.given.ballistic_coefficient_kg_m2 == pytest.approx(25)


@pytest.mark.parametrize(
    ("lines", "keys", "coefficient"),
    [
        ("MASS = 6 [kg]\nDRAG_AREA = 0.1 [m**2]\nDRAG_COEFF = 2", {}, 30),
        ("MASS = 11\nDRAG_AREA = 0.1", {}, 50),
        ("MASS = 11\nDRAG_AREA = 0.1", {"area_m2": 0.2}, 25),
        ("MASS = 11", {"area_m2": 0.2}, 25),
        ("MASS = 11\nDRAG_AREA = 0.1", {"ballistic_coefficient_kg_m2": 7}, 7),
        ("MASS = 11\nDRAG_AREA = 0.1\nDRAG_COEFF = 0", {}, None),
        ("MASS = 11", {}, None),
    ],
)
def test_an_opm_gives_the_values_that_the_keys_do_not(lines, keys, coefficient, save):
    decay = decay_of(elements=save(f"{OPM}{lines}\n"), **keys)
    assert (decay and decay.given.ballistic_coefficient_kg_m2) == pytest.approx(coefficient)


def test_an_opm_whose_drag_cannot_be_flown_says_so(save):
    scenario = satvis.load_scenario(elements=save(f"{OPM}DRAG_AREA = 0.1\n"))
    assert scenario.satellites[0].decay is None
    assert "no drag, though its file gives some" in scenario.warnings[0]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--mass 4", "--area is missing"),
        ("--drag-coefficient 2", "--mass is missing"),
        ("--mass 4 --area 1 --ballistic-coefficient 5", "exclude each other"),
        ("--mass 4 --area 0", "--area: 0 is out of range"),
        ("--mass 4000 --area 0.001", "over 2.2 times the area"),
        ("--solar-flux high", "--solar-flux has nothing to apply to"),
        ("--ballistic-coefficient 5 --solar-flux strong", "allowed: low, mean, high, or 60"),
        ("--ballistic-coefficient 5 --solar-flux 70 --space-weather x", "exclude each other"),
        ("--ballistic-coefficient 5 --world j2", "'j2' has no drag"),
        ("--ballistic-coefficient 5 --altitude 110", "re-entering already"),
        ("--ballistic-coefficient 5 --altitude 3000 --eccentricity 0.25", "allowed: up to 0.2"),
    ],
)
def test_refusals(flags, words, cli):
    outcome = cli(f"{LOW} {flags}")
    assert outcome.status == 2 and words in outcome.err


def test_a_designed_orbit_falls_from_its_epoch_which_defaults_to_the_start():
    keys = {"altitude_km": 250, "inclination_deg": 50, "ballistic_coefficient_kg_m2": 50}
    late = satvis.load_scenario(**keys, start="2026-01-05")
    assert late.satellites[0].decay.flown.altitude_at_km(late.start_s) == 250
    again = satvis.load_scenario(**dict(late.settings))
    assert again.satellites[0].sets == late.satellites[0].sets and not again.warnings
    sunk = satvis.load_scenario(**keys, start="2026-01-05", epoch="2026-01-01")
    assert "decays from its epoch" in sunk.warnings[0]


def test_a_history_falls_from_the_set_before_the_window(save):
    text = "".join(tle(epoch=f"2600{day}.00000000", rev_day=16 + day / 100) for day in (1, 2, 3))
    scenario = satvis.load_scenario(
        elements=save(text), start="2026-01-02T06:00", ballistic_coefficient_kg_m2=50
    )
    first = scenario.satellites[0].sets[0]
    assert (first.epoch_s, first.mean_motion_rev_day) == pytest.approx((EPOCH_S + DAY, 16.02))
    assert "its other sets are not used" in scenario.warnings[0]


@pytest.mark.parametrize("written", [space_weather_text, space_weather_csv])
def test_each_form_gives_the_indices_that_the_model_wants(written):
    days = [(date(2026, 1, 1), 100, 110, 5), (date(2026, 1, 2), 900, 120, 7)]
    days += [(date(2026, 1, 3), 140, 130, 9), (date(2026, 2, 1), 200, 215, None)]
    weather = read_space_weather(Document("sw", written(days)))
    indices = weather.at(EPOCH_S + DAY * np.array([1.5, 2.5, 31.5, 40, -3]))
    # The flux is the day before's, and a burst gives way to the mean. Outside, activity is mean.
    assert indices.flux_sfu[[0, 1, 3, 4]].tolist() == [100, 120, 123, 123]
    assert indices.mean_flux_sfu.tolist() == [120, 130, 215, 123, 123]
    assert indices.ap.tolist() == [7, 9, 17, 13, 13]


def test_a_file_of_steady_indices_flies_as_that_flux_and_says_where_it_ends(save):
    days = [(date(2025, 12, 1) + timedelta(k), 215, 215, 17) for k in range(60)]
    keys = {"altitude_km": 250, "inclination_deg": 50, "ballistic_coefficient_kg_m2": 50}
    path = save(space_weather_text(days))
    scenario = satvis.load_scenario(**keys, space_weather=path, days=100)
    high = decay_of(**keys, solar_flux="high").flown
    assert scenario.satellites[0].decay.flown.reentry_s == pytest.approx(high.reentry_s, abs=1)
    assert not scenario.warnings
    longer = satvis.load_scenario(**keys | {"altitude_km": 400}, space_weather=path, days=100)
    assert "to 2026-01-29; the rest of the flight has mean solar activity" in longer.warnings[0]


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ((date(2026, 1, 1), 100, 100, 5), "no row is usable"),
        ((date(2026, 6, 1), 100, 100, 5), "allowed: 1 to 62 days later"),
    ],
)
def test_a_damaged_file_is_refused(second, words):
    text = space_weather_csv([(date(2026, 1, 1), 100, 100, 5), second])
    with pytest.raises(satvis.InputError, match=words):
        read_space_weather(Document("sw", text))


@given(st.sampled_from([space_weather_text, space_weather_csv]), st.integers(0, 900), st.text())
def test_any_damage_is_read_or_refused(written, place, damage):
    text = written([(date(2026, 1, 1 + k), 100, 110, 5) for k in range(4)])
    data = (text[:place] + damage + text[place + 3 :]).encode()
    try:
        weather = read_space_weather(document_of("sw", data, len(data)))
    except satvis.InputError:
        return
    else:
        assert np.isfinite(weather.at(EPOCH_S + DAY * np.arange(5.0))).all()


def test_the_users_drag_coefficient_beats_an_opms(save):
    path = save(samples.OPM + "MASS = 12\nDRAG_AREA = 0.1\nDRAG_COEFF = 2\n")
    for coefficient, expected_kg_m2 in ((None, 12 / (2 * 0.1)), (3, 12 / (3 * 0.1))):
        (satellite,) = satvis.load_scenario(elements=path, drag_coefficient=coefficient).satellites
        assert satellite.decay.given.ballistic_coefficient_kg_m2 == pytest.approx(expected_kg_m2)
