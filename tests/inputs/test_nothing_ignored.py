"""A unit, a clock or a frame that a table states is used, or the user is told."""

import json

import ephemerides as written
import numpy as np
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EPOCH_S

from satvis import InputError
from satvis.inputs.ground.masks import read_mask
from satvis.inputs.ground.rates import read_rate_tables
from satvis.inputs.ground.stations import read_stations
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.orbits.ephemerides.files import read_segments
from satvis.inputs.orbits.ephemerides.identity import ephemerides
from satvis.inputs.text.files import Document

AT_S = np.arange(0, 900, 60)
TRUE_KM = written.states(AT_S)[:, :3].T
# Each is given a table, a column's position in it, and what to state of that column.
WAYS = {
    "suffix": lambda t, k, word, _: changed(t, k, f"{{}}_{word}"),
    "brackets": lambda t, k, word, _: changed(t, k, f"{{}} ({word})"),
    "column": lambda t, _, word, key: [[*t[0], key], *([*row, word] for row in t[1:])],
    "keyed comment": lambda t, _, word, key: [[f"# {key}: {word}"], *t],
    "title": lambda t, k, word, _: [[f"Exported data with {t[0][k]} in {word}"], [""], *t],
}
LAYOUTS = {
    "csv": ",".join,
    "tabs": "\t".join,
    "markdown": lambda row: f"| {' | '.join(row)} |" if row[1:] else row[0],
}
ways = st.sampled_from(list(WAYS))
layouts = st.sampled_from(list(LAYOUTS))


def changed(table, positions, form):
    header = [
        form.format(h) if k in np.atleast_1d(positions) else h for k, h in enumerate(table[0])
    ]
    return [header, *table[1:]]


def document(table, layout="csv"):
    lines = [LAYOUTS[layout](row) for row in table]
    if layout == "markdown":
        header = next(k for k, row in enumerate(table) if row[1:])
        lines.insert(header + 1, "|---" * len(table[header]) + "|")
    return Document("file", "\n".join(lines) + "\n")


def positions(frame="TEME", times=None, header=("time", "x", "y", "z")):
    rows = zip(times or written.stamps(AT_S), written.states(AT_S, frame), strict=True)
    return [list(header), *([time, *(f"{v:.6f}" for v in row[:3])] for time, row in rows)]


def assert_true(file, frame=None):
    (found,), _ = ephemerides(read_segments(file, frame=frame), "file")
    (arc,) = found.arcs
    assert arc.start_s == pytest.approx(EPOCH_S, abs=0.003)
    assert np.abs(arc.position_km - TRUE_KM).max() < 0.03


@given(
    ways,
    layouts,
    st.sampled_from([("kbps", 1e-3), ("Gbit/s", 1e3), ("kB/s", 8e-3), ("bps", 1e-6), ("Mbps", 1)]),
)
def test_the_unit_of_a_rate_is_used(way, layout, unit):
    table = WAYS[way]([["elevation", "rate"], ["10", "40"], ["30", "80"]], 1, unit[0], "unit")
    rates = read_rate_tables(document(table, layout))[""]
    assert rates.rates_mbit_s == pytest.approx((40 * unit[1], 80 * unit[1]))


@given(ways, layouts, st.sampled_from([("ft", 0.3048), ("km", 1000), ("metres", 1)]))
def test_the_unit_of_a_height_is_used(way, layout, unit):
    table = WAYS[way]([["lat", "lon", "height"], ["10.5", "40.5", "2"]], 2, unit[0], "unit")
    (station,) = read_stations(document(table, layout))
    assert station.height_m == pytest.approx(2 * unit[1])


@given(ways, layouts)
def test_the_unit_of_a_mask_is_used(way, layout):
    table = [["azimuth (deg)", "elevation"], *([str(a), "0.1"] for a in (0, 120, 240))]
    mask = read_mask(document(WAYS[way](table, 1, "rad", "unit"), layout))
    assert max(mask.elevation_deg) == pytest.approx(np.degrees(0.1))


