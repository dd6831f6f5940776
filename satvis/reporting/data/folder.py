"""Writing files so that a failure leaves the earlier ones whole."""

import errno
import os
import re
import secrets
import shutil
import signal
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from satvis.base.constants import DAY_S
from satvis.base.errors import InputError

# By path within the folder: bytes, or text in parts.
Files = Mapping[str, bytes | Iterable[str]]
_STAGING = re.compile(r"\.satvis-[0-9a-f]{16}")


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
    with _explained(folder), _made_and_swept(folder):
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
            _remove_staging(staging)


def _remove_staging(staging: Path) -> None:
    # Earlier files that could not be put back must not be lost as well.
    if not any(staging.glob("*.earlier")):
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def _made_and_swept(folder: Path) -> Iterator[None]:
    """Remove the staging folders that killed runs have left.

    Each run holds a shared lock on the folder while it writes, so one that gets the lock alone
    knows that the others are dead. Where there are no locks, as on Windows, their age tells.
    """
    folder.mkdir(parents=True, exist_ok=True)
    left = [path for path in folder.glob(".satvis-*") if _STAGING.fullmatch(path.name)]
    dead = [path for path in left if time.time() - path.lstat().st_mtime > DAY_S]
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            handle = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, handle)
            with suppress(BlockingIOError):
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                dead = left
            fcntl.flock(handle, fcntl.LOCK_SH | fcntl.LOCK_NB)
        for path in dead:
            _remove_staging(path)
        yield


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
