"""`satvis passes` and `satvis track`, whose rows are printed while more are being found."""

import sys
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeVar

from satvis.cli.job import Job
from satvis.cli.streams import FOR_PEOPLE, emit, emit_blocks, warn, width_of
from satvis.contact.schedule import search_schedule
from satvis.contact.search import search_passes
from satvis.contact.tracks import track
from satvis.inputs.settings import OPTIONS
from satvis.reporting.blocks.document import Printed
from satvis.reporting.blocks.latex import TEXT_WIDTH
from satvis.reporting.data.pass_list import passes_text, samples_text, schedule_text
from satvis.reporting.tables.pass_table import pass_blocks, sample_blocks, schedule_blocks
from satvis.values.link import CHANCE_RULES, DATA_RULES, FILTER_RULES, VIEW_RULES
from satvis.values.quantities import not_run
from satvis.values.scenario import Scenario

Rows = TypeVar("Rows")

_HONOURED = *VIEW_RULES, *FILTER_RULES, *CHANCE_RULES, *DATA_RULES
_SUMMARY_KEYS = "data_rate_mbit_s", "rate_table", "generation_rate_mbit_s", "keep_stations"


def list_passes(job: Job, scenario: Scenario, inputs: Mapping[str, object]) -> None:
    # A bar would be torn up by rows streaming to the same terminal.
    with job.executor("Finding passes", with_bar=not sys.stdout.isatty()) as executor:
        warnings, blocks, _ = search_passes(scenario, executor)
        warnings += not_run(scenario.checks)
        for key in (key for key in _SUMMARY_KEYS if inputs[key]):
            warnings.append(f"{OPTIONS[key].flag} shows only with --summary or --out")
        if words := scenario.link.unheeded(_HONOURED):
            warnings.append(f"these are all the passes in view; --schedule follows {words} too")
        width = TEXT_WIDTH if job.output == "latex" else width_of(sys.stdout)
        _print(job, scenario, blocks, warnings, partial(pass_blocks, width=width), passes_text)


def list_schedule(job: Job, scenario: Scenario) -> None:
    with job.executor("Scheduling", with_bar=not sys.stdout.isatty()) as executor:
        warnings, blocks = search_schedule(scenario, executor)
        warnings += not_run(scenario.checks)
        _print(job, scenario, blocks, warnings, schedule_blocks, schedule_text)


def list_samples(job: Job, scenario: Scenario) -> None:
    with job.executor("Tracking", with_bar=not sys.stdout.isatty()) as executor:
        warnings, blocks = track(scenario, executor)
        warnings += not_run(scenario.checks)
        _print(job, scenario, blocks, warnings, sample_blocks, samples_text)


def _print(
    job: Job,
    scenario: Scenario,
    rows: Rows,
    warnings: list[str],
    for_people: Callable[[Scenario, Rows], Iterable[Printed]],
    as_data: Callable[[Scenario, Rows, list[str] | None], Iterable[str]],
) -> None:
    warn(warnings)
    if job.output in FOR_PEOPLE:
        emit_blocks(job.output, for_people(scenario, rows))
    else:
        json_warnings = warnings if job.output == "json" else None
        emit(as_data(scenario, rows, json_warnings), data=True)
