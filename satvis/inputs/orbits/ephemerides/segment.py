"""What every reader fills: one satellite's states, as the file gives them."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError, quoted
from satvis.base.wording import printable
from satvis.inputs.text import times
from satvis.inputs.text.files import Document
from satvis.values.orbit import Frame

# Less than this apart, two states are the ends of a burn.
SAME_STATE_S = 1e-5


@dataclass
class Segment:
    name: str
    frame: Frame
    object_id: str = ""
    time_system: str = "UTC"
    # Its file, and when that was made, in UTC, if it says.
    source: str = ""
    issued_s: float | None = None
    # Whether its steps are all equal, and the next file's segment may go on from it.
    regular: bool = False
    # Whether it is a plain table, which another may continue, and whether it names its satellite.
    is_table: bool = False
    is_named: bool = True
    # In TAI: the part that may be used, and times that no polynomial may cross.
    usable_s: tuple[float, float] = (-math.inf, math.inf)
    breaks_s: list[float] = field(default_factory=list)
    tai_s: "array[float]" = field(default_factory=lambda: array("d"))
    # Three or six numbers for each time, in km and km/s.
    states: "array[float]" = field(default_factory=lambda: array("d"))

    def add(self, time_s: float, state: Sequence[float]) -> None:
        if self.tai_s and not time_s > self.tai_s[-1] - SAME_STATE_S:
            raise InputError("the time goes backward; allowed: states in order of time")
        radius_km = math.hypot(*state[:3])
        if not limits.RADIUS_KM.low <= radius_km <= limits.RADIUS_KM.high:
            raise InputError(
                f"the position is {radius_km:,.6g} km from the Earth's centre; check its unit; "
                f"allowed: {limits.RADIUS_KM}"
            )
        if not (speed_km_s := math.hypot(*state[3:])) < limits.FASTEST_KM_S:
            raise InputError(
                f"the speed is {speed_km_s:,.6g} km/s; check its unit; allowed: under "
                f"{limits.FASTEST_KM_S:g} km/s"
            )
        self.tai_s.append(time_s)
        self.states.extend(state)


class Reader:
    """Knows its line, so that any error can name it, and holds the file to the limits."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.line = 1
        self.segments: list[Segment] = []
        self._states = 0
        self._issued_s: float | None = None

    def file_stem(self) -> str:
        """The name of a satellite whose format gives it none."""
        return printable(Path(self.document.name).stem)[: limits.NAME_CHARACTERS]

    def issued(self, text: str) -> None:
        """Only overlapping files need the date, so one that cannot be read stops nothing."""
        try:
            self._issued_s = times.time_s(text)
        except InputError:
            self._issued_s = None

    def begin(self, segment: Segment) -> Segment:
        segment.source = self.document.name
        segment.issued_s = self._issued_s
        self.segments.append(segment)
        limits.require_at_most(
            len(self.segments), limits.EPHEMERIS_ARCS, "the number of segments", "split the file"
        )
        return segment

    def add(self, segment: Segment, time_s: float, state: Sequence[float]) -> None:
        self._states += 1
        if self._states > limits.EPHEMERIS_STATES:
            raise InputError(f"more than the limit of {limits.EPHEMERIS_STATES:,} states")
        segment.add(time_s, state)

    def warn(self, text: str) -> None:
        self.document.warn(f"line {self.line}: {text}")


def numbers(texts: Sequence[str]) -> list[float]:
    try:
        return list(map(float, texts))
    except ValueError:
        raise InputError(
            f"{quoted(' '.join(texts))} is damaged; allowed: numbers with a decimal point"
        ) from None
