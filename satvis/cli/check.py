"""`satvis check`."""

from pathlib import Path

import typer

from satvis.base.errors import InputError, located, quoted
from satvis.cli.job import Job
from satvis.cli.streams import say
from satvis.reporting.data.folder import require_writable, write_files
from satvis.reporting.data.report_folder import require_inputs_spared
from satvis.reporting.pages.junit import junit_xml
from satvis.studies.check import NOTHING_TO_CHECK, check_plans, find_plans


def run(job: Job, sources: list[str], junit: str | None) -> None:
    found = find_plans(sources)
    path = None if junit is None else Path(junit)
    if path:
        with located("--junit"):
            require_writable(path.parent)
            if not path.name or path.is_dir():
                raise InputError(f"{quoted(junit)} is a folder; allowed: the name of a file")
            require_inputs_spared(path.parent, [path.name], found.input_paths())
    job.require_safe("check", [], found.input_paths())
    with job.executor("Checking") as executor:
        result = check_plans(found, executor)
    if path:
        with located("--junit"):
            write_files(path.parent, {path.name: junit_xml(result)})
    job.publish(result)
    for error in result.errors:
        say(f"error: {error['message']}")
    if result.errors:
        raise typer.Exit(2)
    if not result.checks:
        raise InputError(NOTHING_TO_CHECK)
    if not result.passed:
        raise typer.Exit(1)
