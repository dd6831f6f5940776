"""Odd names, limits, and failures halfway."""

import csv
import io
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from markdown_it import MarkdownIt
from markupsafe import escape
from support import SATVIS, tle

from satvis.reporting.data.folder import write_files

NAMES = [
    "<script>x</script>",
    "=1+1",
    "a|b",
    "$\\frac$",
    "[red]",
    "../../x",
    "_a_ *b* `c`",
    'q"u,o',
    "東京",
]
FAST = "--engine fast --days 1 --min-elevation 0"


@pytest.fixture
def odd_stations(save):
    text = io.StringIO()
    csv.writer(text).writerows(
        [("name", "lat", "lon"), *((n, -30, 9 * k) for k, n in enumerate(NAMES))]
    )
    return save(text.getvalue(), "stations.csv")


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def run_limited(arguments, limit, size):
    return subprocess.run(
        [*SATVIS, *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(limit, (size, size)),
        timeout=60,
    )


@pytest.mark.parametrize("command", ["validate", "passes"])
def test_names_stay_text_in_reports(command, cli, odd_stations, save, tmp_path):
    satellite, out = save("$\\frac$ <script>\n" + tle()), tmp_path / "out"
    outcome = cli(
        f"{command} {FAST} --stations", odd_stations, "--elements", satellite, "--out", out
    )
    html = (out / "report.html").read_text("utf-8")
    rendered = (
        MarkdownIt("commonmark").enable("table").render((out / "report.md").read_text("utf-8"))
    )
    assert "<script" not in html + rendered
    for name in NAMES:
        assert name in outcome.out and f">{escape(name)}<" in html
        assert f">{escape(name)}<".replace("&#34;", "&quot;") in rendered


def test_names_stay_text_in_csv_and_numbers_stay_numbers(cli, odd_stations):
    for command in ("passes", "passes --summary", "estimate"):
        out = cli(
            f"{command} iss --days 1 --min-elevation -2 --format csv --stations", odd_stations
        ).out
        rows = list(csv.DictReader(io.StringIO(out)))
        assert {row["station"] for row in rows} == {"'=1+1" if n == "=1+1" else n for n in NAMES}
        assert {float(row["min_elevation_deg"]) for row in rows} == {-2}


def test_control_characters_never_reach_the_terminal(cli, save):
    outcome = cli("passes --station 0,0 --days 20 --elements", save("a\x1b[2Jb\n" + tle()))
    assert "a\ufffd[2Jb" in outcome.out and "\x1b" not in outcome.out + outcome.err


def test_scenario_names_cannot_leave_the_folder(cli, save, tmp_path, blank_pictures):
    text = (
        'version = 1\nname = "../../x"\naltitude_km = 500\ninclination_deg = 0\nstations = "80,0"'
    )
    path, out = save(text), tmp_path / "a" / "b" / "out"
    assert cli(f"validate {FAST}", path, path, "--out", out).status == 0
    assert sorted(p.name for p in out.iterdir() if p.is_dir()) == ["x", "x-2"]
    assert all(out in (tmp_path / p).parents for p in contents(tmp_path) if p.name != path.name)


@pytest.mark.parametrize(
    "arguments",
    [
        "time --altitude 1:1000000:0.001",
        "passes iss --days 1e9",
        "passes iss --walker 999999999/1/0",
        "passes iss --walker 20000/20/1 --days 10000",
        "validate iss --walker 2000/20/1 --days 3000",
        "sweep --altitude 200:1100:1 --inclination 0:180:1 --latitude 0:90:1",
        "passes --station 0,0 --elements /dev/zero",
    ],
)
def test_limits_hold_under_a_memory_cap(arguments):
    done = run_limited(arguments.split(), resource.RLIMIT_AS, 600 << 20)
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert "limit" in done.stderr or "out of range" in done.stderr


@pytest.mark.slow
def test_a_full_disk_leaves_the_earlier_report_whole(cli, tmp_path, blank_pictures):
    (tmp_path / "notes.txt").write_text("mine")
    assert cli(f"validate iss {FAST} --out", tmp_path).status == 0
    before = contents(tmp_path)
    # The figures fit under this cap, and the page does not.
    done = run_limited(
        f"validate sso {FAST} --out {tmp_path}".split(), resource.RLIMIT_FSIZE, 100_000
    )
    assert done.returncode == 2 and "cannot write" in done.stderr
    assert contents(tmp_path) == before and before[Path("notes.txt")] == b"mine"


def test_ctrl_c_while_writing_changes_nothing(tmp_path):
    def interrupted():
        yield "new"
        raise KeyboardInterrupt

    write_files(tmp_path, {"a": b"old", "b": b"old"})
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, {"a": b"new", "b": interrupted()})
    assert contents(tmp_path) == {Path("a"): b"old", Path("b"): b"old"}


def test_ctrl_c_while_renaming_waits_for_the_last_file(tmp_path, monkeypatch):
    rename = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda *both: (signal.raise_signal(signal.SIGINT), rename(*both))
    )
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, {"a": b"new", "b": b"new"})
    signal.signal(signal.SIGINT, before)
    assert contents(tmp_path) == {Path("a"): b"new", Path("b"): b"new"}


def test_unwritable_places(cli, save, tmp_path, blank_pictures):
    assert "--out: cannot write" in cli("validate iss --out", save("a file") / "below").err
    (tmp_path / "out" / "result.json").mkdir(parents=True)
    assert cli(f"validate iss {FAST} --out", tmp_path / "out").status == 2
    assert not contents(tmp_path / "out")


def test_a_closed_pipe_is_quiet():
    command = [*SATVIS, "passes", "walker", "--days", "300", "--format", "csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_stdout_is_an_error():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [*SATVIS, "scenarios"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 2 and done.stderr.count("\n") == 1


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_that_is_not_utf_8(encoding, odd_stations):
    command = [*SATVIS, "validate", "iss", *FAST.split(), "--stations", odd_stations]
    out = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": encoding}).decode(
        encoding
    )
    assert "theta" in out and "\\u6771" in out
