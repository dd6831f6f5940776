"""One invented satellite in every format, and small samples for the other readers."""

import json
from datetime import date

from support import tle

TLE = "TROMSØ-1\n" + tle(
    90001, "26032.50000000", 97.5, 10.25, 0.0012, 20.5, 30.75, 15.1, "-12345-4"
)
OMM = {
    "OBJECT_NAME": "TROMSØ-1",
    "NORAD_CAT_ID": 90001,
    "EPOCH": "2026-02-01T12:00:00.000000",
    "MEAN_MOTION": 15.1,
    "ECCENTRICITY": 0.0012,
    "INCLINATION": 97.5,
    "RA_OF_ASC_NODE": 10.25,
    "ARG_OF_PERICENTER": 20.5,
    "MEAN_ANOMALY": 30.75,
    "BSTAR": -1.2345e-5,
}


def kvn(**changes):
    return "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in (OMM | changes).items())


ELEMENTS = {
    "tle": TLE,
    "kvn": kvn(),
    "lines-in-json": json.dumps(
        {"member": [dict(zip(("name", "line1", "line2"), TLE.splitlines(), strict=True))]},
        ensure_ascii=False,
    ),
    "lines-in-csv": "TLE_LINE1,TLE_LINE2,name\n{1},{2},{0}\n".format(*TLE.splitlines()),
    "json": json.dumps([OMM], ensure_ascii=False, indent=1),
    "csv": f"{','.join(OMM)}\n{','.join(map(str, OMM.values()))}\n",
    "xml": '<?xml version="1.0" encoding="UTF-8"?>\n<omm xmlns="urn:ccsds"><segment>\n'
    + "".join(f"<{k}>{v}</{k}>\n" for k, v in OMM.items())
    + "</segment></omm>\n",
}
STATIONS = {
    "csv": "name,lat,lon,height_m\nTromsø,69.66,18.94,100\nCape Town,-33.9,-18.4,\n",
    "records": """{"stations": [{"Name": "Tromsø", "position": {"lat": 69.66, "lon": 18.94},
"height_m": 100}, {"Name": "Cape Town", "lat": "33.9 S", "lon": -18.4, "alt": null}]}
""",
    "kml": """<?xml version="1.0"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>Sites</name>
<Placemark><name>Tromsø</name><Point><coordinates>18.94,69.66,0</coordinates></Point>
<ExtendedData><Data name="height"><value>100</value></Data></ExtendedData></Placemark>
<Placemark><name>Cape Town</name><Point><coordinates> -18.4,-33.9 </coordinates></Point></Placemark>
</Folder></kml>
""",
    "geojson": """{"type": "FeatureCollection", "features": [
{"geometry": {"type": "Point", "coordinates": [18.94, 69.66, 100]},
 "properties": {"Name": "Tromsø"}},
{"geometry": {"type": "Point", "coordinates": [-18.4, -33.9]}, "properties": {"name": "Cape Town"}}
]}
""",
}
MASKS = {
    "csv": "azimuth,elevation\n0,2.5\n120,10\n240,4\n",
    "stk": "stk.v.12.0\nBEGIN AzElMask\nCoordinateAxes Default\nNumberOfPoints 3\n"
    "BEGIN AzElMaskData\n0 2.5\n120 10\n240 4\nEND AzElMaskData\nEND AzElMask\n",
    "pvgis": "Latitude (deg.): 46.000\n\nA\t\tH_hor\t\tA_sun(w)\n-180\t\t2.5\t\t0\n-60\t\t10\t\t0\n"
    "60\t\t4\t\t0\n180\t\t2.5\t\t0\n\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\n",
    "elevation-first": "ElevationAzimuthAngles\n2.5 0\n10 120\n4 240\n",
    "gmat": "$ a ridge\nAzimuthElevationAngles\n 0 2.5\n 120 10\n 240 4\n 360 2.5\n",
}
RATES = {
    "csv": "elevation_deg,rate_mbit_s\n5,2.5\n20,10\n45,40\n",
}
SCENARIO = """version = 1
altitude_km = 550
inclination_deg = "sso"
min_elevation_deg = [0, 5]
start = 2026-02-01T00:00:00Z

[[stations]]
name = "Tromsø"
latitude_deg = "69.66N"
longitude_deg = -18.94

[[checks]]
quantity = "longest_error_pct"
tolerance = 5
"""


OPM = """CCSDS_OPM_VERS = 2.0
OBJECT_NAME = LOW
CENTER_NAME = EARTH
REF_FRAME = TEME
TIME_SYSTEM = UTC
EPOCH = 2026-01-01T00:00:00
X = 6600
Y = 0
Z = 0
X_DOT = 0
Y_DOT = 5.5
Z_DOT = 5.5
"""


def space_weather_text(days):
    """From dates with their flux, its 81-day mean, and Ap or None for a monthly prediction."""
    lines = ["DATATYPE CssiSpaceWeather", "# made up", "BEGIN OBSERVED"]
    for day, flux, mean, ap in days:
        geomagnetic = "" if ap is None else f"{' 10' * 8}  80{'   4' * 8}{ap:4} 0.1 0"
        lines.append(
            f"{day:%Y %m %d} 2600  1{geomagnetic:70}  50  61.0 {'' if ap is None else 0}"
            f"  62.0  63.0{flux:6.1f}{mean:6.1f}  64.0"
        )
    return "\n".join([*lines, "END OBSERVED", ""])


def space_weather_csv(days):
    header = "DATE,AP1,AP_AVG,F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE,F10.7_OBS_CENTER81,"
    header += "F10.7_OBS_LAST81,F10.7_ADJ_CENTER81\n"
    rows = (f"{day},4,{ap or ''},{flux},61,OBS,{mean},64,62\n" for day, flux, mean, ap in days)
    return header + "".join(rows)


_DAYS = [(date(2026, 1, 1), 100.5, 110, 5), (date(2026, 2, 1), 200, 215, None)]
SPACE_WEATHER = {"text": space_weather_text(_DAYS), "csv": space_weather_csv(_DAYS)}