CLOCKS = {"GPS": 18, "TAI": 37, "TT": 69.184, "UTC+2": 7200, "UTC-03:30": -12_600}
CLOCKS |= {"Europe/Berlin": 3600, "GPST": 18, "UTC": 0}


@settings(max_examples=120)
@given(ways, layouts, st.sampled_from(list(CLOCKS)))
def test_a_clock_is_used(way, layout, clock):
    table = positions(times=written.stamps(AT_S + CLOCKS[clock]))
    if (way, clock) != ("suffix", "Europe/Berlin"):
        assert_true(document(WAYS[way](table, 0, clock, "time system"), layout), "TEME")


@given(ways, layouts, st.sampled_from(["UT1", "CEST", "local", "BDT", "TCB"]))
def test_a_clock_that_satvis_cannot_use_is_refused(way, layout, clock):
    with pytest.raises(InputError, match=clock):
        read_segments(
            document(WAYS[way](positions(), 0, clock, "time system"), layout), frame="TEME"
        )


@pytest.mark.parametrize(
    ("header", "ahead_s"), [("gpstime", 18), ("Time (TAIG)", 37), ("timeTT", 69.184)]
)
def test_a_clock_joined_to_another_word(header, ahead_s):
    table = positions(times=written.stamps(AT_S + ahead_s), header=(header, "x", "y", "z"))
    assert_true(document(table), "TEME")


@pytest.mark.parametrize(
    ("header", "day_zero", "ahead_s"),
    [("JDTT", 2440587.5, 69.184), ("Time (ModJDate)", 40587, 0), ("Time (JDate)", 2440587.5, 0)],
)
def test_a_count_of_days(header, day_zero, ahead_s):
    days = [f"{day_zero + (EPOCH_S + at_s + ahead_s) / 86400:.10f}" for at_s in AT_S]
    assert_true(document(positions(times=days, header=(header, "x", "y", "z"))), "TEME")


def test_an_unknown_word_by_the_time_is_not_taken_for_utc():
    header = "time_onboard", "x", "y", "z"
    with pytest.raises(InputError, match="'onboard' in 'time_onboard' may name a clock"):
        read_segments(document(positions(header=header)), frame="TEME")
    times = [f"{time}Z" for time in written.stamps(AT_S)]
    assert_true(document(positions(times=times, header=header)), "TEME")


FRAMES = {"ITRF": "ITRF2020", "ECEF": "ITRF2020", "J2000": "EME2000", "ICRF": "GCRF", "TOD": "TOD"}


@settings(max_examples=120)
@given(ways, layouts, st.sampled_from(list(FRAMES)), st.sampled_from([None, "TEME"]))
def test_a_frame_is_used_whatever_the_flag_says(way, layout, name, flag):
    table = positions(FRAMES[name])
    file = document(WAYS[way](table, 1 if way == "title" else [1, 2, 3], name, "frame"), layout)
    assert_true(file, flag)
    assert bool(flag) == any("TEME is not used" in warning for warning in file.warnings)


@given(ways, layouts, st.sampled_from(["ecliptic", "MOD", "LVLH", "ECI"]))
def test_the_flag_never_beats_a_frame_that_it_cannot_be(way, layout, name):
    table = WAYS[way](positions(), 1 if way == "title" else [1, 2, 3], name, "frame")
    with pytest.raises(InputError, match=name):
        read_segments(document(table, layout), frame="ITRF")


@pytest.mark.parametrize(
    ("comment", "words"),
    [
        ("# converted from ITRF", "read in TEME, though"),
        ("# frame: Bespoke", "read in TEME, though"),
        ("# from the GPS receiver", "read as UTC, though"),
    ],
)
def test_a_comment_that_may_be_an_aside_gets_a_warning(comment, words):
    file = document([[comment], *positions()])
    assert_true(file, "TEME")
    assert words in file.warnings[0]


