"""What `validate` prints: the figures to plan on, beside the paper's, and a short verdict."""

from collections.abc import Callable, Iterator
from statistics import fmean
from typing import NamedTuple

from satvis.base.wording import iso_date
from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import summary, tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.columns import PCT
from satvis.reporting.tables.tables import HOURS, MINUTES, Column, TimeUnit
from satvis.results.cases import extent, grouped, orbit_of, whole_orbit_of
from satvis.results.decay import decay_sentences
from satvis.results.rows import Extent, ThresholdRow
from satvis.results.validation import Validation
from satvis.values.checks import IDEAL_QUANTITY
from satvis.values.decay import Decay
from satvis.values.orbit import table_names, whole_name

# A decay is shown in about this many rows, which leaves room for the verdict on one screen.
_DECAY_ROWS = 5
_WINDOW = "window"
# Any contact in a low orbit reads best in minutes.
_MOST_IN_MINUTES_S = 6 * 3600
SCREEN_ROWS = 20
# It fills a line of 80 columns, so it is not broken there.
_FORMULA = "The paper's overhead pass lasts T = P·β/π, with β = acos(Re/(Re + h)·cos θ) − θ."
_MORE = "--details adds the window's own passes, the models and the error budget."
_ONE_LINERS = "--details prints those one-liners, the models and the error budget."


class _Figures(NamedTuple):
    paper_s: float | Extent
    longest_s: float | Extent
    mean_s: float | Extent
    passes_per_day: float | Extent
    contact_s_per_day: float | Extent


class _Line(NamedTuple):
    # The cells that name it, by their headers.
    keys: dict[str, str]
    figures: _Figures
    # The cases that it stands for.
    rows: list[ThresholdRow]


class _Stage(NamedTuple):
    start_s: float
    end_s: float
    row: ThresholdRow


def plan_table(validation: Validation, most_rows: int) -> Table:
    """Give a line for each case where that fits, and otherwise their range for each θ."""
    if decay := lone_decay(validation):
        return _table(list(_along_decay(validation, decay)), "long run", [])
    rows = _planned_rows(validation)
    lines = list(_of_cases(rows) if len(rows) <= most_rows else _of_thresholds(rows))
    spans = {_span(line) for line in lines}
    heading = "window" if spans == {_WINDOW} else "long run"
    more: list[Column[_Line]] = [
        _error_column("longest", lambda row: row["long_run_longest_error_pct"]),
        _error_column("mean", lambda row: row["long_run_mean_error_pct"]),
    ]
    if len(spans) > 1:
        more.append(Column("holds for", _span))
    return _table(lines, heading, more)


def lone_decay(validation: Validation) -> Decay | None:
    """Give the decay of a run that follows one orbit down over one station, at one θ."""
    scenario = validation.scenario
    is_one_case = len(scenario.orbits()) == len(scenario.views()) == 1
    return scenario.satellites[0].decay if is_one_case and validation.thresholds[1:] else None


def _planned_rows(validation: Validation) -> list[ThresholdRow]:
    """Of a decay, the first stage has the long run of the whole flight, and takes its name."""
    staged = validation.staged
    firsts = [staged.satellites[orbit.start] for orbit in staged.orbits()]
    rows = []
    seen = set()
    for first, orbit_rows in zip(
        firsts, grouped(validation.thresholds, orbit_of).values(), strict=True
    ):
        if not (first.decay and whole_name(first)):
            rows += orbit_rows
        elif id(first.decay) not in seen:
            seen.add(id(first.decay))
            name = whole_orbit_of(orbit_rows[0])[0]
            rows += [row | {"satellite": name} for row in orbit_rows]
    return rows


def _long_run(rows: list[ThresholdRow]) -> _Figures:
    return _Figures(
        paper_s=extent(row["analytic_s"] for row in rows),
        longest_s=extent(row["long_run_longest_s"] for row in rows),
        mean_s=extent(row["long_run_mean_s"] for row in rows),
        passes_per_day=extent(row["long_run_passes_per_day"] for row in rows),
        contact_s_per_day=extent(row["long_run_contact_s_per_day"] for row in rows),
    )


def _span(line: _Line) -> str:
    is_window = any(row["long_run_note"] for row in line.rows)
    return _WINDOW if is_window else "long run"


def _of_cases(rows: list[ThresholdRow]) -> Iterator[_Line]:
    orbits = list(dict.fromkeys(map(orbit_of, rows)))
    names = dict(zip(orbits, table_names(orbits), strict=True))
    has_stations = len({row["station"] for row in rows}) > 1
    has_limits = any(row["limit_deg"] != row["min_elevation_deg"] for row in rows)
    for row in rows:
        keys = {"satellite": names[orbit_of(row)]} if orbits[1:] else {}
        keys |= {"station": row["station"]} if has_stations else {}
        keys["θ°"] = f"{row['min_elevation_deg']:g}"
        keys |= {"limit°": f"{row['limit_deg']:g}"} if has_limits else {}
        yield _Line(keys, _long_run([row]), [row])


def _of_thresholds(rows: list[ThresholdRow]) -> Iterator[_Line]:
    for theta_deg, theta_rows in grouped(rows, lambda row: row["min_elevation_deg"]).items():
        yield _Line({"θ°": f"{theta_deg:g}"}, _long_run(theta_rows), theta_rows)


