"""What lost passes do to a check: on the window, and as a risk on the planned launch."""

import math
from dataclasses import replace

import numpy as np

from satvis.execution.parallel import Executor
from satvis.mission.cases import Example
from satvis.mission.losses.risk import random_badness
from satvis.mission.losses.worst import with_losses
from satvis.mission.simulated import Flown, simulate
from satvis.results.rows import CheckRow, Row
from satvis.values.checks import DEFAULT_CONFIDENCE_PCT, EVERY_STATION, Check
from satvis.values.link import (
    CHANCE_RULES,
    NOT_BOOKED_AGAIN,
    RULES,
    Availability,
    SharedAntennas,
)
from satvis.values.quantities import QUANTITIES, figure_of, is_on_any_24h, wants_contact
from satvis.values.scenario import Scenario
from satvis.values.station import Station

_FEWEST_MISSIONS = 1000
# There are enough missions for this many to fail at the risk that a check allows.
_ALLOWED_FAILURES = 20


class LossJudge:
    """Keeps the simulated contacts that several checks need."""

    def __init__(self, scenario: Scenario, executor: Executor) -> None:
        self._scenario = scenario
        self._executor = executor
        self._flown: dict[object, Flown] = {}

    def can_judge(self, check: Check) -> bool:
        """Tell whether a check's figure is one satellite's, and can be worked out with losses."""
        scenario = self._scenario
        is_of_fleet = check.station and len(scenario.satellites) > 1
        is_too_short = is_on_any_24h(check) and scenario.days < 1 and not scenario.mission_days
        return bool(QUANTITIES[check.quantity].figure and not (is_of_fleet or is_too_short))

    def warnings(self, check: Check) -> list[str]:
        """Warn of a check that wants contact, and is judged as if every pass were flown."""
        words = self._scenario.link.unheeded([kind for kind in RULES if kind not in CHANCE_RULES])
        if not (words and wants_contact(check)) or self.can_judge(check):
            return []
        return [f"the check on {check.quantity} leaves out {words}, and counts on every pass"]

    def _simulated(
        self, check: Check, thresholds_deg: tuple[float, ...], end_s: float
    ) -> list[tuple[Scenario, Flown]]:
        """Simulate the network, or each station that a check names alone, at each of its θ."""
        scenario = self._scenario
        networks: list[tuple[Station, ...]] = [
            (s,) for s in scenario.stations if check.station in (s.name, EVERY_STATION)
        ]
        thetas_deg = [t for t in thresholds_deg if check.min_elevation_deg in (None, t)]
        found = []
        for stations in networks or [scenario.stations]:
            for theta_deg in thetas_deg:
                one = replace(scenario, stations=stations, min_elevation_deg=(theta_deg,))
                key = stations, theta_deg, end_s
                if key not in self._flown:
                    example = Example((), scenario.start_s, end_s)
                    self._flown[key] = simulate(
                        example, one, self._executor, (), keeps_contacts=True
                    )
                found.append((one, self._flown[key]))
        return found

    def window_rows(self, check: Check, thresholds_deg: tuple[float, ...]) -> list[Row]:
        """Give the window's rows with the losses that hurt a check's figure most."""
        figure = figure_of(check)
        rows: list[Row] = []
        for scenario, flown in self._simulated(check, thresholds_deg, self._scenario.end_s):
            keys = {"station": scenario.stations[0].name} if check.station else {}
            for row, contacts in zip(flown.rows, flown.contacts, strict=True):
                value = with_losses(contacts, [figure], scenario.link).get(figure.key)
                rows.append({**row, **keys, check.quantity: value})
        return rows

    def with_risk(
        self, check: Check, judged: CheckRow, thresholds_deg: tuple[float, ...]
    ) -> CheckRow:
        """Give a check its risk, and fail it if that is more than its confidence allows."""
        scenario = self._scenario
        if not (scenario.link.rule(Availability) and self.can_judge(check)):
            return judged
        figure = figure_of(check)
        confidence_pct = check.confidence_pct or DEFAULT_CONFIDENCE_PCT
        missions = max(
            _FEWEST_MISSIONS, math.ceil(100 * _ALLOWED_FAILURES / (100 - confidence_pct))
        )
        bound = figure.badness(check.bounds()[figure.more_is_worse])
        risk_pct, confident = 0.0, -math.inf
        for one, flown in self._simulated(check, thresholds_deg, scenario.mission_end_s):
            worst = np.full(missions, -np.inf)
            for k, contacts in enumerate(flown.contacts):
                np.maximum(
                    worst, random_badness(contacts, figure, one.link, missions, k), out=worst
                )
            risk_pct = max(risk_pct, 100 * int(np.count_nonzero(worst > bound)) / missions)
            share = confidence_pct / 100
            confident = max(confident, float(np.quantile(worst, share, method="inverted_cdf")))
        judged["failure_risk_pct"] = risk_pct
        judged["confidence_pct"] = confidence_pct
        judged["confident_value"] = abs(confident) if math.isfinite(confident) else None
        if confident > bound and judged["passed"]:
            judged["passed"] = False
            value = judged["confident_value"]
            judged["margin"] = None if value is None else -check.excess(value)
            judged["margin_pct"] = None
            if bound and judged["margin"] is not None:
                judged["margin_pct"] = 100 * judged["margin"] / abs(bound)
        if scenario.link.rule(SharedAntennas) and NOT_BOOKED_AGAIN not in (judged["note"] or ""):
            judged["note"] = "; ".join(filter(None, [judged["note"], NOT_BOOKED_AGAIN]))
        return judged
