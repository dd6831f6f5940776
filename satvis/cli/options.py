"""The flags. They arrive as text, and `inputs` checks them as it checks a scenario file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.limits import Range
from satvis.inputs.orbits.orbit_values import inclination_list
from satvis.inputs.settings import OPTIONS
from satvis.inputs.text import values

# Help opens with these, in this order. The command's own flags follow, and the workers come last.
_MOST_NEEDED = (
    *("altitude_km", "inclination_deg", "elements", "stations", "stations_file"),
    *("min_elevation_deg", "start", "days"),
)
_LISTED_KEYS = "altitude_km", "inclination_deg"
_OWN = "This command and its output"
_WORKING = "Workers"


def in_order_of_help(parameters: list[Parameter]) -> list[Parameter]:
    """Sort flags as Typer needs them: it shows each panel where its first flag stands."""

    def rank(parameter: Parameter) -> int:
        if parameter.name in _MOST_NEEDED:
            return _MOST_NEEDED.index(parameter.name)
        return len(_MOST_NEEDED) + (parameter.name in ("workers", "scheduler"))

    return [flag.replace(kind=Parameter.KEYWORD_ONLY) for flag in sorted(parameters, key=rank)]


def _flag(flag: str, metavar: str | None, text: str, panel: str | None = _OWN) -> Any:
    # With no metavar at all, some versions of Typer show a switch as if it took a value.
    return Option(flag, metavar=metavar or "", help=text, rich_help_panel=panel, show_default=False)


def option_parameters(command: str) -> Iterator[Parameter]:
    """The flags of a command that stand for scenario keys, as Typer wants to see them."""
    for key, option in OPTIONS.items():
        if command in option.group.commands:
            kind: Any = Texts if option.repeats else Text if option.metavar else bool
            text = f"{option.help} Repeatable." if option.repeats else option.help
            text += " Or a list." * (key in _LISTED_KEYS and command in ("validate", "link"))
            panel = None if key in _MOST_NEEDED else option.group.heading or _OWN
            flag = _flag(option.flag, option.metavar, text, panel)
            yield _parameter(key, Annotated[kind, flag], None if option.metavar else False)


def _parameter(name: str, annotation: Any, default: object = None) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _list(flag: str, text: str) -> Any:
    return _flag(flag, "LIST", f"{text}, as in 0,5,15 or START:STOP:STEP.", None)


Text = str | None
# Of a flag that adds up when it is repeated.
Texts = list[str] | None
_SCENARIO = "A TOML file, or a name from `satvis scenarios`. Flags override it."

ScenarioName = Annotated[Text, Argument(metavar="SCENARIO", help=_SCENARIO, show_default=False)]
ScenarioNames = Annotated[
    list[str] | None, Argument(metavar="SCENARIO", help=_SCENARIO, show_default=False)
]

Paths = Annotated[
    list[str],
    Argument(metavar="PATH", help="Scenario files, ready-made names, or folders to search."),
]

_SIDE = "A scenario, or a result that was stored as JSON."
Before = Annotated[str, Argument(metavar="BEFORE", help=_SIDE, show_default=False)]
After = Annotated[str, Argument(metavar="AFTER", help=_SIDE, show_default=False)]

Junit = Annotated[Text, _flag("--junit", "FILE", "Also write the outcomes as JUnit XML.")]
Format = Annotated[str, _flag("--format", "NAME", "table (default), json, csv or latex.")]
_OUT = _flag("--out", "DIR", "Write the report and the data here.")
_WORKERS = _flag(
    "--workers", "N", "Use N processes. Default: up to 8, if the run is big.", _WORKING
)
_SCHEDULER = _flag("--scheduler", "ADDRESS", "Or send it to a Dask cluster.", _WORKING)
JOB_FLAGS = (
    _parameter("out", Annotated[Text, _OUT]),
    _parameter("workers", Annotated[Text, _WORKERS]),
    _parameter("scheduler", Annotated[Text, _SCHEDULER]),
    _parameter("output", Format, "table"),
)

Summary = Annotated[bool, _flag("--summary", None, "Sum up in place of the list.")]
Schedule = Annotated[bool, _flag("--schedule", None, "List the contacts that the antennas serve.")]
Details = Annotated[bool, _flag("--details", None, "Also the models, the budget and formulas.")]
Vary = Annotated[
    Texts, _flag("--vary", "KEY=LIST", "As in altitude_km=500:1000:25 or walker=2:8. Repeatable.")
]
Fit = Annotated[bool, _flag("--fit", None, "Fit duration = amplitude * exp(-decay * elevation).")]
Plot = Annotated[Text, _flag("--plot", "FILE", "Draw the curve and its fit: .png, .svg or .pdf.")]

AltitudeList = Annotated[
    list[str],
    _flag("--altitude", "LIST", "Altitudes in km, as in 780,20000 or START:STOP:STEP.", None),
]
InclinationList = Annotated[list[str], _list("--inclination", "Inclinations in degrees, or sso")]
EccentricityList = Annotated[
    Texts, _flag("--eccentricity", "LIST", "Eccentricities, as in 0:0.02:0.005. Default 0.")
]
SweepPerigee = Annotated[str, _flag("--argument-of-perigee", "DEG", "At the start. Default 0.")]
LatitudeList = Annotated[list[str], _list("--latitude", "Station latitudes in degrees")]
MinElevationList = Annotated[Texts, _list("--min-elevation", "Minimum elevations in degrees")]
SweepDays = Annotated[str, _flag("--days", "N", "Length of each simulation. Default 30.", None)]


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


def orbit_lists(inputs: Mapping[str, object]) -> tuple[dict[str, Sequence[object]], list[str]]:
    """Read the altitudes and the inclinations that are given as lists. Also give warnings."""
    texts = {key: str(inputs.get(key) or "") for key in _LISTED_KEYS}
    lists: dict[str, Sequence[object]] = {}
    doubts = []
    if re.search("[,:]", text := texts["altitude_km"]):
        lists["altitude_km"] = number_list("--altitude", [text], limits.ALTITUDE_KM)
        doubts = list_doubts("--altitude: ", [text], limits.ALTITUDE_KM)
    if re.search("[,:]", text := texts["inclination_deg"]):
        with located("--inclination"):
            lists["inclination_deg"] = inclination_list(text)
        if re.fullmatch(r"\d+,\d", text):
            doubts.append(f"--inclination: {text} is read as a list; write a decimal with a point")
    return lists, doubts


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