def test_a_velocity_in_another_frame_or_unit_is_left_out():
    for velocity in ("v{}_ecef", "v{} (km/min)"):
        header = ["time", *(f"{a}_teme" for a in "xyz"), *map(velocity.format, "xyz")]
        file = document([header, *([*row, "1", "2", "3"] for row in positions()[1:])])
        assert len(read_segments(file)[0].states) == 3 * len(AT_S)
        assert velocity.format("x") in file.warnings[0]


def test_a_report_from_stk():
    times = written.spelt(AT_S, "%-d %b %Y %H:%M:%S.000")
    table = positions("EME2000", times, ("Time (UTCG)", "x (km)", "y (km)", "z (km)"))
    lines = ["    ".join(row) for row in table]
    text = "\n".join(
        ["Satellite-Tern:  J2000 Position", "", lines[0], "----  ----", *lines[1:], ""]
    )
    assert_true(Document("file", text))
    assert read_segments(Document("file", text))[0].name == "Tern"


def horizons(is_csv, frame="ICRF", centre="Earth (399)"):
    head = [
        "API VERSION: 1.2",
        *60 * ["Notes on the mission, which run on for a page."],
        "Target body name: Tern (spacecraft) (-77)   {source: invented}",
        f"Center body name: {centre}   {{source: invented}}",
        "Output units    : KM-D",
        f"Reference frame : {frame}",
        "JDTDB, Calendar Date (TDB), X, Y, Z, VX, VY, VZ,"
        if is_csv
        else "JDTDB\n X Y Z\n VX VY VZ",
        "*****\n$$SOE",
    ]
    form = "{}, A.D. {}, " + 6 * "{:.12E}, "
    if not is_csv:
        form = "{} = A.D. {} TDB\n X ={:.12E} Y ={:.12E} Z ={:.12E}\n VX={:E} VY={:E} VZ={:E}"
    dates = written.spelt(AT_S, "%Y-%b-%d %H:%M:%S.%f", "TDB")
    states = written.states(AT_S, "GCRF") * [1, 1, 1, 86400, 86400, 86400]
    rows = [form.format("2461041.5", d, *state) for d, state in zip(dates, states, strict=True)]
    return "\n".join([*head, *rows, "$$EOE", "Symbol meaning: X is a position (km)", ""])


@pytest.mark.parametrize("is_csv", [True, False])
def test_a_whole_reply_from_horizons(is_csv):
    assert_true(Document("file", horizons(is_csv)))
    assert_true(Document("file", json.dumps({"result": horizons(is_csv)})))
    speed = read_segments(Document("file", horizons(is_csv)))[0].states[3:6]
    assert speed == pytest.approx(written.states([0], "GCRF")[0, 3:], rel=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (horizons(True, centre="Sun (10)"), "Sun.*CENTER="),
        (horizons(False).partition("$$EOE")[0], "cut short"),
    ],
    ids=["sun", "cut"],
)
def test_a_reply_that_cannot_be_used_says_what_to_ask_for(text, words):
    with pytest.raises(InputError, match=words):
        read_segments(Document("file", text))


@pytest.mark.parametrize(("second_from", "satellites"), [(7, 1), (9, 2)])
def test_tables_one_step_apart_are_one(second_from, satellites):
    header, *rows = positions()
    parts = {"a.csv": rows[:7], "b.csv": rows[second_from:]}
    texts = {name: document([header, *part]).text for name, part in parts.items()}
    segments = [read_segments(Document(*item), frame="TEME")[0] for item in texts.items()]
    found, _ = ephemerides(segments, "files")
    assert [len(ephemeris.arcs) for ephemeris in found] == satellites * [1]


