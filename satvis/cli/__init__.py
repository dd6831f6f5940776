"""The `satvis` command. Each command imports what it needs when it runs, to start quickly."""

import os
import signal
import sys

from satvis.base.errors import InputError
from satvis.cli.pipes import forgive_closed_streams, is_from_closed_pipe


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
