"""Workers and Dask give the serial output. Every socket here is on 127.0.0.1."""

import json
import os
import pty
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import psutil
import pytest
from support import SATVIS

from satvis import parallel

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


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address, and its two worker processes."""
    with ExitStack() as stack:

        def launch(module, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.{module}", *LOCAL, *arguments]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        contact = tmp_path / "scheduler.json"
        launch("dask_scheduler", "--port", "0", "--scheduler-file", str(contact))
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers = [
            launch("dask_worker", address, "--no-nanny", "--nthreads", "1") for _ in range(2)
        ]
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, workers


@pytest.mark.parametrize("command", ["passes walker --days 20 --format csv", SWEEP])
def test_workers_give_the_serial_output(command, cli):
    serial = cli(command)
    assert serial.status == 0 and len(serial.out.splitlines()) > 8
    assert cli(f"{command} --workers 2") == serial


def test_dask_gives_the_serial_output_when_a_worker_is_killed(cluster, cli):
    address, workers = cluster
    assert cli(f"{SWEEP} --scheduler {address}").json == cli(SWEEP).json
    command = "passes walker --days 400 --format csv"
    with start(command, "--scheduler", address) as process:
        # The full pipe holds the run near its start, with tasks and results on both workers.
        head = process.stdout.read(1000)
        workers[0].kill()
        out = head + process.stdout.read()
    assert process.returncode == 0
    assert out.decode() == cli(command).out


def test_an_absent_scheduler_is_bad_input(cli, monkeypatch):
    monkeypatch.setattr(parallel, "_DASK_TIMEOUT_S", 0.5)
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
