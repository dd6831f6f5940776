"""Ephemeris files of an invented satellite, written with Skyfield and nothing of satvis."""

from datetime import datetime

import numpy as np
from skyfield import framelib
from skyfield.api import EarthSatellite
from skyfield.sgp4lib import TEME
from support import EPOCH_S, TIMESCALE, tle

SET = tle(i=70, e=0.002, bstar=" 10000-3")
FRAMES = {
    "ITRF2020": framelib.itrs,
    "EME2000": framelib.ICRS,
    "GCRF": framelib.ICRS,
    "TEME": TEME,
    "TOD": framelib.true_equator_and_equinox_of_date,
}
# Each scale's clock less UTC's, in 2026. TDB adds up to 1.7 ms to TT.
AHEAD_S = {"UTC": 0, "GPS": 18, "TAI": 37, "TT": 69.184, "TDB": 69.184}


def states(elapsed_s, frame="TEME", text=SET, start_s=EPOCH_S):
    """Rows of position and velocity."""
    days, seconds = divmod(start_s, 86400)
    time = TIMESCALE.utc(1970, 1, 1 + int(days), 0, 0, seconds + np.asarray(elapsed_s, float))
    seen = EarthSatellite(*text.splitlines(), ts=TIMESCALE).at(time)
    position, velocity = seen.frame_xyz_and_velocity(FRAMES[frame])
    bias = framelib.ICRS_to_J2000 if frame == "EME2000" else np.identity(3)
    return np.vstack([bias @ position.km, bias @ velocity.km_per_s]).T


def stamps(elapsed_s, system="UTC", start_s=EPOCH_S):
    time_s = start_s + np.asarray(elapsed_s) + AHEAD_S[system]
    if system == "TDB":
        time_s += 0.001657 * np.sin(6.24 + 0.017202 * (time_s - 946_728_000) / 86400)
    return np.datetime_as_string(np.rint(time_s * 1e6).astype("datetime64[us]")).tolist()


def segment(elapsed_s, frame="TEME", system="UTC", rows=None, name="SAT", more=""):
    rows = states(elapsed_s, frame) if rows is None else rows
    times = stamps(elapsed_s, system)
    return (
        f"META_START\nOBJECT_NAME = {name}\nOBJECT_ID = 2026-001A\nCENTER_NAME = EARTH\n"
        f"REF_FRAME = {frame}\nTIME_SYSTEM = {system}\nSTOP_TIME = {times[-1]}\n{more}META_STOP\n"
    ) + "".join(
        f"{t} {' '.join(f'{v:.9f}' for v in r)}\n" for t, r in zip(times, rows, strict=True)
    )


def kvn(*segments):
    return "CCSDS_OEM_VERS = 3.0\nCOMMENT invented\nORIGINATOR = tests\n" + "".join(segments)


def xml(elapsed_s):
    tags = "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
    vectors = "".join(
        f"<stateVector><EPOCH>{time}</EPOCH>"
        + "".join(f"<{tag}>{value:.9f}</{tag}>" for tag, value in zip(tags, row, strict=True))
        + "</stateVector>\n"
        for time, row in zip(stamps(elapsed_s), states(elapsed_s, "GCRF"), strict=True)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<oem version="2.0"><body><segment><metadata>\n'
        "<OBJECT_NAME>SAT</OBJECT_NAME><CENTER_NAME>Earth</CENTER_NAME><REF_FRAME>ICRF</REF_FRAME>\n"
        f"<TIME_SYSTEM>UTC</TIME_SYSTEM></metadata><data>\n{vectors}</data></segment></body></oem>\n"
    )


def sp3(elapsed_s, zeros=(), manoeuvres=()):
    lines = [
        f"#dP2026  1  1  0  0  0.00000000 {len(elapsed_s):7d} ORBIT IGS20 FIT TEST",
        "%c L  cc GPS ccc cccc",
    ]
    rows = zip(stamps(elapsed_s, "GPS"), states(elapsed_s, "ITRF2020"), strict=True)
    for k, (time, row) in enumerate(rows):
        fields = " ".join(f"{int(time[i : i + 2]):2d}" for i in (5, 8, 11, 14))
        position = "".join(f"{0 if k in zeros else value:14.6f}" for value in row[:3])
        flag = f"{'M':>19}" if k in manoeuvres else ""
        lines += [f"*  {time[:4]} {fields} {time[17:]}", f"PL01{position} 999999.999999{flag}"]
    return "\n".join([*lines, "EOF\n"])


def stk(elapsed_s, rows=None, more=""):
    rows = 1000 * (states(elapsed_s, "EME2000") if rows is None else rows)
    points = "".join(
        f"{t} {' '.join(f'{v:.6f}' for v in row)}\n" for t, row in zip(elapsed_s, rows, strict=True)
    )
    return (
        "stk.v.12.0\nBEGIN Ephemeris\nScenarioEpoch 1 Jan 2026 00:00:00.0\nCoordinateSystem J2000\n"
        f"{more}EphemerisTimePos{'Vel' if rows.shape[1] > 3 else ''}\n{points}END Ephemeris\n"
    )


def table(elapsed_s, frame="TEME", header="time,x_teme,y_teme,z_teme", times=None, scale=1):
    """As many numbers as the header has room for, between its separators."""
    between = next(mark for mark in ",;\t| " if mark in header)
    count = 6 if len(header.split(between)) > 6 else 3
    rows = zip(times or stamps(elapsed_s), scale * states(elapsed_s, frame), strict=True)
    lines = [between.join([time, *(f"{v:.9f}" for v in row[:count])]) for time, row in rows]
    return "\n".join([header, *lines, ""])


def spelt(elapsed_s, form, system="UTC"):
    return [datetime.fromisoformat(time).strftime(form) for time in stamps(elapsed_s, system)]


def gmat(elapsed_s, frame="EarthMJ2000Eq."):
    axes = "   ".join(f"Cube.{frame}{axis}" for axis in ("X", "Y", "Z", "VX", "VY", "VZ"))
    times = spelt(elapsed_s, "%d %b %Y %H:%M:%S.000", "TAI")
    return table(elapsed_s, "EME2000", f"Cube.TAIGregorian   {axes}", times)


def starlink(elapsed_s):
    stop = spelt(elapsed_s, "%Y-%m-%d %H:%M:%S")[-1]
    rows = zip(spelt(elapsed_s, "%Y%j%H%M%S.000"), states(elapsed_s, "EME2000"), strict=True)
    return (
        "created:2025-12-31 20:00:00 UTC\n"
        f"ephemeris_start:2026-01-01 00:00:00 UTC ephemeris_stop:{stop} UTC step_size:60\n"
        "ephemeris_source:blend\nUVW\n"
    ) + "".join(
        f"{time} {' '.join(f'{v:.9f}' for v in row)}\n" + ("2.5e-07 " * 7 + "\n") * 3
        for time, row in rows
    )


FORMS = {
    "kvn": lambda at_s: kvn(segment(at_s)),
    "xml": xml,
    "sp3": sp3,
    "stk": stk,
    "table": table,
    "gmat": gmat,
    "starlink": starlink,
}
