"""Workers and Dask give the serial output. Every socket here is on 127.0.0.1."""

import json
import os
import pty
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest
from distributed import Client
from distributed import LocalCluster as ManagedCluster
from support import SATVIS

from satvis import InputError
from satvis.execution import parallel

IMPATIENT = "import satvis.cli, satvis.execution.cluster as c; c._TIMEOUT_S = 3; satvis.cli.main()"

PASSES = "passes walker --walker 240/6/1 --min-elevation 0:30:10 --days 90 --format csv"
SWEEP = "sweep --altitude 500,9000 --inclination 30,98 --latitude 0,60 --days 2 --format json"
LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def start(command, *more, **options):
    return subprocess.Popen([*SATVIS, *command.split(), *more], stdout=subprocess.PIPE, **options)


class LocalCluster:
    """Real Dask processes. Each may be given a stand-in for the satvis package."""

    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder

    def start(self, workers, satvis=None):
        contact = self._folder / "scheduler.json"
        self.scheduler = self._launch(
            "dask_scheduler", satvis, "--port", "0", "--scheduler-file", contact
        )
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]
        self.workers = []
        for _ in range(workers):
            self.add_worker()
        return self.address

    def add_worker(self, satvis=None):
        self.workers.append(
            self._launch("dask_worker", satvis, self.address, "--no-nanny", "--nthreads", "1")
        )
        with Client(self.address) as client:
            client.wait_for_workers(len(self.workers), timeout=60)

    def _launch(self, module, satvis, *arguments):
        folder = Path(tempfile.mkdtemp(dir=self._folder))
        if satvis is not None:
            (folder / "satvis.py").write_text(satvis)
        command = [sys.executable, "-m", f"distributed.cli.{module}", *LOCAL, *arguments]
        process = self._stack.enter_context(
            subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
        )
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield LocalCluster(stack, tmp_path)


@pytest.mark.parametrize(
    "command",
    [
        "passes walker --days 20 --format csv",
        SWEEP,
        "estimate gps --min-elevation 0:60:1 --format csv",
    ],
)
@pytest.mark.slow
def test_workers_give_the_serial_output(command, cli):
    serial = cli(command)
    assert serial.status == 0 and len(serial.out.splitlines()) > 8
    assert cli(f"{command} --workers 2") == serial


def test_dask_gives_the_serial_output_when_a_worker_is_killed(cluster, cli):
    address = cluster.start(workers=2)
    for command in (
        SWEEP,
        "validate walker --format json",
        "coverage walker --grid 15 --format json",
        "trade downlink --vary altitude_km=500,700 --days 2 --format json",
        "passes fleet --antennas 1 --schedule --format json",
        "compare iss sso --format json",
    ):
        assert cli(f"{command} --scheduler {address}").json == cli(command).json
    command = "passes walker --days 400 --format csv"
    with start(command, "--scheduler", address) as process:
        # The full pipe holds the run near its start, with tasks and results on both workers.
        head = process.stdout.read(1000)
        cluster.workers[0].kill()
        out = head + process.stdout.read()
    assert process.returncode == 0
    assert out.decode() == cli(command).out


def test_another_version_is_refused_before_any_work_and_when_it_joins_later(cluster, cli):
    with parallel.open_executor(scheduler=cluster.start(workers=1)) as executor:
        cluster.add_worker('__version__ = "0.1.0"')
        cluster.workers[0].kill()
        with pytest.raises(InputError, match=r"a worker has satvis 0\.1\.0"):
            list(executor.map(abs, [-1], 1))
    status, out, err = cli(f"passes iss --format csv --scheduler {cluster.address}")
    assert (status, out, err.count("\n")) == (2, "", 1) and "has satvis 0.1.0" in err


@pytest.fixture
def managed():
    """In this process, and with no worker."""
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with ManagedCluster(n_workers=0, processes=False, threads_per_worker=1, **local) as started:
        yield started


def test_an_adaptive_cluster_is_given_work_to_start_on(managed, cli):
    managed.adapt(minimum=0, maximum=1, interval="100ms")
    assert cli(f"{SWEEP} --scheduler {managed.scheduler_address}").json == cli(SWEEP).json


