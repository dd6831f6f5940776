"""What holds for the package as a whole."""

import inspect
import subprocess
import sys

import pytest
from support import ROOT

import satvis
from satvis.inputs.settings import OPTIONS

# Imports what satvis depends on first, so that only its own modules are watched.
IMPORT_ALL = """
import importlib, os, pkgutil, signal, threading, tracemalloc, warnings
import satvis
names = [module.name for module in pkgutil.walk_packages(satvis.__path__, "satvis.")]
def state():
    return dict(os.environ), signal.getsignal(signal.SIGTERM), threading.active_count()
before = state()
modules = [importlib.import_module(name) for name in names]
assert state() == before
tracemalloc.start()
for module in modules:
    importlib.reload(module)
held, peak = tracemalloc.get_traced_memory()
assert len(modules) > 50 and peak - held < 5 << 20 and held < 20 << 20, (held, peak)
"""


def test_importing_has_no_side_effects():
    done = subprocess.run([sys.executable, "-c", IMPORT_ALL], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize(
    "name", [name for name in satvis.__all__ if inspect.isfunction(getattr(satvis, name))]
)
def test_a_public_function_documents_every_parameter(name):
    function = getattr(satvis, name)
    _, _, listed = inspect.getdoc(function).partition("Parameters\n")
    assert [p for p in inspect.signature(function).parameters if p not in listed] == []


def test_load_scenario_lists_every_key():
    assert [key for key in OPTIONS if key not in satvis.load_scenario.__doc__] == []


def test_a_validation_script_fails_when_it_compared_nothing(tmp_path):
    (tmp_path / "elements").mkdir()
    command = [sys.executable, ROOT / "validation" / "engines.py", "--data", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1 and "nothing was compared" in done.stdout
