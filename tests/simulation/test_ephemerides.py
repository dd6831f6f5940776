"""Passes from an ephemeris, against Skyfield on the element set that it was written from."""

import gzip
import re
import tracemalloc
from functools import cache

import ephemerides as written
import numpy as np
import pytest
from ephemerides import AHEAD_S, FORMS, FRAMES, SET, kvn, segment, sp3, states, stk
from support import ENGINES, EPOCH_S, simulate, skyfield_passes, tle

import satvis
from satvis.inputs.orbits.ephemerides.files import read_segments
from satvis.inputs.text.files import Document
from satvis.values.station import Station

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
TIMES_S = np.arange(0, 30_001, 60)


@cache
def truth_s():
    edges_s = skyfield_passes(
        SET, Station("", 70, -60), EPOCH_S, EPOCH_S + 30_000, lambda el, _: el
    )
    assert len(edges_s) >= 4
    return edges_s - EPOCH_S


def load(*paths, **keys):
    return satvis.load_scenario(ephemeris=list(paths), stations="70,-60", **keys)


def edges_s(passes):
    return np.column_stack([passes.rise_s, passes.set_s]) - EPOCH_S


def mid_pass():
    """The index of a state inside the second pass."""
    return int(truth_s()[1].mean() // 60)


@pytest.mark.parametrize("system", AHEAD_S)
@pytest.mark.parametrize("frame", FRAMES)
def test_each_frame_and_time_system(frame, system, save):
    scenario = load(save(kvn(segment(TIMES_S, frame, system))))
    assert edges_s(simulate(scenario)) == pytest.approx(truth_s(), abs=0.002)
    (arc,) = scenario.satellites[0].arcs
    position_km, velocity_km_s = np.split(states(TIMES_S).T, 2)
    assert arc.position_km == pytest.approx(position_km, abs=1e-4)
    # Passes cannot show this: velocities that do not fit the positions are set aside.
    assert arc.velocity_km_s == pytest.approx(velocity_km_s, abs=1e-6)
    assert scenario.satellites[0].epoch_s - EPOCH_S == pytest.approx(0, abs=3e-5)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("form", FORMS)
def test_each_format_on_each_engine(form, engine, save):
    scenario = load(save(FORMS[form](TIMES_S)), engine=engine)
    assert (scenario.start_s, scenario.end_s) == (EPOCH_S, EPOCH_S + 30_000)
    assert edges_s(simulate(scenario)) == pytest.approx(truth_s(), abs=0.002)


def test_workers_and_chunks_change_nothing(save, monkeypatch):
    monkeypatch.setattr(
        "satvis.simulation.run.plan._LONGEST_CHUNK_S", {"fast": 700, "skyfield": 700}
    )
    found = satvis.find_passes(load(save(sp3(TIMES_S))), workers=2)
    assert found["duration_s"] == pytest.approx(np.diff(truth_s())[:, 0], abs=0.002)
    assert not found["clipped_start"].any()


def test_a_leap_second(save):
    text, start_s = tle(epoch="16366.90000000", i=70), 1_483_228_800 - 600
    elapsed_s = np.arange(0, 1201, 60)
    # The labels count the extra second, and so does Skyfield's time scale.
    rows = states(elapsed_s, "GCRF", text, start_s)
    labels = [f"2016-12-31T23:{50 + k}:00" for k in range(10)] + ["2016-12-31T23:59:60"]
    labels += [f"2017-01-01T00:0{k}:59" for k in range(10)]
    head = kvn(segment([0], "GCRF")).partition("STOP_TIME")[0] + "META_STOP\n"
    lines = "".join(f"{t} {' '.join(map(str, r))}\n" for t, r in zip(labels, rows, strict=True))
    (arc,) = load(save(head + lines)).satellites[0].arcs
    assert set(np.diff(arc.tai_s)) == {60} and arc.end_s - arc.start_s == 1199


def test_a_pass_over_two_segments_or_files_is_one(save):
    k = mid_pass()
    parts = segment(TIMES_S[: k + 1]), segment(TIMES_S[k:], "GCRF", "TAI")
    overlapping = segment(TIMES_S[: k + 30]), segment(TIMES_S[k:])
    daily = save(sp3(TIMES_S[k:]), "b"), save(sp3(TIMES_S[:k]), "a")
    for paths in ([save(kvn(*parts), "c")], [save(kvn(*overlapping), "d")], daily):
        passes = simulate(load(*paths))
        assert edges_s(passes) == pytest.approx(truth_s(), abs=0.002) and passes.complete.all()


@pytest.mark.parametrize("chunk_s", [60, 1e6])
@pytest.mark.parametrize("way", ["zeros", "segments", "missing", "manoeuvre", "usable"])
def test_a_gap_clips_the_pass(way, chunk_s, save, monkeypatch):
    monkeypatch.setattr(
        "satvis.simulation.run.plan._LONGEST_CHUNK_S", {"fast": chunk_s, "skyfield": chunk_s}
    )
    k = mid_pass()
    times_s, gap_s = TIMES_S[k - 20 : k + 21], [60 * k - 60, 60 * k + 120]
    stop = f"USEABLE_STOP_TIME = {np.datetime64(int(EPOCH_S) + gap_s[0], 's')}\n"
    text = {
        "zeros": sp3(times_s, zeros=(20, 21)),
        "manoeuvre": sp3(times_s, manoeuvres=(20, 21, 22)),
        "segments": kvn(segment(times_s[:20]), segment(times_s[22:])),
        "missing": kvn(segment(np.delete(times_s, (20, 21)))),
        "usable": kvn(segment(times_s[:22], more=stop), segment(times_s[22:])),
    }[way]
    with pytest.warns(satvis.SatvisWarning, match="has 1 gap in its ephemeris"):
        found = satvis.find_passes(load(save(text)))
    expected_s = [gap_s[0] - truth_s()[1, 0], truth_s()[1, 1] - gap_s[1]]
    assert found["duration_s"] == pytest.approx(expected_s, abs=0.002)
    assert [*found["clipped_start"], *found["clipped_end"]] == [False, True, True, False]


def test_nothing_is_extrapolated(save):
    k = mid_pass()
    path = save(kvn(segment(TIMES_S[: k + 1])))
    with pytest.warns(satvis.SatvisWarning, match="its ephemeris ends there"):
        found = satvis.find_passes(load(path, days=1))
    assert found["clipped_end"].tolist() == [False, True]
    assert found["duration_s"][1] == pytest.approx(60 * k - truth_s()[1, 0], abs=0.002)
    with pytest.raises(satvis.InputError, match="misses the ephemeris; allowed: 2026-01-01"):
        load(path, start="2026-02-01")


@pytest.mark.parametrize("way", ["twice", "boundary", "short steps"])
def test_no_polynomial_crosses_a_burn(way, save):
    """From the burn on, the satellite drifts off at 100 m/s; the pass sets before it."""
    burn_s = 60 * (truth_s()[1, 1] // 60 + 1)
    more = {"twice": [burn_s], "boundary": [], "short steps": burn_s + np.arange(2, 60, 2)}[way]
    times_s = np.sort(np.append(TIMES_S[burn_s + 600 > TIMES_S], more))
    rows = states(times_s, "EME2000")[:, :3] + 0.1 * np.maximum(times_s - burn_s, 0)[:, None]
    marks = f"BEGIN SegmentBoundaryTimes\n{burn_s}\nEND SegmentBoundaryTimes\n"
    scenario = load(save(stk(times_s, rows, marks if way == "boundary" else "")))
    assert edges_s(simulate(scenario)) == pytest.approx(truth_s()[:2], abs=0.002)


@pytest.mark.parametrize("velocities", [3, 6])
@pytest.mark.parametrize("step_s", [240, 500, 750, 1000, 1500])
def test_edges_hold_to_a_tenth_of_a_second_or_there_is_a_warning(step_s, velocities, save, cli):
    times_s = np.arange(0, 30_001, step_s)
    path = save(stk(times_s, states(times_s, "EME2000")[:, :velocities]))
    warned = "too coarse" in cli("passes --station 70,-60 --ephemeris", path).err
    found_s = edges_s(simulate(load(path)))
    assert warned or found_s == pytest.approx(truth_s(), abs=0.1)
    assert warned == (step_s > 240) or 500 <= step_s <= 1000


@pytest.mark.parametrize(
    ("form", "old", "new", "words"),
    [
        ("kvn", "= EARTH", "= MOON", "line 7: the centre 'MOON'"),
        ("kvn", "= TEME", "= MOD", "line 8: the frame 'MOD'"),
        ("kvn", "= UTC", "= UT1", "line 9: the time system 'UT1'"),
        ("kvn", "REF_FRAME = TEME\n", "", "no REF_FRAME"),
        ("kvn", "= 3.0", "= 4.0", "line 1: OEM version"),
        ("kvn", "00:02:00.000000 ", "00:00:30 ", "line 14: the time goes backward"),
        ("kvn", "00:02:00.000000 ", "00:02:00 x", "line 14: .* is damaged"),
        ("xml", "<X>", '<X units="m">', "line 5: X is in 'm'"),
        ("xml", "<oem", "<!DOCTYPE a><oem", "DOCTYPE"),
        ("sp3", "cc GPS", "cc UT1", "line 2: the time system 'UT1'"),
        ("sp3", "IGS20", "J2000", "line 1: the frame 'J2000'"),
        ("stk", "J2000", "J2000\nDistanceUnit Kilometers", "line 7: .* check its unit"),
        ("stk", "J2000", "J2000\nCentralBody Mars", "line 5: the centre 'Mars'"),
        ("stk", "TimePosVel", "LLATimePos", "line 5: 'EphemerisLLATimePos' is not supported"),
    ],
)
def test_refusals(form, old, new, words, save):
    with pytest.raises(satvis.InputError, match=words):
        load(save(FORMS[form](TIMES_S[:6]).replace(old, new)))


# A plain table does not say where it ends.
@pytest.mark.parametrize("form", sorted(FORMS.keys() - {"table", "gmat"}))
@pytest.mark.slow
def test_a_file_cut_anywhere_names_the_line(form, save, cli):
    text = FORMS[form](TIMES_S[:8])
    for size in range(len(text) // 2, len(text) - 130, 31):
        outcome = cli("passes --station 0,0 --ephemeris", save(text[:size]))
        assert re.search(r"line \d+: .*(cut|damaged|out of place)", outcome.err), text[:size]
    assert (
        "cut short"
        in cli("passes --station 0,0 --ephemeris", save(gzip.compress(text.encode())[:-9])).err
    )


def test_a_file_is_not_held_as_text(save):
    path = save(kvn(segment(TIMES_S[:9]), f"COMMENT {'x' * 1000}\n" * 20_000))
    load(path)
    tracemalloc.start()
    load(path)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 4 << 20


def test_picking_and_pairing(save):
    names = "A-1", "A-2", "B"
    text = kvn(*(segment(TIMES_S[:9], name=name) for name in names)).replace("2026-001A", "7", 1)
    path = save(text.replace("2026-001A", "none"))
    assert [s.name for s in load(path, satellites="a-*").satellites] == ["A-1", "A-2"]
    scenario = load(path, elements=save(tle(7) + "B (X)\n" + tle(8), "sets"))
    assert [s.paired and s.paired.catalog_id for s in scenario.satellites] == [7, None, 8]
    assert "paired with A-2" in scenario.warnings[0]
    with pytest.raises(satvis.InputError, match="the same name or number"):
        load(path, elements=save(tle(9), "sets"))


def test_an_ephemeris_is_not_paired_by_a_name_that_two_satellites_share(save):
    text = kvn(*(segment(TIMES_S[:9], name=name) for name in ("TWIN", "ONLY")))
    sets = "TWIN\n" + tle(7) + "TWIN\n" + tle(8) + "ONLY\n" + tle(9)
    scenario = load(save(text.replace("2026-001A", "none")), elements=save(sets, "sets"))
    assert [s.paired and s.paired.catalog_id for s in scenario.satellites] == [None, 9]
    assert "no one element set is paired with TWIN" in scenario.warnings[0]


def test_stk_may_quote_its_epoch():
    text = written.stk([0, 60, 120, 180])
    quoted = re.sub(r"(ScenarioEpoch\s+)(.+)", r'\1"\2"', text)
    ours, theirs = (read_segments(Document("file", content))[0].tai_s for content in (quoted, text))
    assert quoted != text and ours == theirs
