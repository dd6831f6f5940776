"""The `satvis` command. Each command imports what it needs when it runs, to start quickly."""

import io
import os
import signal
import sys
from typing import Any

from satvis.base.errors import InputError


def main() -> None:
    """Exit status: 0 done, 1 a check failed, 2 bad input, 130 interrupted."""
    # The matrices here are small: BLAS threads only fight the workers for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # As an exception, so that workers end and half-written files are removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    forgive_closed_streams()
    try:
        from satvis.cli.app import app

        app(prog_name="satvis")
    except SystemExit as stop:
        sys.exit(0 if is_from_closed_pipe(stop) else stop.code)
    except KeyboardInterrupt:
        sys.exit(130)
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("out of memory; use fewer satellites, stations or thresholds")
    except OSError as error:
        _fail(f"{error.filename or 'a temporary file'}: {error.strerror or error}")


def _fail(message: str) -> None:
    from satvis.cli.streams import say

    say(f"error: {message}")
    sys.exit(2)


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
