"""STK's ephemeris files (.e)."""

from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, quoted
from satvis.base.limits import DAYS, Range
from satvis.inputs.orbits.ephemerides.frame_names import frame_named, require_earth
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment, numbers
from satvis.inputs.orbits.ephemerides.time_systems import written_s
from satvis.inputs.text.stream import Lines

_COLUMNS = {"ephemeristimepos": 4, "ephemeristimeposvel": 7, "ephemeristimeposvelacc": 10}
_KM = {"meters": 1e-3, "m": 1e-3, "kilometers": 1.0, "km": 1.0}
_ELAPSED_S = Range(-DAYS.high * DAY_S, DAYS.high * DAY_S, "s")


def read_stk(reader: Reader, lines: Lines) -> None:
    # STK's own defaults.
    segment = Segment(reader.file_stem(), "ITRF")
    unit_km = _KM["meters"]
    epoch_s = None
    stated = ""
    block = ""
    columns = 0
    boundaries_s = []
    for reader.line, whole_line in lines:
        line = whole_line.partition("#")[0]
        if not line.strip():
            continue
        key, *rest = words = line.lower().split()
        value = " ".join(line.split()[1:]) if key[0].isalpha() else ""
        if words == ["end", "ephemeris"]:
            break
        if not key[0].isalpha():
            if block == "segmentboundarytimes":
                boundaries_s += numbers(words)
            elif block == "states" and epoch_s is not None:
                if len(words) != columns:
                    raise InputError(
                        f"{quoted(line.strip())} is cut or damaged; allowed: {columns} numbers"
                    )
                elapsed_s, *state = numbers(words)
                state = [part * unit_km for part in state[:6]]
                reader.add(segment, epoch_s + _ELAPSED_S.check(elapsed_s), state)
            elif not block:
                raise InputError("numbers stand before EphemerisTimePos or EphemerisTimePosVel")
        elif key in ("begin", "end") or key.startswith("covariance"):
            block = "" if key == "end" or rest == ["ephemeris"] else "".join(rest) or key
        elif block == "states":
            raise InputError(f"{quoted(line.strip())} is damaged; allowed: {columns} numbers")
        elif key.startswith("ephemeris"):
            if key not in _COLUMNS or epoch_s is None or columns:
                raise InputError(
                    f"{quoted(line.strip())} is not supported here; allowed: EphemerisTimePos, "
                    "EphemerisTimePosVel or EphemerisTimePosVelAcc, once, after ScenarioEpoch"
                )
            block = "states"
            columns = _COLUMNS[key]
        elif key == "scenarioepoch":
            epoch_s = written_s(value.strip("\"'"), "UTC")
        elif key == "centralbody":
            require_earth(value)
        elif key == "coordinatesystem":
            segment.frame = frame_named(value)
        elif key == "distanceunit":
            if value.lower() not in _KM:
                raise InputError(
                    f"the unit {quoted(value)} is unknown; allowed: Meters, Kilometers"
                )
            unit_km = _KM[value.lower()]
        elif key == "timeformat" and value.lower() != "epsec":
            raise InputError(f"TimeFormat {quoted(value)} is not supported; allowed: EpSec")
        elif key == "numberofephemerispoints":
            stated = value
    else:
        raise InputError("the file is cut short: END Ephemeris is missing")
    if stated and stated != str(len(segment.tai_s)):
        reader.warn(
            f"all {len(segment.tai_s):,} states are read; the header states {quoted(stated)}"
        )
    segment.breaks_s = [(epoch_s or 0) + time_s for time_s in boundaries_s]
    reader.begin(segment)
