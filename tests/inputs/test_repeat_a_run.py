"""The scenario that a report embeds loads as the run's own."""

from dataclasses import replace
from hashlib import sha256

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import tle

from satvis import load_scenario
from satvis.base.toml_text import toml_text

NAMES = st.text(min_size=1, max_size=8).filter(lambda name: name.isprintable() and name.strip())
MASKS = st.sampled_from(["north/mask.csv", "south/mask.csv", "ridge.csv"])
PLACE = {"latitude_deg": st.floats(-90, 90), "longitude_deg": st.floats(-180, 360)}
OWN = {"name": NAMES, "horizon": MASKS, "min_elevation_deg": st.floats(0, 20)}
DESIGNED = st.fixed_dictionaries(
    {"altitude_km": st.floats(200, 5000), "inclination_deg": st.just("sso") | st.floats(0, 180)},
    optional={
        "node_deg": st.floats(-360, 360),
        "epoch": st.just("2026-03-01T01:02:03.456789"),
        "walker": st.just("4/2/1"),
    },
)
STATED = st.sampled_from(
    [
        {"repeat": "143/10", "inclination_deg": "sso", "ltdn": "10:30"},
        {"semi_major_axis_km": 8000, "inclination_deg": 90, "walker": "4/2/1", "star": True},
        {
            "perigee_altitude_km": 300,
            "apogee_altitude_km": 900,
            "inclination_deg": 9,
            "ltan": "1:00",
        },
        {"altitude_km": 900, "eccentricity": 0.01, "inclination_deg": 9, "node_longitude_deg": 0},
    ]
)
DESIGNED |= STATED | st.fixed_dictionaries({"orbits": st.lists(STATED, min_size=1, max_size=2)})
REAL = st.fixed_dictionaries(
    {"elements": st.sampled_from(["north/sets.tle", ["north/sets.tle", "south/sets.tle"]])},
    optional={"satellites": st.just([1])},
)
COMMON = st.fixed_dictionaries(
    {},
    optional={
        "name": NAMES,
        "horizon": MASKS,
        "refraction": st.booleans(),
        "min_elevation_deg": st.just("0:1:0.1"),
        "start": st.just("2026-01-02T00:00:00.0004"),
        "days": st.floats(0.01, 9),
        "formulas": st.just("mean_s = 0.8 * overhead_s"),
        "world": st.just("j2"),
        "timezone": st.just("europe/oslo"),
        "latitude_deg": st.just("-10:20N"),
        "fold": st.just(2),
        "min_duration_s": st.just(0),
        "checks": st.just([{"quantity": "worst_day_s", "at_least": 5}]),
        "tolerance_pct": st.floats(0, 9),
    },
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("inputs")
    for k, name in enumerate(("north", "south"), start=1):
        (path / name).mkdir()
        (path / name / "mask.csv").write_text(f"0 {k}\n180 {k}")
        (path / name / "sets.tle").write_text(tle(k) + tle(k, "26003.12345678"))
    (path / "ridge.csv").write_text("0 9\n180 9")
    return path


@given(
    DESIGNED | REAL,
    st.lists(st.fixed_dictionaries(PLACE, optional=OWN), min_size=1, max_size=3),
    COMMON,
    COMMON,
)
def test_the_embedded_scenario_repeats_any_run(folder, orbit, stations, in_file, overrides):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        keys = {"version": 1, **orbit, **in_file, "stations": stations}
        keys["formulas"] = [{"name": "own", "quantity": "longest_s", "expression": "=PI()"}]
        (folder / "first.toml").write_text(toml_text(keys), "utf-8")
        first = load_scenario("first.toml", **overrides)
        # Each input goes beside the saved scenario, under the name that the report gives it.
        saved = folder / "saved"
        for source in first.sources[1:]:
            same = [p for p in folder.glob("*/*") if p.parent != saved] + [folder / "ridge.csv"]
            content = next(
                p.read_bytes()
                for p in same
                if p.is_file() and sha256(p.read_bytes()).hexdigest() == source.sha256
            )
            (saved / source.name).parent.mkdir(parents=True, exist_ok=True)
            (saved / source.name).write_bytes(content)
        saved.mkdir(exist_ok=True)
        (saved / "again.toml").write_text(toml_text(dict(first.settings)), "utf-8")
        again = load_scenario(saved / "again.toml")
    unread = {"sources": (), "warnings": (), "notes": ()}
    checks = [[replace(check, where="") for check in run.checks] for run in (again, first)]
    assert checks[0] == checks[1]
    assert replace(again, checks=(), **unread) == replace(first, checks=(), **unread)
