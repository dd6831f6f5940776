"""Results to stdout; warnings and progress to stderr."""

import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from satvis.base.errors import InputError
from satvis.base.wording import collapse_warnings, printable
from satvis.reporting.blocks.document import Block, Printed
from satvis.reporting.blocks.latex import latex_texts
from satvis.reporting.blocks.terminal import encodable, terminal_texts, wrapped
from satvis.reporting.data.serialize import csv_texts, json_texts
from satvis.reporting.tables.summary import unsaid
from satvis.results.result import Result

# The formats that are made from blocks.
FOR_PEOPLE = "table", "latex"
_NARROWEST = 40


def say(line: str) -> None:
    text = encodable(printable(line), sys.stderr.encoding)
    width = width_of(sys.stderr) if is_terminal(sys.stderr) else None
    sys.stderr.write(wrapped(text, width, later="  ") if width else text + "\n")


def is_terminal(stream: TextIO) -> bool:
    """On Windows, NUL claims to be a terminal, but it has no size."""
    try:
        return stream.isatty() and os.get_terminal_size(stream.fileno()) is not None
    except (OSError, ValueError):
        return False


def width_of(stream: TextIO) -> int | None:
    """Of a terminal, or what COLUMNS says. A pipe has none."""
    if os.environ.get("COLUMNS", "").isdecimal():
        return max(int(os.environ["COLUMNS"]), _NARROWEST)
    if not is_terminal(stream):
        return None
    return max(os.get_terminal_size(stream.fileno()).columns or 80, _NARROWEST)


def warn(warnings: Iterable[str]) -> None:
    for text in collapse_warnings(warnings):
        say(f"warning: {text}")


def emit(texts: Iterable[str], *, data: bool = False) -> None:
    """Write to stdout until it is closed. `data` bound for a file or pipe is always UTF-8."""
    encoding = "utf-8" if data and not is_terminal(sys.stdout) else sys.stdout.encoding
    for text in texts:
        try:
            sys.stdout.buffer.write(encodable(text, encoding).encode(encoding))
            sys.stdout.buffer.flush()
        except OSError as error:
            # Python flushes once more on the way out, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            # Windows reports a closed pipe as an invalid argument.
            closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
            if isinstance(error, BrokenPipeError) or closed_on_windows:
                return
            raise InputError(f"cannot write the output: {error.strerror}") from None


def emit_blocks(output: str, blocks: Iterable[Printed]) -> None:
    if output == "latex":
        emit(latex_texts(blocks), data=True)
    else:
        emit(terminal_texts(blocks, sys.stdout.encoding, width_of(sys.stdout)))


def emit_result(output: str, result: Result, blocks: Iterable[Block]) -> None:
    """Print a result's warnings, and then its data or the `blocks` that show it to people."""
    if output in FOR_PEOPLE:
        shown = list(blocks)
        # LaTeX goes into a file, where nobody reads it at once.
        warn(unsaid(result.warnings, shown) if output == "table" else result.warnings)
        emit_blocks(output, shown)
    else:
        warn(result.warnings)
        emit(json_texts(result) if output == "json" else csv_texts(result.csv_rows()), data=True)


@contextmanager
def progress_bar(title: str, wanted: bool = True) -> Iterator[Callable[[int, int], None] | None]:
    """A bar that leaves no trace, where stderr is a terminal."""
    if not (wanted and is_terminal(sys.stderr)):
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
