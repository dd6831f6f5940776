"""What Windows does differently, imitated. None of this has been run on Windows itself."""

import errno
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from satvis import InputError
from satvis.cli import streams
from satvis.execution import parallel
from satvis.reporting.data.folder import require_writable, write_files


def test_a_pool_has_at_most_61_workers(monkeypatch):
    monkeypatch.setattr(parallel, "sys", SimpleNamespace(platform="win32"))
    with parallel._pool(200) as pool:
        assert pool._max_workers == 61


def test_a_closed_pipe_is_an_invalid_argument(monkeypatch, tmp_path):
    def write(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "stdout").open("w") as file:
        stdout = SimpleNamespace(
            encoding="utf-8", fileno=file.fileno, buffer=SimpleNamespace(write=write)
        )
        monkeypatch.setattr(streams, "sys", SimpleNamespace(platform="win32", stdout=stdout))
        pieces = iter("ab")
        streams.emit(pieces)
        assert list(pieces) == ["b"]
        streams.sys.platform = sys.platform
        with pytest.raises(InputError, match="cannot write"):
            streams.emit("a")


def test_files_are_staged_with_the_rights_of_any_new_folder(tmp_path):
    def content():
        (staging,) = tmp_path.glob(".satvis-*")
        yield oct(staging.stat().st_mode)

    (tmp_path / "usual").mkdir()
    write_files(tmp_path, {"mode": content()})
    assert (tmp_path / "mode").read_text() == oct((tmp_path / "usual").stat().st_mode)


def test_a_folder_that_may_not_be_written_is_tried_once(monkeypatch, tmp_path):
    tries = []

    def deny(path):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "mkdir", deny)
    with pytest.raises(InputError, match="Access is denied"):
        require_writable(tmp_path)
    assert len(tries) == 1


def test_a_file_held_open_leaves_the_earlier_report_whole(monkeypatch, tmp_path):
    write_files(tmp_path, {"report.md": b"old", "passes.csv": b"old"})
    rename = Path.replace

    def locked(source, destination):
        if "passes.csv" in (source.name, destination.name):
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return rename(source, destination)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match=r"passes\.csv.*close any program"):
        write_files(tmp_path, {"report.md": b"new", "sky.png": b"new", "passes.csv": b"new"})
    found = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert found == {"report.md": b"old", "passes.csv": b"old"}
