"""Checking the flags that are not scenario keys, and resolving those that are."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.limits import Range
from satvis.cli.streams import say
from satvis.inputs.settings import OPTIONS
from satvis.inputs.text import values
from satvis.values.scenario import Scenario

PAPER_THRESHOLDS = {"min_elevation_deg": (0.0, 5.0, 15.0)}


def scenario_from(
    source: str | None,
    inputs: Mapping[str, object],
    output: str,
    defaults: Mapping[str, object] | None = None,
    needs_stations: bool = True,
) -> Scenario:
    from satvis.inputs.scenario import resolve_scenario  # Loads every reader.

    scenario = resolve_scenario(source, given(inputs), flag_of, defaults)
    if needs_stations and not scenario.stations:
        raise InputError("no station is given: add --station (LAT,LON) or --stations (a file)")
    say_what_was_read(scenario, output)
    return scenario


def given(inputs: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in inputs.items() if value not in (None, False, [], ())}


def flag_of(key: str) -> str:
    return OPTIONS[key].flag or key


def say_what_was_read(scenario: Scenario, output: str) -> None:
    if output == "table":
        for note in scenario.notes:
            say(f"read: {note}")


def output_format(text: str) -> str:
    with located("--format"):
        return values.choice(text, ("table", "json", "csv", "latex"))


def number_list(flag: str, texts: list[str], allowed: Range) -> tuple[float, ...]:
    with located(flag):
        return values.typed_list(texts, allowed)


def list_doubts(prefix: str, texts: list[str], allowed: Range) -> list[str]:
    return [prefix + doubt for text in texts for doubt in values.thousands_doubts(text, allowed)]


def worker_count(text: str | None, scheduler: str | None = None) -> int | None:
    """None leaves it to the executor."""
    if text is None:
        return None
    if scheduler is not None:
        raise InputError("--workers and --scheduler exclude each other; give one")
    with located("--workers"):
        return values.whole_number(text, limits.WORKERS)


def require_safe(folder: Path | None, command: str, scenarios: Sequence[Scenario]) -> None:
    if folder:
        from satvis import publish  # Loads matplotlib.

        with located("--out"):
            publish.require_safe(command, scenarios, folder)


def out_folder(text: str | None) -> Path | None:
    if text is None:
        return None
    from satvis.reporting.data.folder import require_writable

    with located("--out"):
        if not text:
            raise InputError("the name is empty; allowed: a folder")
        require_writable(Path(text))
    return Path(text)
