from itertools import product

import pytest
from samples import MASKS, SCENARIO, STATIONS, TLE
from support import EPOCH_S, tle

from satvis import InputError, load_scenario


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("altitude_km", "altitude", "altitude: unknown key. Did you mean 'altitude_km'"),
        (
            "latitude_deg",
            "lattitude_deg",
            "stations #1: lattitude_deg: unknown key. Did you mean 'latitude_deg'",
        ),
        ("tolerance = 5", "tolerance = 5\ndays = 3", "Top-level keys go above"),
        ("version = 1", "", "version is missing"),
        ("version = 1", "version = 2\nnew_key = 1", "version: 2 is not a version"),
        ("550", "nan", "altitude_km: nan is out of range"),
        ("550", "true", "altitude_km: True is not a number"),
        ("550", "", "not valid TOML.*line 2"),
        ("550", "9000", "inclination_deg: no orbit at 9000 km is sun-synchronous"),
        ("550", '550\nelements = "x"', "exclude each other"),
        ("550", "550\nend = 2026-01-01", "end: .* is not after the start"),
        ("550", '550\nrefraction = "yes"', "refraction: 'yes' has the wrong type"),
        ("tolerance = 5", "", "checks #1: tolerance: this key is required"),
    ],
)
def test_mistakes_name_the_file_and_the_key(old, new, message, save):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        load_scenario(save(SCENARIO.replace(old, new), "mine.toml"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tolerance = 5", 'tolerance = 5\nstation = "Tromso"', "Did you mean 'Tromsø'"),
        ("tolerance = 5", "tolerance = 5\nmin_elevation_deg = 7", "not a threshold"),
        ("longest_error_pct", "missed", "model: give one"),
    ],
)
def test_only_a_command_that_runs_a_check_refuses_it(old, new, message, save, cli):
    path = save(SCENARIO.replace(old, new), "mine.toml")
    status, _, err = cli("validate", path)
    assert status == 2 and "mine.toml: checks #1: " in err and message in err
    assert cli("passes --days 0.1", path).status == cli("estimate", path).status == 0


def test_repeated_flags_add_up(cli, save):
    sets = [save(tle(number, node=number), f"{number}.tle") for number in (1, 2, 3)]
    sites = [save(f"name,lat,lon\n{name},40,0", f"{name}.csv") for name in "ab"]
    rows = cli(
        "estimate --format json --min-elevation 0,5 --min-elevation 10",
        *("--elements", sets[0], "--elements", *sets[1:]),
        *("--stations", sites[0], "--stations", sites[1], save(SCENARIO, "scenario")),
    ).json["rows"]
    found = [(row["catalog_id"], row["station"], row["min_elevation_deg"]) for row in rows]
    assert found == list(product((1, 2, 3), "ab", (0, 5, 10)))
    assert len(cli("time --altitude 500 --altitude 600 --format json").json["rows"]) == 6


def test_a_flag_of_one_value_says_when_it_drops_another(cli):
    assert "--days is given 2 times" in cli("passes iss --days 9 --days 0.1").err


def test_keys_that_choose_nothing_leave_a_designed_orbit_alone():
    assert (
        load_scenario("iss", ignore_checksum=False, satellites=[]).satellites[0].altitude_km == 420
    )


def test_files_are_found_beside_the_scenario(save):
    for name, text in (("a.tle", TLE), ("b.csv", STATIONS["csv"]), ("c.aem", MASKS["stk"])):
        save(text, name)
    text = 'version = 1\nelements = "a.tle"\nstations_file = "b.csv"\nhorizon = "c.aem"\n'
    scenario = load_scenario(save(text, "mine.toml"))
    assert [source.name for source in scenario.sources] == ["mine.toml", "a.tle", "b.csv", "c.aem"]
    assert scenario.start_s == scenario.satellites[0].epoch_s
    assert all(station.horizon for station in scenario.stations)


def test_overrides_replace_their_rivals_in_the_file(save):
    scenario = load_scenario(
        "iridium", elements=save(TLE), stations=[(1, 2), (1, 2)], end="2026-02-02 12:00"
    )
    assert (scenario.satellites[0].catalog_id, scenario.days, scenario.description) == (
        90001,
        1,
        "",
    )
    assert [station.name for station in scenario.stations] == ["1N 2E", "1N 2E (2)"]
    assert scenario.min_elevation_deg == (0, 5, 15)


def test_a_designed_orbit_starts_on_a_fixed_date():
    assert load_scenario("iss").start_s == EPOCH_S


def test_a_horizon_in_the_file_fills_in_and_one_from_outside_overrides(save):
    for name, top_deg in (("own.csv", 3), ("shared.csv", 5), ("flag.csv", 7)):
        mask = save(f"az,el\n0,{top_deg}\n180,{top_deg}\n", name)
    path = save(
        'version = 1\naltitude_km = 500\ninclination_deg = 50\nhorizon = "shared.csv"\n'
        'stations = [{latitude_deg = 1, longitude_deg = 2, horizon = "own.csv"}, "3,4"]\n'
    )
    for keys, tops_deg in (({}, [3, 5]), ({"horizon": mask}, [7, 7])):
        stations = load_scenario(path, **keys).stations
        assert [station.horizon.elevation_deg[0] for station in stations] == tops_deg
