"""One way to run tasks: in this process, in local workers, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from satvis.base.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]

# Windows cannot wait on more processes than this at once.
_WINDOWS_WORKERS = 61


@dataclass(frozen=True)
class Executor:
    """Maps a function over tasks. Results keep the tasks' order wherever they ran."""

    submit: Callable[..., Any] | None = None
    # Tasks in flight. Bounded, so that a slow reader does not let results pile up.
    ahead: int = 0
    progress: Progress | None = None

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], total: int
    ) -> Iterator[Result]:
        for done, result in enumerate(self._results(function, tasks), start=1):
            if self.progress:
                self.progress(done, total)
            yield result

    def _results(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Iterator[Result]:
        if self.submit is None:
            yield from map(function, tasks)
            return
        pending: deque[Any] = deque()
        for task in tasks:
            pending.append(self.submit(function, task))
            if len(pending) > self.ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


SERIAL = Executor()


@contextmanager
def open_executor(
    workers: int = 1, scheduler: str | None = None, progress: Progress | None = None
) -> Iterator[Executor]:
    """An executor whose processes and connections end with the block."""
    with ExitStack() as stack:
        if scheduler is not None:
            from satvis.execution.cluster import open_cluster

            cluster = stack.enter_context(open_cluster(scheduler))
            yield Executor(cluster.submit, 8 * cluster.threads, progress)
        elif workers > 1:
            yield Executor(
                partial(_submit, stack.enter_context(_pool(workers))), 8 * workers, progress
            )
        else:
            yield Executor(progress=progress)


@contextmanager
def _pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    if sys.platform == "win32":
        workers = min(workers, _WINDOWS_WORKERS)
    others = set(multiprocessing.active_children())
    # Not fork: the progress bar runs a thread.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    except BrokenExecutor:
        raise InputError(
            "--workers: a worker process died; it may have run out of memory, so try fewer"
        ) from None
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _submit(pool: ProcessPoolExecutor, function: Callable[[Task], Result], task: Task) -> Any:
    """A worker starts on a submit and inherits the mask, so Ctrl-C cannot catch it loading."""
    if not hasattr(signal, "pthread_sigmask"):
        return pool.submit(function, task)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        return pool.submit(function, task)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end with the parent even when that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