def test_another_python_is_refused_before_any_code_is_sent(managed, cli):
    received = []
    scheduler = managed.scheduler
    scheduler.handlers["versions"] = lambda **_: {"packages": {"python": "3.8.1.final.0"}}
    scheduler.handlers["run_function"] = lambda **_: received.append("code")
    scheduler.stream_handlers["update-graph"] = lambda **_: received.append("task")
    status, out, err = cli(f"{SWEEP} --scheduler {managed.scheduler_address}")
    assert (status, out, received) == (2, "", []) and "scheduler has Python 3.8;" in err


def test_a_scheduler_without_satvis(cluster, cli):
    status, out, err = cli(f"{SWEEP} --scheduler {cluster.start(1, 'raise ImportError')}")
    assert (status, out, err.count("\n")) == (2, "", 1) and "scheduler has no satvis" in err


@pytest.mark.parametrize(
    ("victim", "number", "words"),
    [
        ("scheduler", signal.SIGKILL, b"stopped answering"),
        ("scheduler", signal.SIGSTOP, b"stopped answering"),
        ("worker", signal.SIGKILL, b"no workers"),
    ],
)
def test_losing_the_cluster_ends_in_one_message(victim, number, words, cluster):
    command = [sys.executable, "-c", IMPATIENT, *PASSES.split(), "--scheduler", cluster.start(1)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(1000)
        (cluster.scheduler if victim == "scheduler" else cluster.workers[0]).send_signal(number)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count(b"\n")) == (2, 1) and words in err, err


def test_an_absent_scheduler_is_bad_input(cli, monkeypatch):
    monkeypatch.setattr("satvis.execution.cluster._TIMEOUT_S", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        outcome = cli(f"passes iss --scheduler tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert outcome.status == 2 and "not a running Dask scheduler" in outcome.err


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize(
    ("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
@pytest.mark.slow
def test_no_worker_outlives_the_command(number, status):
    def own_group():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start(PASSES, "--workers", "2", stderr=subprocess.PIPE, preexec_fn=own_group) as process:
        process.stdout.read(1000)
        children = psutil.Process(process.pid).children()
        # Ctrl-C reaches the whole group; the other two, only the command.
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        _, err = process.communicate(timeout=60)
    assert len(children) >= 2 and process.returncode == status and b"Traceback" not in err
    wait_for(lambda: not any(map(alive, children)))


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    with start(
        "passes walker --format csv", stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as process:
        assert process.stdout.read().startswith(b"satellite,")
    assert b"Finding passes" in os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)


def pid_after(seconds):
    time.sleep(seconds)
    return os.getpid()


@pytest.mark.parametrize(
    ("count", "tasks", "shared"), [(2, 3, False), (2, 40, True), (1, 12, False)]
)
def test_unasked_workers_start_only_for_much_work(count, tasks, shared, monkeypatch):
    monkeypatch.setattr(parallel, "usable_cores", lambda: count)
    monkeypatch.setattr(parallel, "_TRIAL_S", 0.0)
    monkeypatch.setattr(parallel, "_WORTH_SHARING_S", 0.5)
    before = set(psutil.Process().children())
    with parallel.open_executor(None) as executor:
        # It is told of all the tasks, but four show what it does.
        pids = list(executor.map(pid_after, [0.05] * min(tasks, 4), tasks))
        started = set(psutil.Process().children()) - before
    assert pids[0] == os.getpid() and (pids[-1] != pids[0]) == shared == bool(started)


def test_unasked_workers_give_the_serial_output(cli, monkeypatch):
    monkeypatch.setattr(parallel, "usable_cores", lambda: 2)
    monkeypatch.setattr(parallel, "_TRIAL_S", 0.0)
    monkeypatch.setattr(parallel, "_WORTH_SHARING_S", 0.0)
    command = "passes walker --days 40 --format csv"
    assert cli(command) == cli(f"{command} --workers 1")


def test_a_containers_quota_limits_the_cores(save, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)))
    for quota, expected in (("250000 100000", 3), ("max 100000", 6)):
        monkeypatch.setattr(parallel, "_QUOTA", save(quota))
        assert parallel.usable_cores() == expected
