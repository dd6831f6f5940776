"""Several ephemerides in one run. Each file alone gives the expected passes."""

import warnings

import ephemerides as written
import numpy as np
import pytest

import satvis

AT_S = np.arange(0, 6 * 3600 + 1, 60)
STATION = {"stations": [(70, 10)]}


def oem(folder, name, at_s=AT_S, ahead_s=0, object_id="2026-001A", day=1):
    """The satellite is `ahead_s` further along its orbit."""
    body = written.segment(at_s, rows=written.states(np.asarray(at_s) + ahead_s))
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    created = f"CREATION_DATE = 2025-12-{day:02}T00:00:00\n"
    path.write_text(written.kvn(created, body.replace("2026-001A", object_id)))
    return path


def run(*paths, engine="fast"):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scenario = satvis.load_scenario(ephemeris=list(paths), engine=engine, **STATION)
        rows = satvis.find_passes(scenario)
    edges_s = np.column_stack([rows["rise"], rows["set"]]).astype(float) / 1000
    names = [satellite.name for satellite in scenario.satellites]
    return edges_s, names, " ".join(str(w.message) for w in caught)


@pytest.mark.parametrize("object_id", ["SatId", "UNKNOWN", "99999", "0000-000A"])
def test_a_default_name_does_not_make_two_satellites_one(object_id, tmp_path):
    one = oem(tmp_path, "a/orbit.oem", object_id=object_id)
    other = oem(tmp_path, "b/orbit.oem", ahead_s=2, object_id=object_id, day=2)
    edges_s, names, said = run(one, other)
    assert names == ["SAT [a/orbit.oem]", "SAT [b/orbit.oem]"]
    assert len(edges_s) == 2 * len(run(one)[0]) > 0
    assert "kept apart" in said


@pytest.mark.parametrize("second_from", [170, 180, 181])
def test_files_that_agree_where_they_meet_are_one(second_from, tmp_path):
    one = oem(tmp_path, "one.oem", AT_S[:181], object_id="SatId")
    other = oem(tmp_path, "other.oem", AT_S[second_from:], object_id="SatId")
    assert run(other, one)[1] == ["SAT"]


@pytest.mark.parametrize("order", [1, -1])
def test_the_later_issue_serves(order, tmp_path):
    old = oem(tmp_path, "old.oem", AT_S[30:], ahead_s=40, day=1)
    new = oem(tmp_path, "new.oem", day=2)
    edges_s, _, said = run(*[old, new][::order])
    assert edges_s == pytest.approx(run(new)[0], abs=0.002)
    assert "old.oem is not used" in said


@pytest.mark.parametrize("engine", ["fast", "skyfield"])
@pytest.mark.parametrize("seed", range(6))
def test_no_pass_is_made_or_split_at_a_seam(seed, engine, tmp_path):
    random = np.random.default_rng(seed)
    whole_s = run(oem(tmp_path, "whole.oem"))[0]
    lead_s = random.uniform(8, 30)
    # Just after a rise or a set, the satellite jumps back across it.
    seam_s = round(whole_s[1, seed % 2] - written.EPOCH_S + random.uniform(1, 5))
    days = (1, 2) if seed < 3 else (2, 1)
    early = oem(tmp_path, "early.oem", np.arange(seam_s % 60, seam_s + 1, 60), day=days[0])
    late = oem(tmp_path, "late.oem", np.arange(seam_s, AT_S[-1], 60), -lead_s, day=days[1])
    edges_s, _, said = run(early, late, engine=engine)
    assert edges_s == pytest.approx(whole_s, abs=1.5 * lead_s)
    jump_km = np.linalg.norm(np.diff(written.states([seam_s, seam_s - lead_s])[:, :3], axis=0))
    assert f"{jump_km:.1f} km" in said
