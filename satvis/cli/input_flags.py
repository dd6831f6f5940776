"""The flags that stand for scenario keys. Each is declared here, once."""

from typing import NamedTuple

DESIGNED, REAL, GROUND, RUN = "A designed orbit", "Real satellites", "Stations", "Simulation"


class InputFlag(NamedTuple):
    flag: str
    # None for a switch.
    metavar: str | None
    help: str
    # Whether it adds up when it is repeated.
    repeats: bool = False


INPUT_FLAGS: dict[str, dict[str, InputFlag]] = {
    DESIGNED: {
        "altitude_km": InputFlag("--altitude", "KM", "The mean radius flown, less 6378.137 km."),
        "semi_major_axis_km": InputFlag(
            "--semi-major-axis", "KM", "Or Brouwer's mean axis, as mission documents give it."
        ),
        "repeat": InputFlag("--repeat", "REVS/DAYS", "Or the ground track's cycle, as in 143/10."),
        "perigee_altitude_km": InputFlag(
            "--perigee-altitude", "KM", "Or an ellipse's lowest point"
        ),
        "apogee_altitude_km": InputFlag("--apogee-altitude", "KM", "and its highest."),
        "eccentricity": InputFlag("--eccentricity", "E", "Default 0."),
        "argument_of_perigee_deg": InputFlag("--argument-of-perigee", "DEG", "Default 0."),
        "inclination_deg": InputFlag("--inclination", "DEG|sso", "sso means sun-synchronous."),
        "node_deg": InputFlag("--node", "DEG", "Right ascension of the ascending node. Default 0."),
        "ltan": InputFlag("--ltan", "HH:MM", "Or the mean local time of the ascending node."),
        "ltdn": InputFlag("--ltdn", "HH:MM", "Or that of the descending node."),
        "node_longitude_deg": InputFlag(
            "--node-longitude", "DEG", "Or the longitude under the ascending node."
        ),
        "phase_deg": InputFlag("--phase", "DEG", "The mean angle from the node. Default 0."),
        "epoch": InputFlag("--epoch", "TIME", "When the angles hold. Default 2026-01-01."),
        "walker": InputFlag("--walker", "T/P/F", "T satellites in P planes, with phasing F."),
        "star": InputFlag("--star", None, "Spread the planes over 180 degrees of node, not 360."),
        "node_spread_deg": InputFlag("--node-spread", "DEG", "Or over this much."),
    },
    REAL: {
        "elements": InputFlag("--elements", "FILE", "Element sets: TLE or OMM.", True),
        "element_choice": InputFlag(
            "--element-choice",
            "RULE",
            "Of a satellite's sets: nearest (default), latest or single.",
        ),
        "ephemeris": InputFlag("--ephemeris", "FILE", "An orbit as flown: OEM, SP3 or STK.", True),
        "satellites": InputFlag(
            "--satellite", "NAME|NUMBER", "Pick from the files; * and ? are wildcards.", True
        ),
        "ignore_checksum": InputFlag("--ignore-checksum", None, "Accept TLEs edited by hand."),
    },
    GROUND: {
        "stations": InputFlag("--station", "LAT,LON[,HEIGHT_M]", "A station.", True),
        "stations_file": InputFlag("--stations", "FILE", "Or a table, JSON, KML or xlsx.", True),
        "select_stations": InputFlag(
            "--select-station", "NAME", "Pick from them; * and ? are wildcards.", True
        ),
        "horizon": InputFlag("--horizon", "FILE", "A horizon mask for every station."),
    },
    RUN: {
        "min_elevation_deg": InputFlag(
            "--min-elevation",
            "LIST",
            "Minimum elevations in degrees. Default 0; in validate and estimate 0,5,15.",
            True,
        ),
        "refraction": InputFlag("--refraction", None, "Take elevations as bent by the air."),
        "start": InputFlag(
            "--start", "TIME|now", "UTC. Default: the newest epoch, or an ephemeris's start."
        ),
        "end": InputFlag("--end", "TIME", "The end of the window."),
        "days": InputFlag("--days", "N", "Or its length. Default: 7, or to an ephemeris's end."),
        "world": InputFlag("--world", "NAME", "ideal, rotating, oblate, j2 or sgp4 (default)."),
        "engine": InputFlag(
            "--engine", "NAME", "skyfield (default in validate) or fast. They give the same passes."
        ),
    },
}

# The flag behind each scenario key that has one.
FLAG_OF_KEY = {key: f.flag for flags in INPUT_FLAGS.values() for key, f in flags.items()} | {
    "tolerance_pct": "--tolerance",
    "formulas": "--formula",
    "min_duration_s": "--min-duration",
    "min_peak_deg": "--min-peak",
    "data_rate_mbit_s": "--data-rate",
    "timezone": "--timezone",
    "grid_deg": "--grid",
    "latitude_deg": "--latitude",
    "fold": "--fold",
    "step_s": "--step",
    "frequency_mhz": "--frequency",
}
