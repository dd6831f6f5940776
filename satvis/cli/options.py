"""The flags. They arrive as text, and `inputs` checks them as it checks a scenario file."""

from typing import Annotated, Any

from typer import Argument, Option

_ORBIT, _GROUND, _RUN = "Satellites", "Stations", "Simulation"

# The scenario key behind each flag.
FLAG_OF_KEY = {
    "altitude_km": "--altitude",
    "inclination_deg": "--inclination",
    "node_deg": "--node",
    "phase_deg": "--phase",
    "epoch": "--epoch",
    "walker": "--walker",
    "elements": "--elements",
    "satellites": "--satellite",
    "ignore_checksum": "--ignore-checksum",
    "stations": "--station",
    "stations_file": "--stations",
    "horizon": "--horizon",
    "refraction": "--refraction",
    "min_elevation_deg": "--min-elevation",
    "start": "--start",
    "end": "--end",
    "days": "--days",
    "world": "--world",
    "engine": "--engine",
    "tolerance_pct": "--tolerance",
    "formulas": "--formula",
}


def _flag(key: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    flag = FLAG_OF_KEY.get(key, key)
    return Option(flag, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


def _list(flag: str, text: str) -> Any:
    return _flag(flag, "LIST", f"{text}, as in 0,5,15 or START:STOP:STEP.")


Text = str | None
# Of a flag that adds up when it is repeated.
Texts = list[str] | None
_SCENARIO = "A TOML file, or a name from `satvis scenarios`. Flags override it."

ScenarioName = Annotated[Text, Argument(metavar="[SCENARIO]", help=_SCENARIO, show_default=False)]
ScenarioNames = Annotated[
    list[str] | None, Argument(metavar="[SCENARIO...]", help=_SCENARIO, show_default=False)
]

Altitude = Annotated[Text, _flag("altitude_km", "KM", "Altitude of a circular orbit.", _ORBIT)]
Inclination = Annotated[Text, _flag("inclination_deg", "DEG|sso", "Its inclination.", _ORBIT)]
Node = Annotated[Text, _flag("node_deg", "DEG", "Right ascension of its node. Default 0.", _ORBIT)]
Phase = Annotated[Text, _flag("phase_deg", "DEG", "Its angle from the node. Default 0.", _ORBIT)]
Epoch = Annotated[Text, _flag("epoch", "TIME", "When those hold. Default 2026-01-01.", _ORBIT)]
Walker = Annotated[Text, _flag("walker", "T/P/F", "Make it a Walker delta constellation.", _ORBIT)]
Elements = Annotated[Texts, _flag("elements", "FILE", "Real satellites: TLE or OMM.", _ORBIT)]
Satellites = Annotated[
    list[str] | None, _flag("satellites", "NAME|NUMBER", "Pick from that file. Repeatable.", _ORBIT)
]
IgnoreChecksum = Annotated[
    bool, _flag("ignore_checksum", None, "Accept TLEs edited by hand.", _ORBIT)
]

Stations = Annotated[
    list[str] | None, _flag("stations", "LAT,LON[,HEIGHT_M]", "A station. Repeatable.", _GROUND)
]
StationsFile = Annotated[
    Texts, _flag("stations_file", "FILE", "A table, JSON, KML or xlsx.", _GROUND)
]
Horizon = Annotated[Text, _flag("horizon", "FILE", "Horizon mask: CSV, STK or GMAT.", _GROUND)]
Refraction = Annotated[bool, _flag("refraction", None, "Add standard refraction.", _GROUND)]
MinElevation = Annotated[
    Texts,
    _flag(
        "min_elevation_deg",
        "LIST",
        "Minimum elevations in degrees, as in 0,5,15 or 0:30:10.",
        _GROUND,
    ),
]

Start = Annotated[Text, _flag("start", "TIME|now", "UTC. Default: the newest epoch.", _RUN)]
End = Annotated[Text, _flag("end", "TIME", "End of the window.", _RUN)]
Days = Annotated[Text, _flag("days", "N", "Or its length. Default 7.", _RUN)]
World = Annotated[
    Text, _flag("world", "NAME", "ideal, rotating, oblate, j2 or sgp4 (default).", _RUN)
]
Engine = Annotated[Text, _flag("engine", "NAME", "skyfield or fast.", _RUN)]
Workers = Annotated[Text, _flag("--workers", "N", "Spread the work over N processes.", _RUN)]
Scheduler = Annotated[Text, _flag("--scheduler", "ADDRESS", "Or send it to a Dask cluster.", _RUN)]

Format = Annotated[str, _flag("--format", "table|json|csv", "What goes to stdout. Default table.")]
Out = Annotated[Text, _flag("--out", "DIR", "Write the report and the data here.")]
Tolerance = Annotated[
    Text, _flag("tolerance_pct", "PCT", "The error that you can accept. Default 5.")
]
Formulas = Annotated[
    Texts,
    _flag("formulas", "TEXT", "Your own, as in 'mean_s = 0.8 * overhead_s'. Repeatable."),
]
Summary = Annotated[bool, _flag("--summary", None, "Contact time and gaps in place of the list.")]
DataRate = Annotated[Text, _flag("--data-rate", "MBIT_S", "Also give the data per day.")]
Fit = Annotated[bool, _flag("--fit", None, "Fit duration = amplitude * exp(-decay * elevation).")]
Plot = Annotated[Text, _flag("--plot", "FILE", "Draw the curve and its fit: .png, .svg or .pdf.")]

AltitudeList = Annotated[
    list[str], _flag("--altitude", "LIST", "Altitudes in km, as in 780,20000 or START:STOP:STEP.")
]
InclinationList = Annotated[list[str], _list("--inclination", "Inclinations in degrees")]
LatitudeList = Annotated[list[str], _list("--latitude", "Station latitudes in degrees")]
MinElevationList = Annotated[Texts, _list("--min-elevation", "Minimum elevations in degrees")]
SweepDays = Annotated[str, _flag("days", "N", "Length of each simulation. Default 30.", _RUN)]
