"""Writing files so that a failure leaves the earlier ones whole."""

import errno
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from satvis.base.errors import InputError

# By path within the folder: bytes, or text in parts.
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
        _new_folder(existing).rmdir()


def _new_folder(parent: Path) -> Path:
    """Not `tempfile`. On Windows that makes a folder for its owner alone, whose rights files keep
    when they leave it, and it tries name after name where it may not write.
    """
    path = parent / f".satvis-{secrets.token_hex(8)}"
    path.mkdir()
    return path


def write_files(folder: Path, files: Files) -> None:
    """Write everything beside its target first, and only then rename it all into place."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        staging = _new_folder(folder)
        try:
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
                _swap_in(staged)
        finally:
            # Earlier files that could not be put back must not be lost as well.
            if not any(staging.glob("*.earlier")):
                shutil.rmtree(staging, ignore_errors=True)


def _swap_in(staged: Mapping[Path, Path]) -> None:
    """Rename all, or undo what was done: Windows cannot rename a file that Excel holds open."""
    done: list[tuple[Path, Path]] = []
    for target, path in staged.items():
        moves = [(target, path.with_suffix(".earlier"))] if target.exists() else []
        try:
            for source, destination in (*moves, (path, target)):
                source.replace(destination)
                done.append((source, destination))
        except OSError as error:
            for source, destination in reversed(done):
                destination.replace(source)
            raise InputError(
                f"cannot replace {target}: {error.strerror}; close any program that has it open"
            ) from None
    for path in staged.values():
        path.with_suffix(".earlier").unlink(missing_ok=True)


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
