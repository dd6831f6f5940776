"""`satvis time`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted
from satvis.cli import options
from satvis.cli.streams import emit_result
from satvis.planning.formula_tables import duration_curve, fit_rows, formula_rows, formula_warnings
from satvis.reporting.blocks.document import Block, Paragraph
from satvis.reporting.tables import columns, tables
from satvis.results.result import Listing, named_tables
from satvis.results.rows import FitRow, FormulaRow, Row

_MOST_PANELS = 12


def run(
    altitude: list[str], min_elevation: list[str], fit: bool, plot: str | None, output: str
) -> None:
    output = options.output_format(output)
    altitudes_km = options.number_list("--altitude", altitude, limits.FORMULA_ALTITUDE_KM)
    thetas_deg = options.number_list("--min-elevation", min_elevation, limits.MIN_ELEVATION_DEG)
    count = len(altitudes_km) * len(thetas_deg)
    limits.require_at_most(count, limits.CASES, "altitudes x thresholds", "use shorter lists")
    rows = formula_rows(altitudes_km, thetas_deg)
    fits = []
    lists: dict[str, Sequence[Row]] = {"rows": rows}
    if fit:
        with located("--fit"):
            lists["fits"] = fits = fit_rows(altitudes_km, thetas_deg)
    if plot is not None:
        with located("--plot"):
            _plot(Path(plot), altitudes_km, thetas_deg)
    warnings = options.list_doubts("--altitude: ", altitude, limits.FORMULA_ALTITUDE_KM)
    warnings += formula_warnings(thetas_deg, fit)
    emit_result(output, Listing("time", named_tables(**lists), warnings), _blocks(rows, fits))


def _blocks(rows: list[FormulaRow], fits: list[FitRow]) -> Iterator[Block]:
    yield tables.table(rows, columns.FORMULA)
    if fits:
        yield Paragraph(
            "Fit: duration = amplitude · exp(-decay · θ), good only within the listed θ."
        )
        yield tables.table(fits, columns.FITS)


def _plot(path: Path, altitudes_km: tuple[float, ...], thetas_deg: tuple[float, ...]) -> None:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg", "pdf"):
        raise InputError(f"{quoted(str(path))} has no known ending; allowed: .png, .svg or .pdf")
    limits.require_at_most(len(altitudes_km), _MOST_PANELS, "the number of altitudes", "plot fewer")
    from satvis.reporting.data.folder import write_files
    from satvis.reporting.pictures.canvas import render
    from satvis.reporting.pictures.durations import formula_curves

    curves = [duration_curve(altitude_km, thetas_deg) for altitude_km in altitudes_km]
    size_in = (6.4, 4.0) if len(curves) == 1 else (10.0, 3.8 * ((len(curves) + 1) // 2))
    picture = render(lambda figure: formula_curves(figure, curves), size_in, (kind,))[kind]
    write_files(path.parent, {path.name: picture})
