"""What the commands that simulate have in common: loading, workers, a format and a report."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple, Self, TypeVar

import typer

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.checks.preparing import load
from satvis.cli import options
from satvis.cli.streams import emit_result, progress_bar, say, warn
from satvis.execution.parallel import Executor, open_executor
from satvis.reporting.tables.views import printed_blocks, stderr_lines
from satvis.results.result import Result
from satvis.values.orbit import orbit_label
from satvis.values.scenario import Scenario

Work = TypeVar("Work")


class Job(NamedTuple):
    output: str
    # None leaves their number to the executor.
    workers: int | None
    scheduler: str | None
    folder: Path | None

    @classmethod
    def of(
        cls, output: str, workers: str | None, scheduler: str | None = None, out: str | None = None
    ) -> Self:
        """Check the flags as they were typed."""
        return cls(
            output=options.output_format(output),
            workers=options.worker_count(workers, scheduler),
            scheduler=scheduler,
            folder=options.out_folder(out),
        )

    def load(
        self, source: str | None, inputs: Mapping[str, object], needs_stations: bool = True
    ) -> Scenario:
        scenario = load(source, options.given(inputs), options.flag_of)
        if needs_stations and not scenario.stations:
            raise InputError("no station is given: add --station (LAT,LON) or --stations (a file)")
        self.say_what_was_read(scenario)
        return scenario

    def load_each(self, source: str | None, inputs: Mapping[str, object]) -> list[Scenario]:
        """Give a scenario of its own to each altitude and inclination of the flags' lists."""
        lists, doubts = options.orbit_lists(inputs)
        orbits = [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]
        if len(orbits) == 1:
            return [self.load(source, {**inputs, **orbits[0]})]
        limits.require_at_most(
            len(orbits), limits.LISTED_ORBITS, "the number of orbits", "use fewer"
        )
        each: list[Scenario] = []
        for orbit in orbits:
            # The files are the same for all, so they are named once.
            job = self._replace(output="json") if each else self
            scenario = job.load(source, {**inputs, **orbit})
            name = orbit_label(scenario.satellites[0])
            name = f"{scenario.name}, {name}" if source else name
            settings = tuple((dict(scenario.settings) | {"name": name}).items())
            warnings = (*scenario.warnings, *([] if each else doubts))
            each.append(replace(scenario, name=name, settings=settings, warnings=warnings))
        return each

    def say_what_was_read(self, scenario: Scenario) -> None:
        if self.output == "table":
            for note in scenario.notes:
                say(f"read: {note}")

    def require_safe(
        self, command: str, scenarios: Sequence[Scenario], others: Sequence[Path] = ()
    ) -> None:
        """Refuse, before any work, a report that would replace an input."""
        if self.folder:
            from satvis import publish  # Loads matplotlib.

            with located("--out"):
                publish.require_safe(command, scenarios, self.folder, others)

    @contextmanager
    def executor(self, title: str, with_bar: bool = True) -> Iterator[Executor]:
        """Open the workers. `title` heads the progress bar."""
        with (
            progress_bar(title, with_bar) as progress,
            open_executor(self.workers, self.scheduler, progress) as executor,
        ):
            yield executor

    def run(self, title: str, function: Callable[[Work, Executor], Result], work: Work) -> None:
        with self.executor(title) as executor:
            result = function(work, executor)
        self.finish(result)

    def finish(self, result: Result, details: bool = False) -> None:
        """Write the report, print the result, and exit with status 1 if it did not pass."""
        self.publish(result, details)
        if not result.passed:
            raise typer.Exit(1)

    def publish(self, result: Result, details: bool = False) -> None:
        """Write any report, and print the result."""
        if self.folder:
            from satvis import publish  # Loads matplotlib.

            warn(publish.write_report(result, self.folder))
        self.show(result, details)
        if self.folder:
            page = "index.html" if len(result.scenarios()) > 1 else "report.html"
            say(f"Report: {self.folder / page}")

    def show(self, result: Result, details: bool = False) -> None:
        emit_result(self.output, result, printed_blocks(result, details))
        if self.output != "table":
            for line in stderr_lines(result):
                say(line)
