"""What `coverage` says: its answer, and its table."""

from collections.abc import Iterator

from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.summary import describe
from satvis.reporting.tables.tables import Column, Columns, TimeUnit
from satvis.results.coverage import Coverage
from satvis.results.rows import LatitudeRow

_IN_VIEW = "in view"


def coverage_heading(coverage: Coverage) -> str:
    scenario = coverage.scenario
    band = ""
    if scenario.latitude_deg:
        band = " from latitude {:g}° to {:g}°".format(*scenario.latitude_deg)
    points = len(coverage.points) // len(coverage.totals)
    return f"{describe(scenario)}; {points:,} points, {scenario.grid_deg:g}° apart{band}"


def latitude_table(coverage: Coverage) -> Table:
    rows = sorted(coverage.latitudes, key=lambda r: (r["min_elevation_deg"], -r["latitude_deg"]))
    gap = TimeUnit.everyday(row["longest_gap_s"] for row in rows)
    columns: Columns[LatitudeRow] = (
        Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
        Column("latitude°", lambda row: row["latitude_deg"], "g", role="key"),
        Column("covered %", lambda row: row["coverage_pct"], ".3f"),
        Column(
            f"longest gap {gap.name}",
            lambda row: gap.of(row["longest_gap_s"]) or "none",
            gap.spec(1),
        ),
        Column("least", lambda row: row["min_in_view"], "d", _IN_VIEW, "detail"),
        Column("mean", lambda row: row["mean_in_view"], ".3f", _IN_VIEW),
        Column("estimate", lambda row: row["estimated_in_view"], ".3f", _IN_VIEW),
        Column("formula", lambda row: row["formula_in_view"], ".3f", _IN_VIEW),
    )
    return tables.table(rows, columns)


def coverage_sentences(coverage: Coverage) -> tuple[str, ...]:
    return tuple(sentence for verdict in coverage.verdicts for sentence in verdict["sentences"])


def coverage_blocks(coverage: Coverage) -> Iterator[Block]:
    yield Paragraph(f"{coverage.scenario.name}: {coverage_heading(coverage)}")
    yield Bullets((*coverage_sentences(coverage), *map(check_line, coverage.checks)))
    yield latitude_table(coverage)
