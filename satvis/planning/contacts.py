"""Contact time and gaps for each station and θ, from a stream of passes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from satvis.arrays import Floats
from satvis.constants import DAY_S
from satvis.passes import Passes, Spans
from satvis.results.rows import SummaryRow
from satvis.scenario import Scenario


@dataclass(slots=True)
class _Tally:
    covered_until_s: float
    passes: int = 0
    by_edges: float = 0.0
    complete: int = 0
    complete_s: float = 0.0
    longest_s: float = 0.0
    pass_s: float = 0.0
    gaps: int = 0
    gap_s: float = 0.0
    longest_gap_s: float = 0.0

    def add(self, passes: Passes) -> None:
        duration_s = passes.duration_s
        whole_s = duration_s[passes.complete]
        self.passes += len(passes)
        self.by_edges += passes.count_by_edges()
        self.pass_s += float(duration_s.sum())
        self.complete += len(whole_s)
        self.complete_s += float(whole_s.sum())
        self.longest_s = float(whole_s.max(initial=self.longest_s))
        until_s = np.maximum.accumulate(np.append(self.covered_until_s, passes.set_s))
        self.add_gaps(passes.rise_s - until_s[:-1])
        self.covered_until_s = float(until_s[-1])

    def add_gaps(self, waits_s: Floats) -> None:
        gaps_s = waits_s[waits_s > 0]
        self.gaps += len(gaps_s)
        self.gap_s += float(gaps_s.sum())
        self.longest_gap_s = float(gaps_s.max(initial=self.longest_gap_s))


def summarise(
    scenario: Scenario, blocks: Iterable[Passes], spans_s: Sequence[Spans] = ()
) -> list[SummaryRow]:
    """One row for each station and θ. `blocks` are in order of rise.

    The figures cover the time from the first of the satellites' `spans_s` to the last.
    """
    flown_s = [time_s for own_s in spans_s for span_s in own_s for time_s in span_s]
    start_s, end_s = min(flown_s, default=scenario.start_s), max(flown_s, default=scenario.end_s)
    days, cases = (end_s - start_s) / DAY_S, scenario.views()
    tallies = [_Tally(start_s) for _ in cases]
    for block in blocks:
        for tally, passes in zip(tallies, block.by_view(scenario), strict=True):
            tally.add(passes)
    rows: list[SummaryRow] = []
    for (station, theta_deg), tally in zip(cases, tallies, strict=True):
        tally.add_gaps(np.array([end_s - tally.covered_until_s]))
        contact_s_per_day = max(DAY_S - tally.gap_s / days, 0.0) if tally.passes else 0.0
        rows.append(
            {
                "station": station.name,
                "min_elevation_deg": theta_deg,
                "passes": tally.passes,
                "passes_per_day": tally.by_edges / days,
                "mean_duration_s": tally.complete_s / tally.complete if tally.complete else None,
                "longest_duration_s": tally.longest_s if tally.complete else None,
                "contact_s_per_day": contact_s_per_day,
                "summed_pass_s_per_day": tally.pass_s / days,
                "coverage_pct": 100 * contact_s_per_day / DAY_S,
                "mean_gap_s": tally.gap_s / tally.gaps if tally.gaps else None,
                "longest_gap_s": tally.longest_gap_s if tally.gaps else None,
            }
        )
    return rows
