import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import ELEMENTS, OMM, TLE, kvn
from sgp4.api import Satrec
from sgp4.io import fix_checksum
from support import EPOCH_S, elements, tle

from satvis import InputError, load_scenario
from satvis.inputs.orbits.catalogue import read_satellites
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.text.files import Document

ONE, TWO = tle(90002).splitlines()
DAMAGED = {
    "checksum": f"{ONE}\n{TWO.replace('53.0', '54.0')}\n",
    "columns are shifted": f"{ONE.replace('  .', ' .', 1)}\n{TWO}\n",
    "mismatched": f"{ONE}\n{tle(90003).splitlines()[1]}\n",
    "no line 2": f"{ONE}\n",
    "no line 1": f"{TWO}\n",
    "SGP4-XP": f"{ONE[:62]}4{ONE[63:68]}{(int(ONE[68]) + 4) % 10}\n{TWO}\n",
    "type 6": f"{fix_checksum(ONE[:62] + '6' + ONE[63:])}\n{TWO}\n",
    "inclination": tle(90002, i=200),
}


@given(
    st.integers(1, 99999),
    st.sampled_from(["57300.12345678", "99001.00000001", "00060.50000000", "56366.99999999"]),
    st.floats(0, 0.9),
    st.floats(0.1, 17),
    st.from_regex(r"[ -][0-9]{5}-[0-9]", fullmatch=True),
)
def test_tle_fields_match_the_sgp4_package(number, epoch, e, rev_day, bstar):
    text = tle(number, epoch, e=e, rev_day=rev_day, bstar=bstar)
    (ours,), theirs = elements(text), Satrec.twoline2rv(*text.splitlines())
    assert (ours.catalog_id, ours.eccentricity) == (theirs.satnum, pytest.approx(theirs.ecco))
    assert ours.bstar_per_radius == pytest.approx(theirs.bstar)
    assert ours.mean_motion_rev_day == pytest.approx(theirs.no_kozai * 1440 / math.tau)
    epoch_s = (theirs.jdsatepoch - 2440587.5 + theirs.jdsatepochF) * 86400
    assert ours.epoch_s == pytest.approx(epoch_s, abs=1e-5, rel=0)


def test_names_numbers_and_comments():
    text = f"# ours\n0 FIRST\n{tle('A0001')}{tle(5)}[red]\n# note\n{tle(7).rstrip()}   0.0 1440.0\n"
    found = [(s.name, s.catalog_id) for s in elements(text)]
    assert found == [("FIRST", 100001), ("5", 5), ("[red]", 7)]


def test_a_two_digit_drag_exponent():
    assert elements(tle(bstar="87000-10"))[0].bstar_per_radius == 0.87e-10


@pytest.mark.parametrize("cause", DAMAGED)
def test_a_damaged_set_is_an_error_alone_and_a_warning_among_others(cause):
    with pytest.raises(InputError, match=f"sets, line [12]: .*{cause}"):
        elements(DAMAGED[cause])
    document = Document("sets", tle(1) + DAMAGED[cause] + tle(2))
    sets, (warning,) = read_elements(document), document.warnings
    assert [s.catalog_id for s in sets] == [1, 2]
    assert cause in warning and ("line 3" in warning or "line 4" in warning)


@given(st.integers(0, len(tle()) - 2))
def test_no_lost_character_goes_unnoticed(position):
    with pytest.raises(InputError):
        elements(tle()[:position] + tle()[position + 1 :])


def test_ignore_checksum_forgives_only_the_checksum():
    assert elements(DAMAGED["checksum"], ignore_checksum=True)[0].inclination_deg == 54
    with pytest.raises(InputError, match="shifted"):
        elements(DAMAGED["columns are shifted"], ignore_checksum=True)


def test_several_sets_for_one_satellite_give_one():
    text = tle() + tle(epoch="26011.00000000") + tle()
    (newest,), (warning,) = read_satellites([Document("sets", text)])
    assert newest.epoch_s == EPOCH_S + 10 * 86400 and "2 element sets" in warning
    assert elements(text, near_s=EPOCH_S + 86400)[0].epoch_s == EPOCH_S


@pytest.mark.parametrize(
    ("wanted", "numbers"),
    [(["iss (zarya)"], [1]), (["ISS"], [1]), (["00002", "A0001"], [2, 100001])],
)
def test_picking_satellites(wanted, numbers):
    text = f"ISS (ZARYA)\n{tle(1)}ISS DEB\n{tle(2)}{tle('A0001')}"
    assert [s.catalog_id for s in elements(text, wanted=wanted)] == numbers


