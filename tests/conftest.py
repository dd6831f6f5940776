import json
import signal
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from satvis.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# Hypothesis would also try the constants of whichever modules are loaded, so that the cases would
# change with every edit and with the order of the tests.
providers._get_local_constants = lambda: providers._local_constants


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # The longest tests start first, so that no worker is left alone with them at the end.
    items.sort(key=lambda item: item.path.name != "test_docs.py")
    for item in items:
        if "cluster" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command in this process. Text is split on spaces; other arguments are kept whole."""

    monkeypatch.delenv("COLUMNS", raising=False)

    def run(text, *more):
        monkeypatch.setattr(sys, "argv", ["satvis", *text.split(), *map(str, more)])
        handler = signal.getsignal(signal.SIGTERM)
        with pytest.raises(SystemExit) as stop:
            main()
        signal.signal(signal.SIGTERM, handler)
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def blank_pictures(monkeypatch):
    """For a test that writes a report and looks at no picture: they are most of its time."""
    blank = dict.fromkeys(("png", "svg", "pdf"), b"<svg/>")
    monkeypatch.setattr("satvis.reporting.pictures.canvas.render", lambda *_: blank)


@pytest.fixture
def no_worst_case(monkeypatch):
    """For a test that has no mission and looks at no worst case, which would come unasked."""
    monkeypatch.setattr("satvis.checks.runs.is_cheap", lambda _: False)


@pytest.fixture
def save(tmp_path):
    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
