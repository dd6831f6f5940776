"""Writing files so that a failure leaves the earlier ones whole."""

import errno
import os
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from satvis.errors import InputError

# By path within the folder: bytes, or pieces of text.
Files = Mapping[str, bytes | Iterable[str]]


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot write to {path}: {error.strerror}; allowed: a writable folder with free space"
        ) from None


def require_writable(folder: Path) -> None:
    """Fail before the work is done, not after. Creates nothing."""
    with _explained(folder):
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=existing).close()


def write_files(folder: Path, files: Files) -> None:
    """Write everything beside its target first, and only then rename it all into place."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".satvis-", dir=folder) as staging:
            staged = {folder / name: Path(staging, str(k)) for k, name in enumerate(files)}
            for path, content in zip(staged.values(), files.values(), strict=True):
                with path.open("wb") as file:
                    file.writelines(
                        [content] if isinstance(content, bytes) else map(str.encode, content)
                    )
            for target in staged:
                with _explained(target):
                    _make_way(target)
            with _uninterrupted():
                for target, path in staged.items():
                    path.replace(target)


def _make_way(target: Path) -> None:
    """Meet now whatever would stop the renames halfway."""
    target.parent.mkdir(exist_ok=True)
    if target.exists() and not target.is_file():
        raise OSError(errno.EEXIST, "something other than a file has that name")
    if not os.access(target.parent, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back until the block ends."""
    held: list[int] = []
    on_main = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, lambda caught, _: held.append(caught))
        for number in ((signal.SIGINT, signal.SIGTERM) if on_main else ())
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if held:
        signal.raise_signal(held[0])
