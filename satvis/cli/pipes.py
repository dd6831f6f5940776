"""A closed stream stops no work, and never gives the status of a failed check."""

import io
import os
import sys
from typing import Any


class _Forgiving(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def forgive_closed_streams() -> None:
    """Nobody is left to tell that stderr is closed, so what is written there is dropped."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8"))
    stream = sys.__stderr__
    if stream and stream is sys.stderr and not stream.isatty():
        raw = _Forgiving(stream.fileno(), "w", closefd=False)
        buffer = io.BufferedWriter(raw)
        sys.stderr = io.TextIOWrapper(buffer, stream.encoding, stream.errors, line_buffering=True)


def is_from_closed_pipe(stop: SystemExit) -> bool:
    """Typer exits with 1 when nobody reads its help."""
    return stop.code == 1 and isinstance(stop.__context__, BrokenPipeError)
