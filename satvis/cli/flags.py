"""Checking the flags that are not scenario keys, and naming those that are."""

from collections.abc import Mapping
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.limits import Range
from satvis.inputs.settings import OPTIONS
from satvis.inputs.text import values


def given(inputs: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in inputs.items() if value not in (None, False, [], ())}


def flag_of(key: str) -> str:
    return OPTIONS[key].flag or key


def output_format(text: str) -> str:
    with located("--format"):
        return values.choice(text, ("table", "json", "csv", "latex"))


def number_list(flag: str, texts: list[str], allowed: Range) -> tuple[float, ...]:
    with located(flag):
        return values.typed_list(texts, allowed)


def list_doubts(prefix: str, texts: list[str], allowed: Range) -> list[str]:
    doubts = [doubt for text in texts for doubt in values.thousands_doubts(text, allowed)]
    doubts += values.mixed_unit_doubts(",".join(texts), allowed)
    return [prefix + doubt for doubt in doubts]


def worker_count(text: str | None, scheduler: str | None = None) -> int | None:
    """None leaves it to the executor."""
    if text is None:
        return None
    if scheduler is not None:
        raise InputError("--workers and --scheduler exclude each other; give one")
    with located("--workers"):
        return values.whole_number(text, limits.WORKERS)


def out_folder(text: str | None) -> Path | None:
    if text is None:
        return None
    from satvis.reporting.data.folder import require_writable

    with located("--out"):
        if not text:
            raise InputError("the name is empty; allowed: a folder")
        require_writable(Path(text))
    return Path(text)
