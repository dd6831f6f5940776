"""What `link` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from satvis.base.arrays import Floats
from satvis.base.wording import counted
from satvis.results.result import Result, ResultTable, named_tables
from satvis.results.rows import CaseKeys, CheckRow, RunRow
from satvis.values.radio import Radio
from satvis.values.scenario import Scenario


class LinkRow(CaseKeys, total=False):
    """Every row has every key. Each `max_` figure also has a `formula_` one and an error."""

    max_range_km: float | None
    max_delay_s: float | None
    max_doppler_hz: float | None
    max_doppler_rate_hz_s: float | None
    max_angular_rate_deg_s: float | None
    formula_holds: bool | None
    path_loss_db: float | None
    cn0_dbhz: float | None
    link_margin_db: float | None
    formula_margin_db: float | None
    closing_elevation_deg: float | None
    max_rate_mbit_s: float | None


class BestRow(CaseKeys):
    data_rate_mbit_s: float
    data_mbit_per_day: float
    longest_gap_s: float | None
    # The radio as it is given, from the lowest θ up.
    radio_data_mbit_per_day: float
    lowest_elevation_gap_s: float | None


class LinkFormulaRow(CaseKeys):
    formula: str
    quantity: str
    value: float | None
    greatest: float | None
    error_pct: float | None


class LinkCurves(NamedTuple):
    """For a report's pictures: one orbit over one station."""

    case: CaseKeys
    radio: Radio | None
    # From the lowest θ up: the longest range, the textbook's, and the data a day of a fixed rate.
    elevation_deg: Floats
    range_km: Floats
    formula_range_km: Floats
    data_mbit_per_day: Floats
    # Along the highest pass: the time from its peak, and rows of azimuth, elevation, range and
    # range rate.
    time_s: Floats
    pointing: Floats


@dataclass(frozen=True, repr=False)
class Links(Result):
    """The result of `link`. Each list of rows goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    links : list of dict
        For each orbit, station and θ: the greatest range, delay and rates beside the textbook's,
        and with a radio its budget.
    best : list of dict
        With a radio, for each orbit and station: the θ and the fixed rate that bring the most data.
    formulas : list of dict
        The value and the error of each of your own formulas, in each row of `links`.
    checks : list of dict
        The outcome of each of the scenario's checks on these figures.
    warnings : list of str
        What the command prints after "warning:".
    passed : bool
        Whether every check passed.
    """

    command = "link"

    links: list[LinkRow]
    best: list[BestRow]
    formulas: list[LinkFormulaRow]
    warnings: list[str]
    # For the report, and not part of the public API.
    each: list[Scenario]
    runs: list[RunRow]
    curves: list[LinkCurves]
    checks: list[CheckRow] = field(default_factory=list)

    @classmethod
    def joined(cls, parts: Sequence["Links"]) -> "Links":
        lists = {
            key: [item for part in parts for item in vars(part)[key]] for key in vars(parts[0])
        }
        return cls(**lists | {"warnings": list(dict.fromkeys(lists["warnings"]))})

    def scenarios(self) -> Sequence[Scenario]:
        return self.each[:1]

    def tables(self) -> list[ResultTable]:
        return named_tables(
            links=self.links,
            best=self.best,
            formulas=self.formulas,
            checks=self.checks,
            runs=self.runs,
        )

    def __repr__(self) -> str:
        return self._brief(self.each[0].name, counted(len(self.links), "row"))