def _along_decay(validation: Validation, decay: Decay) -> Iterator[_Line]:
    """Name each part of the fall by its altitudes, and then give the whole long run."""
    staged = validation.staged
    spans_s = [staged.satellites[orbit.start].stage_span_s for orbit in staged.orbits()]
    stages = [
        _Stage(*span_s, row) for span_s, row in zip(spans_s, validation.thresholds, strict=True)
    ]
    for part in _folded(stages):
        keys = {
            "from": iso_date(part[0].start_s),
            "altitude km": _altitudes(decay, part[0].start_s, part[-1].end_s),
        }
        yield _Line(keys, _at_those_altitudes(part), [stage.row for stage in part])
    first = validation.thresholds[0]
    if not first["long_run_note"]:
        figures = _long_run([first])._replace(paper_s=None)
        altitudes = _altitudes(decay, stages[0].start_s, decay.long_run_end_s)
        yield _Line({"from": "long run", "altitude km": altitudes}, figures, [first])


def _altitudes(decay: Decay, start_s: float, end_s: float) -> str:
    return f"{decay.flown.altitude_at_km(start_s):.0f} to {decay.flown.altitude_at_km(end_s):.0f}"


def _folded(stages: list[_Stage]) -> list[list[_Stage]]:
    """Join stages by the part of the time in which their middle lies."""
    start_s = stages[0].start_s
    part_s = (stages[-1].end_s - start_s) / _DECAY_ROWS
    return list(grouped(stages, lambda s: (fmean(s[:2]) - start_s) // part_s).values())


def _at_those_altitudes(stages: list[_Stage]) -> _Figures:
    """Take the estimate over all nodes, which has no luck in it, and the longest pass of all."""

    def mean(figure: Callable[[ThresholdRow], float | None]) -> float:
        lengths_s = [stage.end_s - stage.start_s for stage in stages]
        return fmean([figure(stage.row) or 0 for stage in stages], lengths_s)

    passes_per_day = mean(lambda row: row["estimated_passes_per_day"])
    contact_s = mean(lambda row: row["estimated_contact_s_per_day"])
    return _Figures(
        paper_s=mean(lambda row: row["analytic_s"]),
        longest_s=max(stage.row["long_run_longest_s"] or 0 for stage in stages) or None,
        mean_s=contact_s / passes_per_day if passes_per_day else None,
        passes_per_day=passes_per_day,
        contact_s_per_day=contact_s,
    )


def _error_column(header: str, error: Callable[[ThresholdRow], float | None]) -> Column[_Line]:
    return Column(header, lambda line: extent(map(error, line.rows)), PCT, "paper's error %")


def _table(lines: list[_Line], heading: str, more: list[Column[_Line]]) -> Table:
    rows = [row for line in lines for row in line.rows]
    unit = TimeUnit.suiting(row["analytic_s"] for row in rows)
    day = MINUTES
    if any((row["long_run_contact_s_per_day"] or 0) > _MOST_IN_MINUTES_S for row in rows):
        day = HOURS
    spec = unit.spec(1)
    passes = f"{heading}: pass, {unit.name}"
    daily = f"{heading}: a day"

    def key_column(header: str) -> Column[_Line]:
        alignment = "g" if header.endswith("°") else tables.TEXT
        return Column(header, lambda line: line.keys[header], alignment, role="key")

    columns: list[Column[_Line]] = [
        *map(key_column, lines[0].keys),
        Column(f"paper {unit.name}", lambda line: unit.of(line.figures.paper_s), ".2f"),
        Column("longest", lambda line: unit.of(line.figures.longest_s), spec, passes),
        Column("mean", lambda line: unit.of(line.figures.mean_s), spec, passes),
        Column("passes", lambda line: line.figures.passes_per_day, ".2f", daily),
        Column(
            f"contact {day.name}",
            lambda line: day.of(line.figures.contact_s_per_day),
            day.spec(0),
            daily,
        ),
    ]
    return tables.table(lines, [*columns, *more])


def screen_blocks(validation: Validation, details: bool) -> Iterator[Block]:
    scenario = validation.scenario
    yield Paragraph(f"{scenario.name}: {summary.describe(scenario)}")
    where = f" over {scenario.stations[0].name}" if len(scenario.stations) == 1 else ""
    if lone_decay(validation):
        where += f" at θ = {scenario.min_elevation_deg[0]:g}°"
    yield Paragraph(f"{_FORMULA} P is the period. Beside it stands what a satellite gets{where}:")
    yield plan_table(validation, SCREEN_ROWS)
    yield from summary.own_formula_blocks(validation, SCREEN_ROWS)
    if details:
        yield from _details(validation)
    else:
        has_one_liners = any("one-liners" in text for text in validation.verdict.summary)
        yield Bullets(short_verdict(validation), hints=(_ONE_LINERS if has_one_liners else _MORE,))


def short_verdict(validation: Validation) -> tuple[str, ...]:
    """Of the checks, it leaves out only the one that every run has, and only if that passed."""
    checks = [c for c in validation.checks if c["quantity"] != IDEAL_QUANTITY or not c["passed"]]
    decay = decay_sentences(validation.scenario)
    return *validation.verdict.summary, *decay, *map(check_line, checks)


def _details(validation: Validation) -> Iterator[Block]:
    yield Paragraph("The passes that were simulated in the window, and the paper's errors:")
    yield summary.durations_table(validation, SCREEN_ROWS, in_full=False)
    if any(row["matched"] for row in validation.model_totals):
        yield from summary.model_tables(validation)
    if len(validation.thresholds) <= SCREEN_ROWS and (rows := list(validation.budget_rows)):
        yield summary.budget_table(rows, summary.time_unit(validation))
    elif len(validation.thresholds) > SCREEN_ROWS:
        yield Paragraph("The error budget of each case is in the JSON format.")
    notes = (
        *decay_sentences(validation.scenario),
        *summary.inapplicable_lines(validation),
        *map(check_line, validation.checks),
    )
    yield Bullets((*validation.verdict.sentences, *notes))
    yield from summary.expressions(validation)
