"""The flags. They arrive as text, and `inputs` checks them as it checks a scenario file."""

from collections.abc import Iterable, Iterator
from inspect import Parameter
from typing import Annotated, Any

from typer import Argument, Option

from satvis.cli.input_flags import FLAG_OF_KEY, INPUT_FLAGS


def _flag(key: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    flag = FLAG_OF_KEY.get(key, key)
    # With no metavar at all, some versions of Typer show a switch as if it took a value.
    return Option(flag, metavar=metavar or "", help=text, rich_help_panel=panel, show_default=False)


def input_parameters(panels: Iterable[str]) -> Iterator[Parameter]:
    """The shared flags, as Typer wants to see them."""
    for panel in panels:
        for key, (_, metavar, text, repeats) in INPUT_FLAGS[panel].items():
            kind: Any = Texts if repeats else Text if metavar else bool
            option = _flag(key, metavar, f"{text} Repeatable." if repeats else text, panel)
            yield Parameter(
                key,
                Parameter.KEYWORD_ONLY,
                default=None if metavar else False,
                annotation=Annotated[kind, option],
            )


def _list(flag: str, text: str) -> Any:
    return _flag(flag, "LIST", f"{text}, as in 0,5,15 or START:STOP:STEP.")


Text = str | None
# Of a flag that adds up when it is repeated.
Texts = list[str] | None
_SCENARIO = "A TOML file, or a name from `satvis scenarios`. Flags override it."

ScenarioName = Annotated[Text, Argument(metavar="SCENARIO", help=_SCENARIO, show_default=False)]
ScenarioNames = Annotated[
    list[str] | None, Argument(metavar="SCENARIO", help=_SCENARIO, show_default=False)
]

Workers = Annotated[Text, _flag("--workers", "N", "Spread the work over N processes.")]
Scheduler = Annotated[Text, _flag("--scheduler", "ADDRESS", "Or send it to a Dask cluster.")]

Format = Annotated[str, _flag("--format", "table|json|csv", "What goes to stdout. Default table.")]
Out = Annotated[Text, _flag("--out", "DIR", "Write the report and the data here.")]
Tolerance = Annotated[
    Text, _flag("tolerance_pct", "PCT", "The error that you can accept. Default 5.")
]
Formulas = Annotated[
    Texts,
    _flag("formulas", "TEXT", "Your own, as in 'mean_s = 0.8 * overhead_s'. Repeatable."),
]
Summary = Annotated[bool, _flag("--summary", None, "Sum up in place of the list.")]
DataRate = Annotated[Text, _flag("data_rate_mbit_s", "MBIT_S", "Also give the data a day.")]
MinDuration = Annotated[Text, _flag("min_duration_s", "S", "Keep only passes that last this long.")]
MinPeak = Annotated[Text, _flag("min_peak_deg", "DEG", "Keep only passes that reach this high.")]
Timezone = Annotated[Text, _flag("timezone", "NAME", "Of times in tables, as in Europe/Oslo.")]
GridStep = Annotated[Text, _flag("grid_deg", "DEG", "The size of a cell. Default 5.")]
Band = Annotated[Text, _flag("latitude_deg", "FROM:TO", "Only the cells centred in this band.")]
Fold = Annotated[Text, _flag("fold", "N", "How many satellites cover a point. Default 1.")]
Step = Annotated[Text, _flag("step_s", "S", "The time between samples. Default 10.")]
Frequency = Annotated[Text, _flag("frequency_mhz", "MHZ", "Also give the Doppler shift.")]
Fit = Annotated[bool, _flag("--fit", None, "Fit duration = amplitude * exp(-decay * elevation).")]
Plot = Annotated[Text, _flag("--plot", "FILE", "Draw the curve and its fit: .png, .svg or .pdf.")]

AltitudeList = Annotated[
    list[str], _flag("--altitude", "LIST", "Altitudes in km, as in 780,20000 or START:STOP:STEP.")
]
InclinationList = Annotated[list[str], _list("--inclination", "Inclinations in degrees, or sso")]
EccentricityList = Annotated[
    Texts, _flag("eccentricity", "LIST", "Eccentricities, as in 0:0.02:0.005. Default 0.")
]
SweepPerigee = Annotated[str, _flag("argument_of_perigee_deg", "DEG", "At the start. Default 0.")]
LatitudeList = Annotated[list[str], _list("--latitude", "Station latitudes in degrees")]
MinElevationList = Annotated[Texts, _list("--min-elevation", "Minimum elevations in degrees")]
SweepDays = Annotated[str, _flag("days", "N", "Length of each simulation. Default 30.")]
