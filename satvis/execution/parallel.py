"""One way to run tasks: in this process, in local workers, or on a Dask cluster."""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from satvis.base.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]

# Windows cannot wait on more processes than this at once.
_WINDOWS_WORKERS = 61
_AHEAD_A_WORKER = 8
# Past this many, gathering the results takes as long as finding them.
_MOST_UNASKED_WORKERS = 8
# Workers take about a second to start, so two gain nothing on less work than this.
_WORTH_SHARING_S = 4.0
# A first task pays for caches, so the pace is judged only after this much work.
_TRIAL_S = 0.3
# In a Linux container: the time that it may run in each period, or "max", and that period.
_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def usable_cores() -> int:
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    with suppress(OSError, ValueError):
        quota, period = map(int, _QUOTA.read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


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
        for done, result in enumerate(self._results(function, tasks, total), start=1):
            if self.progress:
                self.progress(done, total)
            yield result

    def _results(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], total: int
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


@dataclass(frozen=True)
class _OnDemand(Executor):
    """Works in this process, until the tasks that are left would be worth starting workers for."""

    # Gives the same workers each time that it is called.
    start: Callable[[], Executor] = lambda: SERIAL

    def _results(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], total: int
    ) -> Iterator[Result]:
        remaining = iter(tasks)
        spent_s = 0.0
        for done, task in enumerate(remaining, start=1):
            began_s = time.perf_counter()
            result = function(task)
            spent_s += time.perf_counter() - began_s
            yield result
            left = total - done
            if left > 1 and spent_s > _TRIAL_S and spent_s / done * left > _WORTH_SHARING_S:
                yield from self.start()._results(function, remaining, left)
                return


@contextmanager
def open_executor(
    workers: int | None = 1, scheduler: str | None = None, progress: Progress | None = None
) -> Iterator[Executor]:
    """An executor whose processes and connections end with the block.

    With None for `workers`, it takes the cores that it may use, once there is work enough for them.
    """
    with ExitStack() as stack:

        @cache
        def local(count: int) -> Executor:
            if count == 1:
                return Executor(progress=progress)
            pool = stack.enter_context(_pool(count))
            return Executor(partial(_submit, pool), _AHEAD_A_WORKER * count, progress)

        def all_cores() -> Executor:
            try:
                return local(min(usable_cores(), _MOST_UNASKED_WORKERS))
            except (OSError, NotImplementedError):  # Some sandboxes allow no pool of processes.
                return SERIAL

        if scheduler is not None:
            from satvis.execution.cluster import open_cluster

            cluster = stack.enter_context(open_cluster(scheduler))
            yield Executor(cluster.submit, _AHEAD_A_WORKER * cluster.threads, progress)
        elif workers is None:
            yield _OnDemand(progress=progress, start=all_cores)
        else:
            yield local(workers)


@contextmanager
def _pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    if sys.platform == "win32":
        workers = min(workers, _WINDOWS_WORKERS)
    others = set(multiprocessing.active_children())
    # Not fork: the progress bar runs a thread.
    context = multiprocessing.get_context("spawn")
    started = context.RawValue("b", False)
    pool = ProcessPoolExecutor(workers, context, _start_worker, (started,))
    try:
        yield pool
    except BrokenExecutor:
        if not started.value:
            raise InputError(
                "workers: no worker process could start. Each one imports your script again, so "
                'put the script\'s work under `if __name__ == "__main__":`, or use one worker'
            ) from None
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


def _start_worker(started: Any) -> None:
    """Leave Ctrl-C to the parent, and end with the parent even when that is killed."""
    started.value = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
