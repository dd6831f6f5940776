"""SP3, versions a to d. Only positions are read: some producers give velocities in other units."""

import re

from satvis.base.errors import InputError, quoted
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment, numbers
from satvis.inputs.orbits.ephemerides.time_systems import tai_s, time_system
from satvis.inputs.text.stream import Lines

_EPOCH = re.compile(r"\* +(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d*\.\d+|\d+)\s*", re.ASCII)
_SATELLITE = re.compile(r"([A-Z ])([ \d]\d)", re.ASCII)
# The label is free text, and the format is Earth-fixed unless it says otherwise.
_INERTIAL = re.compile(r"[IG]CR|M?J2|EME|ECI|INER|TEME|[TM]OD|C[IR]S|CRF|[BM]19?50", re.IGNORECASE)
# Those of version d. Earlier versions may state none, and mean GPS time. GLONASS's is UTC here.
_SYSTEMS = dict.fromkeys(("ccc", "GPS", "GAL", "QZS", "IRN"), "GPS") | {"GLO": "UTC", "BDT": "BDT"}
_MANOEUVRE_COLUMN = 78


def read_sp3(reader: Reader, lines: Lines) -> None:
    reader.line, first = next(lines)
    frame = first[46:51].strip()
    stated = first[32:39].strip()
    if _INERTIAL.match(frame):
        raise InputError(f"the frame {quoted(frame)} is not supported; allowed in SP3: Earth-fixed")
    satellites: dict[str, Segment] = {}
    system = None
    time_s = None
    epochs = 0
    line = first
    for reader.line, line in lines:
        if line.startswith("P") and time_s is not None:
            _position(reader, satellites, line, time_s)
        elif match := _EPOCH.fullmatch(line):
            clock = int(match[4]), int(match[5]), float(match[6])
            time_s = tai_s("-".join(match.groups()[:3]), *clock, system or "GPS")
            epochs = epochs + 1
        elif line.startswith("%c") and system is None:
            system = _SYSTEMS.get(line[9:12]) or time_system(line[9:12].strip())
        elif line.startswith("EOF"):
            break
        elif not line.startswith(("V", "EP", "EV", "#", "+", "%", "/*")):
            raise InputError(f"{quoted(line.strip())} is damaged; allowed: an SP3 record")
    closed = line.startswith("EOF")
    if not closed and not line.endswith("\n") and len(line) < 60:
        raise InputError("the file is cut short in this line")
    if stated.isdecimal() and int(stated) != epochs:
        finding = f"it has {epochs:,} epochs, and its header states {int(stated):,}"
        if not closed and epochs < int(stated):
            raise InputError(f"the file is cut short: {finding}")
        reader.warn(finding)
    if next(lines, None):
        raise InputError("there is more after EOF; allowed: one SP3 file in each file")


def _position(reader: Reader, satellites: dict[str, Segment], line: str, time_s: float) -> None:
    match = _SATELLITE.fullmatch(line[1:4])
    if not match or len(line.rstrip()) < 46:
        raise InputError(
            f"{quoted(line.strip())} is cut short or damaged; allowed: a satellite and 3 numbers"
        )
    name = f"{match[1].strip() or 'G'}{int(match[2]):02}"
    if name not in satellites:
        satellites[name] = reader.begin(Segment(name, "ITRF", regular=True))
    position_km = numbers([line[k : k + 14] for k in (4, 18, 32)])
    missing = not any(position_km) or any(abs(part) >= 999_999 for part in position_km)
    if missing or line[_MANOEUVRE_COLUMN:].startswith("M"):
        satellites[name].breaks_s.append(time_s - 0.01)
    if not missing:
        reader.add(satellites[name], time_s, position_km)