@pytest.mark.parametrize(
    ("text", "limits", "rates"),
    [
        ("min_elev,max_elev,rate_mbps\n5,20,3\n30,70,9", (5, 20, 30, 70), (3, 0, 9, 0)),
        ("Elevation,Rate,Data rate (Mbps)\n5,0.75,12", (5,), (12,)),
        ("Elevation,Range (km),Bit rate\n5,2000,12", (5,), (12,)),
        ("Elevation,Bit rate (kbps)\n5,9.6", (5,), (0.0096,)),
        ("elevation,rate,unit\n5,500,kbps\n9,2,Mbps", (5, 9), (0.5, 2)),
        ("# for a 3 m dish at 9.6 kbps\nelevation,rate\n5,12", (5,), (12,)),
    ],
)
def test_rate_tables(text, limits, rates):
    table = read_rate_tables(Document("file", text))[""]
    assert table.limits == limits and table.rates_mbit_s == pytest.approx(rates)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("elevation,rate,unit\n5,2,Msym/s", "line 2: the unit 'Msym/s' under 'unit' fits no"),
        ("elevation,rate,unit\n5,2,kbps\n9,4,", "line 3: only some rows give the unit of the rate"),
        ("elevation,rate_mbps,unit\n5,2,kbps", "another unit than that of 'rate_mbps'"),
    ],
)
def test_a_unit_that_cannot_be_used_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_rate_tables(Document("file", text))


@pytest.mark.parametrize(
    ("reader", "text", "words"),
    [
        (read_rate_tables, "elevation,rate,margin_db\n5,2,3", "the column 'margin_db' is not used"),
        (read_rate_tables, "Link budget [kbps]\nelevation,rate\n5,2", "not used for 'rate'"),
        (read_stations, "lat_nad27,lon\n5,2", "its word 'nad' is not used"),
        (read_stations, "# longitude is positive west\nlat,lon\n5,2", "may bear on 'lon'"),
        (read_mask, "# azimuth from south\n0,2\n120,3\n240,2", "may bear on 'azimuth'"),
    ],
)
def test_what_is_not_used_is_named(reader, text, words):
    file = Document("file", text)
    reader(file)
    assert words in file.warnings[0]


def test_element_sets_in_a_table_heed_its_headers():
    text = next(sample for sample in samples.ELEMENTS.values() if "MEAN_MOTION," in sample)
    with pytest.raises(InputError, match="TAI"):
        read_elements(Document("file", text.replace("EPOCH", "EPOCH (TAI)")))
    with pytest.raises(InputError, match="rad/min"):
        read_elements(Document("file", text.replace("MEAN_MOTION,", "MEAN_MOTION [rad/min],")))


def test_tables_of_two_orbits_are_not_joined():
    header, *rows = positions()
    others = [[time, y, x, z] for time, x, y, z in rows[7:]]
    texts = {"a.csv": document([header, *rows[:7]]).text, "b.csv": document([header, *others]).text}
    segments = [read_segments(Document(*item), frame="TEME")[0] for item in texts.items()]
    assert [ephemeris.name for ephemeris in ephemerides(segments, "files")[0]] == ["a", "b"]


@pytest.mark.parametrize(
    ("comment", "header"),
    [
        ("# Author: Ned", "time,x,y,z"),
        ("# Control center: Darmstadt", "time,x,y,z"),
        ("# the time step is 60 s", "time_tag,model_x,model_y,model_z"),
    ],
)
def test_words_that_only_look_like_a_frame_or_a_clock_refuse_nothing(comment, header):
    assert_true(document([[comment], *positions(header=header.split(","))]), "TEME")


def test_another_body_is_refused():
    for table in ([["# center: Moon"], *positions()], changed(positions(), [1, 2, 3], "Luna_{}")):
        with pytest.raises(InputError, match=r"Moon|Luna"):
            read_segments(document(table), frame="GCRF")


@pytest.mark.parametrize(("header", "cell"), [("scale", "1"), ("time_offset", "2"), ("clock", "3")])
def test_a_column_of_numbers_is_no_offset_unless_it_says_so(header, cell):
    file = document(WAYS["column"](positions(), 0, cell, header))
    assert_true(file, "TEME")
    assert f"{header!r} is not used" in file.warnings[0]
    table = positions(times=written.stamps(AT_S + 3600 * int(cell)))
    assert_true(document(WAYS["column"](table, 0, cell, "utc_offset")), "TEME")
