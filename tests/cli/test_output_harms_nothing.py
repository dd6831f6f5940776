"""A report replaces no input, removes only its own, and needs nobody to listen."""

import json
import os
import subprocess

import pytest
from matplotlib.figure import Figure
from support import SATVIS

import satvis
from satvis.reporting.data.folder import write_files
from satvis.reporting.data.report_folder import text_file_names, write_report_files
from satvis.reporting.pictures import canvas
from satvis.results.result import REPORT_RECORD

ORBIT = "--altitude 700 --inclination 98 --days 1"
SITES = "name,lat,lon\nHill,40,9\n"


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_never_replaced(link, tmp_path, cli, monkeypatch):
    monkeypatch.setattr("satvis.checks.runs.contacts", pytest.fail)
    target = source = tmp_path / "summary.csv"
    target.write_text(SITES)
    if link:
        link(target, source := tmp_path / "sites.csv")
    status, _, err = cli(f"passes {ORBIT} --stations", source, "--out", tmp_path)
    assert (status, target.read_text()) == (2, SITES) and "would replace the input" in err


def test_nor_by_the_library(save, tmp_path):
    sites = save(SITES, "network.csv")
    scenario = satvis.load_scenario(altitude_km=700, inclination_deg=98, stations_file=sites)
    with pytest.raises(satvis.InputError, match="would replace"):
        satvis.write_report(satvis.contacts(scenario), tmp_path)


def test_a_second_report_leaves_nothing_of_the_first(tmp_path, cli, blank_pictures):
    (tmp_path / "notes.csv").write_text("mine")
    scenario = satvis.load_scenario("iss")
    for command, more in (("passes", "--station 40,9"), ("coverage", "--grid 60")):
        assert cli(f"{command} {ORBIT} {more} --out", tmp_path).status == 0
        names = {path.name for path in tmp_path.iterdir()}
        pictures = {name for name in names if name.endswith((".png", ".svg", ".pdf"))}
        assert names - pictures == {
            *text_file_names(command, [scenario]),
            REPORT_RECORD,
            "notes.csv",
        }
        assert all(name[:-4] in (tmp_path / "report.md").read_text() for name in pictures)


def test_only_its_own_unchanged_files_are_removed(tmp_path):
    folder = tmp_path / "out"
    files = {"gone.csv": ["x"], "a/gone.md": b"x", "edited.csv": b"x", "read.csv": b"x"}
    write_report_files(folder, files)
    (folder / "edited.csv").write_text("y")
    (tmp_path / "outside.csv").write_text("x")
    record = json.loads((folder / REPORT_RECORD).read_text())
    (folder / REPORT_RECORD).write_text(json.dumps(record | {"../outside.csv": record["gone.csv"]}))
    write_report_files(folder, {"new.csv": b""}, [folder / "read.csv"])
    left = {path.name for path in tmp_path.rglob("*")}
    assert left == {"out", "outside.csv", REPORT_RECORD, "edited.csv", "read.csv", "new.csv"}


@pytest.mark.parametrize(
    ("command", "status"),
    [(f"coverage {ORBIT} --grid 60 --out d", 0), ("--help", 0), ("--version", 0), ("time -x", 2)],
)
def test_closed_pipes_change_no_status(command, status, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    closed = {"stdout": writing, "stderr": writing}
    done = subprocess.run([*SATVIS, *command.split()], cwd=tmp_path, check=False, **closed)
    os.close(writing)
    assert done.returncode == status
    assert (tmp_path / "d/report.html").exists() == ("--out" in command)


def drawn(name):
    figure = Figure()
    axes = figure.subplots()
    axes.set_yticks([0], [name])
    axes.set_title(f"over {name}")
    canvas.make_legible(figure)
    return axes.get_yticklabels()[0], axes.title


def test_a_name_takes_a_font_that_has_its_letters():
    # Matplotlib ships STIX, which has this letter. Its usual font does not.
    for text in drawn("\N{MATHEMATICAL BOLD FRAKTUR CAPITAL A}"):
        assert len(text.get_fontfamily()) == 2 and "U+" not in text.get_text()


def test_a_name_with_no_font_is_drawn_as_its_place(tmp_path, save, cli):
    name = "\U00030000"  # A rare Chinese character.
    if canvas.can_be_drawn(name):
        pytest.skip("this machine has a font for it")
    assert [text.get_text() for text in drawn(name)] == ["[U+30000]", "over [U+30000]"]
    sites = save(f"name,lat,lon\n{name},35.5,139.5\nHill,40,9\n")
    outcome = cli(f"passes {ORBIT} --stations", sites, "--out", tmp_path / "out")
    assert f"{name} as 35.5N 139.5E" in outcome.err
    assert any("35.5N 139.5E" in path.read_text() for path in tmp_path.glob("out/*.svg"))


@pytest.mark.parametrize("name", ["old.csv", "below/old.csv"])
def test_the_clean_up_follows_no_link(name, tmp_path):
    out = tmp_path / "out"
    write_report_files(out, {name: b"same"})
    linked = out / name.partition("/")[0]
    linked.rename(tmp_path / linked.name)
    linked.symlink_to(tmp_path / linked.name)
    write_report_files(out, {"new.csv": b"new"})
    assert linked.is_symlink() and (tmp_path / name).read_bytes() == b"same"


@pytest.mark.usefixtures("blank_pictures")
def test_a_best_design_that_was_an_input_goes_with_the_next_report(cli, tmp_path):
    assert cli("trade downlink --days 1 --vary altitude_km=700 --out", tmp_path).status == 0
    cli("passes --mission-days 1 --out", tmp_path, tmp_path / "best.toml")
    assert (tmp_path / "best.toml").exists()
    assert cli("trade downlink --days 1 --vary altitude_km=300 --out", tmp_path).status == 1
    assert not (tmp_path / "best.toml").exists()


@pytest.mark.usefixtures("blank_pictures")
def test_an_edited_report_is_kept_under_another_name(cli, tmp_path):
    command = "passes iss --days 1 --out"
    cli(command, tmp_path)
    assert "edited" not in cli(command, tmp_path).err.replace(str(tmp_path), "")
    (tmp_path / "report.md").write_text("my notes")
    assert "had been edited, so it is kept as" in " ".join(cli(command, tmp_path).err.split())
    cli(command, tmp_path)
    assert (tmp_path / "report.edited-1.md").read_text() == "my notes"
    assert (tmp_path / "report.md").read_text().startswith("# Contacts")


def test_a_staging_folder_goes_unless_its_run_is_alive(tmp_path):
    def while_writing():
        write_files(tmp_path, {"other": b""})
        yield "whole"

    dead = tmp_path / f".satvis-{16 * 'a'}"
    dead.mkdir()
    (dead / "0").write_text("half")
    write_files(tmp_path, {"own": while_writing()})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["other", "own"]
