"""A Dask cluster. Whatever goes wrong with it ends in one message, and soon."""

import asyncio
import logging
import pickle
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from satvis.base.errors import InputError, quoted

_TIMEOUT_S = 10.0
_POLL_S = 2.0


def _portable_functions() -> tuple[Callable[[], str], Callable[[str, bytes], Any]]:
    """Nested, so that they are sent as code: the other end may have any satvis, or none."""

    def versions() -> str:
        from importlib import import_module

        found = []
        for name in ("satvis", "skyfield", "sgp4"):
            try:
                found.append(f"{name} {getattr(import_module(name), '__version__', '')}".strip())
            except ImportError:
                found.append(f"no {name}")
        return ", ".join(found)

    def run(wanted: str, work: bytes) -> Any:
        # A worker may have joined since the versions were compared.
        if versions() != wanted:
            raise ImportError(f"a worker has {versions()}")
        function, task = pickle.loads(work)
        return function(task)

    return versions, run


class Cluster:
    def __init__(self, client: Any, where: str) -> None:
        self._client = client
        self._where = where
        versions, self._run = _portable_functions()
        self._versions = versions()
        self._require_same_python()
        with self._explained():
            # An adaptive cluster starts a worker only for work, and keeps it while this is held.
            self._first_task = client.submit(int, pure=False)
        self.threads = self._wait_for_workers(3 * _TIMEOUT_S)
        self._require_same_python()
        with self._explained():
            found = {"its scheduler": self._ask(client.run_on_scheduler, versions)}
            found |= {f"worker {k}": v for k, v in self._ask(client.run, versions).items()}
        for who, theirs in found.items():
            if theirs != self._versions:
                raise self._other_version(f"{who} has {theirs}")

    def submit(self, function: Callable[[Any], Any], task: Any) -> "_Pending":
        work = pickle.dumps((function, task))
        with self._explained():
            return _Pending(self, self._client.submit(self._run, self._versions, work, pure=False))

    def result(self, future: Any) -> Any:
        with self._explained():
            # Awaited on the client's own loop, which leaves this thread free to keep watch.
            async def fetch() -> Any:
                return await future

            fetched = asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)
            while not wait([fetched], _POLL_S).done:
                self._wait_for_workers(2 * _TIMEOUT_S)
            return fetched.result()

    def _require_same_python(self) -> None:
        """By a call that sends no code, as code from another Python can crash the scheduler."""
        with self._explained():
            found = self._ask(self._client.get_versions)
        machines = {"its scheduler": found["scheduler"]}
        machines |= {
            f"worker {address}": versions for address, versions in found["workers"].items()
        }
        ours = f"{sys.version_info.major}.{sys.version_info.minor}"
        for who, versions in machines.items():
            theirs = ".".join(str(versions.get("packages", {}).get("python", ours)).split(".")[:2])
            if theirs != ours:
                raise InputError(
                    f"{self._where}: {who} has Python {theirs}; allowed: this machine's, {ours}"
                )

    def _ask(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """A call of the client that cannot wait for ever."""

        async def call() -> Any:
            return await function(*arguments)

        return self._client.sync(call, callback_timeout=_TIMEOUT_S)

    def _wait_for_workers(self, patience_s: float) -> int:
        deadline_s = time.monotonic() + patience_s
        while True:
            with self._explained():
                threads: int = sum(self._ask(self._client.nthreads).values())
            if threads:
                return threads
            if time.monotonic() > deadline_s:
                raise InputError(f"{self._where} has no workers; start one with `dask worker`")
            time.sleep(_POLL_S / 10)

    def _other_version(self, finding: str) -> InputError:
        return InputError(
            f"{self._where}: {finding}; allowed: the versions of this machine, {self._versions}"
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except InputError:
            raise
        except ImportError as error:
            raise self._other_version(str(error)) from None
        except KilledWorker:
            raise InputError(
                f"{self._where}: a task killed every worker that tried it; give them more memory"
            ) from None
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise InputError(
                f"{self._where} stopped answering before the work was done; check that the "
                "scheduler is still up"
            ) from None


@dataclass(frozen=True)
class _Pending:
    cluster: Cluster
    future: Any

    def result(self) -> Any:
        return self.cluster.result(self.future)


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: run pip install '.[dask]' in a clone of satvis"
        ) from None
    where = f"--scheduler: {quoted(address)}"
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")  # They are compared below.
            client = Client(address, timeout=_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"{where} is not a running Dask scheduler ({error}); allowed: tcp://HOST:PORT"
        ) from None
    try:
        yield Cluster(client, where)
    finally:
        with suppress(Exception):  # The scheduler may be gone.
            client.close(timeout=_POLL_S)
