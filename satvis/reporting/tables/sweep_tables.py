"""What `sweep` says: its answer, and its tables."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from satvis.base.arrays import Floats
from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.tables import Columns
from satvis.results.rows import CellKeys
from satvis.results.sweep import Sweep


def sweep_answer(sweep: Sweep) -> tuple[str, ...]:
    judged = [k for k, row in enumerate(sweep.rows) if row["longest_error_pct"] is not None]
    rows = [sweep.rows[k] for k in judged]
    if not rows:
        return ("No cell of the grid has a complete pass.",)
    tolerance_pct = sweep.grid.tolerance_pct

    def within(errors_pct: Floats | list[float | None]) -> str:
        count = np.count_nonzero(np.abs(np.array(errors_pct, float)) <= tolerance_pct)
        return f"{count:,} of {len(rows):,}"

    worst = max(rows, key=lambda row: abs(row["longest_error_pct"] or 0))
    error_pct = worst["longest_error_pct"] or 0
    on_formulas = [
        f"; your formula {formula.name} is, in {within(formula.error_pct[judged])}"
        for formula in sweep.formula_scores
        if not formula.built_in
    ]
    return (
        f"The paper's figure is within {tolerance_pct:g}% of the longest pass in "
        f"{within([row['longest_error_pct'] for row in rows])} combinations of orbit, station and "
        "θ with passes, and of the mean pass in "
        f"{within([row['mean_error_pct'] for row in rows])}.",
        f"As the longest pass it is at worst {abs(error_pct):,.1f}% too "
        f"{'long' if error_pct > 0 else 'short'}: at {worst['altitude_km']:,g} km and "
        f"{worst['inclination_deg']:.5g}°, from latitude {worst['latitude_deg']:g}°.",
        f"satvis estimate is within {tolerance_pct:g}% of the mean pass in "
        f"{within([row['window_mean_error_pct'] for row in rows])}{''.join(on_formulas)}.",
    )


def _cell(sweep: Sweep) -> Columns[CellKeys]:
    return [*columns.CELL, columns.ECCENTRICITY] if any(sweep.grid.eccentricity) else columns.CELL


def sweep_table(sweep: Sweep) -> Table:
    status = tables.status_column(sweep.rows)
    return tables.table(sweep.rows, [*_cell(sweep), *columns.SWEEP, *status])


def sweep_blocks(sweep: Sweep) -> Iterator[Block]:
    yield Bullets(sweep_answer(sweep))
    yield sweep_table(sweep)
    rows = sweep.formula_rows()
    for formula in sweep.grid.formulas:
        yield Paragraph(f"{formula.name}:")
        yield tables.table(islice(rows, len(sweep.rows)), [*_cell(sweep), *columns.FORMULA_SCORES])