def test_an_unknown_satellite_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'TROMSØ-1'"):
        elements(TLE, wanted=["tromso-1"])


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({key: str(value) for key, value in OMM.items()}),
        kvn(EPOCH="2026-032T12:00:00Z", INCLINATION="97.5 [deg]", OBJECT_ID=""),
        kvn(BSTAR="-1.2345e-5 [1/[Earth radii]]"),
        f"<ndm><COMMENT>\n{tle(5)}</COMMENT>{ELEMENTS['xml'].partition('?>')[2]}</ndm>",
        "Export\n"
        + ";".join(OMM).lower()
        + "\n"
        + ";".join(str(v).replace(".", ",") for v in OMM.values()),
    ],
    ids=["strings", "units-and-day-of-year", "radii", "tle-in-a-comment", "semicolons"],
)
def test_omm_dialects(text):
    assert elements(text) == elements(TLE)


def test_nine_digit_numbers_and_several_messages():
    found = elements(kvn(NORAD_CAT_ID=999_999_999) + kvn())
    assert [s.catalog_id for s in found] == [999_999_999, 90001]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"MEAN_ELEMENT_THEORY": "SGP4-XP"}, "SGP4-XP"),
        ({"EPHEMERIS_TYPE": 4}, "SGP4-XP"),
        ({"MEAN_ELEMENT_THEORY": "DSST"}, "DSST"),
        ({"TIME_SYSTEM": "TAI"}, "TAI"),
        ({"INCLINATION": "1.7 [rad]"}, "INCLINATION: the unit"),
        ({"ECCENTRICITY": "NaN"}, "ECCENTRICITY"),
        ({"EPOCH": "2026-02-01 12:00"}, "lost its seconds"),
        ({"BSTAR": ""}, "no BSTAR"),
    ],
)
def test_unusable_omm(changes, cause):
    with pytest.raises(InputError, match=cause):
        elements(kvn(**changes))


@pytest.mark.parametrize("number", [0, 99999, 12345])
@pytest.mark.parametrize(
    ("given", "names"),
    [("ABC", ["A", "B", "C"]), ("AAA", ["A [1]", "A [2]", "A [3]"]), (["", "", ""], None)],
)
def test_satellites_under_one_number_stay_distinct(number, given, names):
    found = elements("".join(f"{n}\n{tle(number, anomaly=40 * k)}" for k, n in enumerate(given)))
    assert [s.mean_anomaly_deg for s in found] == [0, 40, 80]
    assert [s.name for s in found] == (names or [f"{number} [{k}]" for k in (1, 2, 3)])


def test_a_placeholder_number_is_no_identity_at_different_epochs_either():
    sets = [("A", "26001"), ("B", "26002"), ("A", "26003")]
    text = "".join(f"{name}\n{tle(99999, f'{day}.00000000')}" for name, day in sets)
    assert [s.name for s in elements(text)] == ["A", "B"]


def test_unnumbered_satellites_are_told_apart_by_their_designator():
    text = kvn(NORAD_CAT_ID="", OBJECT_ID="2026-9A") + kvn(NORAD_CAT_ID="", OBJECT_ID="2026-9B")
    assert [s.name for s in elements(text)] == ["TROMSØ-1 [2026-9A]", "TROMSØ-1 [2026-9B]"]
    assert len(elements(text, wanted=["tromsø-1"])) == 2


@pytest.mark.parametrize("command", ["passes", "estimate", "validate --engine fast"])
def test_tables_number_like_named_satellites(command, cli, save):
    path = save(f"DEB\n{tle(11)}DEB\n{tle(12, node=9)}ALONE\n{tle(13, node=19)}")
    out = cli(f"{command} --station 40,0 --days 1 --elements", path).out
    assert all(f"\n{name}  " in out for name in ("DEB (11)", "DEB (12)", "ALONE"))


@pytest.mark.parametrize("kind", "23")
def test_an_old_ephemeris_type_gets_a_warning(kind):
    text = f"{fix_checksum(ONE[:62] + kind + ONE[63:])}\n{TWO}\n"
    for source in (text, kvn(EPHEMERIS_TYPE=kind)):
        _, (warning,) = read_satellites([Document("sets", source)])
        assert f"of type {kind}" in warning and "Brouwer" in warning


def test_five_decimals_in_the_right_columns():
    line = fix_checksum(TWO.replace(" 53.0000", "53.00125"))
    assert elements(f"{ONE}\n{line}")[0].inclination_deg == 53.00125


@given(
    st.integers(1, 99998), st.floats(0, 179), st.floats(0, 359), st.floats(0.1, 17), st.booleans()
)
def test_collapsed_spaces_are_restored(number, i, node, rev_day, negative):
    text = tle(
        number, i=i, node=node, rev_day=rev_day, bstar="-12345-4" if negative else " 00000+0"
    )
    collapsed = "\n".join(" ".join(line.split()) for line in text.splitlines())
    assert elements(collapsed) == elements(text)
    with pytest.raises(InputError, match="checksum"):
        elements(collapsed.replace("26001.", "26002."), ignore_checksum=True)


def test_a_start_far_from_most_epochs_is_said(save):
    path = save(tle(1) + tle(2, "26004.50000000"))
    (warning,) = load_scenario("iss", elements=path).warnings
    assert "2026-01-04T12:00" in warning and "3.5 days" in warning
    assert not load_scenario("iss", elements=path, start="2026-01-02").warnings
