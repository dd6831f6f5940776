"""A station's antennas, and the contacts that are booked on them."""

import math
from bisect import bisect_right, insort
from dataclasses import dataclass, field
from operator import attrgetter

from satvis.contact.opportunities import Opportunity
from satvis.values.station import Station

# Times are printed to the millisecond.
MOMENT_S = 0.001
# With this many antennas that were never needed, no satellite has to wait for another.
_AMPLE_ANTENNAS = 8
# A long pass is shared out in slots. A slot lasts this many set-ups, so that 3% of it is lost.
_SETUPS_A_SLOT = 30
_SHORTEST_SLOT_S = 900.0
_LONGEST_SLOT_S = 7200.0
_START = attrgetter("start_s")
_READY = attrgetter("ready_s")


@dataclass(slots=True)
class Contact:
    opportunity: Opportunity
    antenna: "Antenna"
    start_s: float
    end_s: float = 0.0
    # When the antenna can begin its next contact.
    ready_s: float = 0.0

    def end_at(self, end_s: float) -> None:
        self.end_s = end_s
        self.ready_s = end_s + self.antenna.setup_s


@dataclass(slots=True)
class Antenna:
    number: int
    setup_s: float
    # In order of time. Satellites with priority have booked ahead of the others.
    booked: list[Contact] = field(default_factory=list)

    def next_contact(self, time_s: float) -> Contact | None:
        """Find the first contact that is not over, with its set-up, by this time."""
        index = bisect_right(self.booked, time_s, key=_READY)
        return self.booked[index] if index < len(self.booked) else None

    def is_free(self, time_s: float) -> bool:
        booked = self.next_contact(time_s)
        return not booked or booked.start_s - self.setup_s > time_s + MOMENT_S

    def free_until_s(self, time_s: float) -> float:
        """Give the time by which a contact must end, to make way for the next to start."""
        index = bisect_right(self.booked, time_s, key=_START)
        return self.booked[index].start_s - self.setup_s if index < len(self.booked) else math.inf

    def book(self, contact: Contact) -> None:
        insort(self.booked, contact, key=_START)

    def forget(self, time_s: float) -> None:
        del self.booked[: bisect_right(self.booked, time_s, key=_READY)]


class Antennas:
    """Those of one station. Each is added when the others are in use, up to the station's count."""

    def __init__(self, station: Station, min_duration_s: float) -> None:
        self._count = station.antennas or math.inf
        self.setup_s = (station.setup_s or 0.0) if station.antennas else 0.0
        # An antenna that joins a pass under way must acquire it, which adds to its set-up.
        self.setup_s += station.acquisition_s or 0.0
        slot_s = min(_SETUPS_A_SLOT * self.setup_s, _LONGEST_SLOT_S)
        self.slot_s = max(slot_s, _SHORTEST_SLOT_S, 2 * min_duration_s)
        self.each = [Antenna(1, self.setup_s)]

    @property
    def are_ample(self) -> bool:
        return self._count - len(self.each) >= _AMPLE_ANTENNAS

    def free_at(self, time_s: float) -> float:
        return self._count - sum(not antenna.is_free(time_s) for antenna in self.each)

    def add_if_all_used(self, used: Antenna) -> None:
        if used is self.each[-1] and len(self.each) < self._count:
            self.each.append(Antenna(len(self.each) + 1, self.setup_s))
