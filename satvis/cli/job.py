"""What the commands that simulate have in common: a format, workers, and perhaps a report."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Self

from satvis.cli import flags
from satvis.cli.streams import progress_bar, say
from satvis.execution.parallel import Executor, open_executor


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
        """From the flags as they were typed."""
        return cls(
            output=flags.output_format(output),
            workers=flags.worker_count(workers, scheduler),
            scheduler=scheduler,
            folder=flags.out_folder(out),
        )

    @contextmanager
    def executor(self, title: str, with_bar: bool = True) -> Iterator[Executor]:
        """`title` heads the progress bar."""
        with (
            progress_bar(title, with_bar) as progress,
            open_executor(self.workers, self.scheduler, progress) as executor,
        ):
            yield executor

    def say_report(self, page: str = "report.html") -> None:
        if self.folder:
            say(f"Report: {self.folder / page}")
