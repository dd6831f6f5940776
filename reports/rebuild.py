"""Rebuild this folder and the sample output in the docs. Run it with `make reports`."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import satvis
from satvis.checks.runs import validate
from satvis.comparison.picture_data import picture_data
from satvis.inputs.finding import ready_made
from satvis.inputs.settings import OPTIONS
from satvis.publish import report_of
from satvis.reporting.blocks.document import Header, Hyperlink, Report, Table
from satvis.reporting.blocks.markup import report_files
from satvis.reporting.data.folder import write_files
from satvis.reporting.pages.coverage_report import coverage_report
from satvis.reporting.pages.index_report import index_report
from satvis.reporting.pages.sweep_report import sweep_report
from satvis.reporting.pages.trade_report import trade_report
from satvis.reporting.pages.validation_report import validation_report
from satvis.results.sweep import Grid
from satvis.studies.sweep import sweep

HERE = Path(__file__).resolve().parent
PAGES = [HERE.parent / "README.md", *(HERE.parent / "docs").glob("*.md")]
# A console block in the docs: one command, then what it prints.
SAMPLE = re.compile(r"(?<=```console\n)\$ (satvis .*)\n((?:.*\n)*?)(?=```)")
SAVED = re.compile(r" as `([\w.]+)`.*?```\w+\n(.*?)```", re.DOTALL)
STORED = re.compile(r"(?m)^(satvis .*) > ([\w.]+)$")
KEYS = re.compile(r"(?<=<!-- keys -->\n)(?:\|.*\n)*")
CONTACTS = Hyperlink("The contacts of an Earth observer", "contacts")
COVERAGE = Hyperlink("Iridium's coverage", "coverage")
PLAN = Hyperlink("A plan and its checks", "plan")
LINK = Hyperlink("The link budget of a cubesat", "link")
TRADE = Hyperlink("The lowest orbit that gets the data down", "trade")
MAPS = {
    Hyperlink("Where the formula holds, from 400 to 20,000 km", "validity-map"): Grid(
        altitude_km=(400, 550, 780, 1200, 2000, 3500, 5500, 8000, 12000, 16000, 20000),
        inclination_deg=(0, 15, 30, 45, 60, 75, 90, 105, 120),
        latitude_deg=(5, 45, 78),
        min_elevation_deg=(5,),
    ),
    # The apogee starts over the station's latitude, which makes the longest passes.
    Hyperlink("How much of an ellipse it can bear", "eccentricity-map"): Grid(
        altitude_km=(400, 600, 780, 1200, 2000, 3500, 8000),
        inclination_deg=(90,),
        eccentricity=(0, 0.002, 0.004, 0.006, 0.008, 0.01, 0.0125, 0.015, 0.02, 0.03, 0.04),
        perigee_deg=225,
        latitude_deg=(45,),
        min_elevation_deg=(5,),
    ),
}


def shipped_reports() -> dict[str, Report]:
    """Each report, by its path here without the ending."""
    validations = [validate(satvis.load_scenario(path)) for path in ready_made().values()]
    reports = {
        f"{v.scenario.name}/report": validation_report(v, picture_data(v)) for v in validations
    }
    reports |= {f"{link.folder}/report": sweep_report(sweep(grid)) for link, grid in MAPS.items()}
    rates = {"data_rate_mbit_s": 560, "generation_rate_mbit_s": 50}
    polar = satvis.contacts(satvis.load_scenario("sentinel-2", **rates))
    reports[f"{CONTACTS.folder}/report"] = report_of(polar, HERE)[0]
    iridium = satvis.coverage(satvis.load_scenario("iridium-constellation"))
    reports[f"{COVERAGE.folder}/report"] = coverage_report(iridium)
    lowest = satvis.trade("downlink", {"altitude_km": "450:700:25"})
    reports[f"{TRADE.folder}/report"] = trade_report(lowest)
    radio = satvis.load_scenario("cubesat-radio", min_elevation_deg=[5, 10, 20])
    reports[f"{LINK.folder}/report"] = report_of(satvis.link(radio), HERE)[0]
    reports[f"{PLAN.folder}/report"] = report_of(satvis.contacts("downlink"), HERE)[0]
    reports["index"] = index = index_report(validations)
    others = PLAN, LINK, CONTACTS, COVERAGE, TRADE, *MAPS
    index.blocks.append(Table((Header("other reports"),), [[link] for link in others]))
    return reports


def output_of(command: str, folder: Path) -> str:
    words = [sys.executable, "-X", "utf8", "-m", *shlex.split(command)]
    options = {"env": os.environ | {"COLUMNS": "88"}, "cwd": folder, "check": False}
    done = subprocess.run(words, encoding="utf-8", capture_output=True, **options)
    # A sample may show a check that fails.
    if done.returncode > 1 or not done.stdout:
        raise RuntimeError(done.stderr)
    return done.stdout


def save_samples(page: str, folder: Path) -> None:
    """The files that a page tells its reader to save."""
    for name, text in SAVED.findall(page):
        (folder / name).write_text(text, "utf-8")
    for command, name in STORED.findall(page):
        (folder / name).write_text(output_of(command, folder), "utf-8")


def with_fresh_samples(page: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        save_samples(page, Path(folder))
        return SAMPLE.sub(lambda match: f"$ {match[1]}\n{output_of(match[1], Path(folder))}", page)


def key_table() -> str:
    lines = ["| key | value | flag |", "| --- | --- | --- |"]
    for key, option in OPTIONS.items():
        name = key
        if option.value.allowed.startswith("a table"):
            name = f"[[{key}]]" if "for each" in option.value.allowed else f"[{key}]"
        flag = f"`{option.flag}`" if option.flag else ""
        lines.append(f"| `{name}` | {option.value.allowed} | {flag} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    files = {
        str(Path(path).parent / name): content
        for path, report in shipped_reports().items()
        for name, content in report_files(report, Path(path).name).items()
        if not name.endswith((".html", ".svg", ".pdf"))
    }
    write_files(HERE, files)
    for page in PAGES:
        page.write_text(KEYS.sub(key_table(), with_fresh_samples(page.read_text("utf-8"))), "utf-8")


if __name__ == "__main__":
    main()
