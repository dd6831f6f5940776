"""The "modified ITC" form, in which SpaceX publishes Starlink's ephemerides: EME2000, km, UTC."""

import re

from satvis.base.errors import InputError, quoted
from satvis.inputs.orbits.ephemerides.segment import Reader, Segment, numbers
from satvis.inputs.orbits.ephemerides.time_systems import tai_s, written_s
from satvis.inputs.text.stream import Lines

# Year, day of the year, hour, minute and second, run together.
_EPOCH = re.compile(r"(\d{4})(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d*)?)", re.ASCII)
_STOP = re.compile(r"ephemeris_stop: ?(\S+ \S+)")
# Only the file's name tells the satellite, as in MEME_44714_STARLINK-1008_...
_FILE_NAME = re.compile(r"MEME_(\d{1,9})_([^_]+)_", re.ASCII)
_HEADER_LINES = 4
_COVARIANCE_LINES = 3
_NUMBERS_IN_A_LINE = 7


def read_starlink(reader: Reader, lines: Lines) -> None:
    header: list[str] = []
    segment = None
    covariance_lines = 0
    for reader.line, line in lines:
        words = line.split()
        epoch = _EPOCH.fullmatch(words[0])
        if not epoch and segment is None and len(header) < _HEADER_LINES:
            header.append(line)
            continue
        if len(words) != _NUMBERS_IN_A_LINE or not (epoch or covariance_lines):
            raise InputError(
                f"{quoted(line.strip())} is cut short or damaged; allowed: a time and 6 numbers, "
                f"then {_COVARIANCE_LINES} lines of 7"
            )
        if epoch is None:
            covariance_lines -= 1
            continue
        segment = segment or _begin(reader, header)
        clock = int(epoch[3]), int(epoch[4]), float(epoch[5])
        reader.add(segment, tai_s(f"{epoch[1]}-{epoch[2]}", *clock, "UTC"), numbers(words[1:]))
        covariance_lines = _COVARIANCE_LINES
    if covariance_lines and not line.endswith("\n"):
        raise InputError("the file is cut short in this line")
    stop = _STOP.search("".join(header))
    if segment and stop and (short_s := written_s(stop[1], "UTC") - segment.tai_s[-1]) > 1:
        reader.warn(f"the states end {short_s:,.0f} s before ephemeris_stop; it may be cut short")
    elif covariance_lines:
        reader.warn("the last state lacks its covariance; the file may be cut short")


def _begin(reader: Reader, header: list[str]) -> Segment:
    for line in header:
        if line.lstrip().startswith("created:"):
            reader.issued(line.partition(":")[2])
    if named := _FILE_NAME.match(reader.file_stem()):
        return reader.begin(Segment(named[2], "EME2000", named[1]))
    return reader.begin(Segment(reader.file_stem(), "EME2000"))
