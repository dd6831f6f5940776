"""What the report of `link` says and shows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from satvis.base.wording import data_unit, rate_words
from satvis.reporting.blocks.document import (
    Block,
    Bullets,
    Header,
    Heading,
    Paragraph,
    Report,
    Table,
)
from satvis.reporting.pages.sections import failure_notice, record_blocks
from satvis.reporting.pictures.canvas import BLUE, GREY, INK, RED, legend_below, picture
from satvis.reporting.tables import link_tables
from satvis.results.cases import case_of
from satvis.results.link import LinkCurves, Links
from satvis.values.radio import BOLTZMANN_DB, LIGHT_KM_S, Radio

# The orbits x stations that get a section of their own.
_MOST_SECTIONS = 4


def link_report(result: Links) -> Report:
    scenario = result.each[0]
    answer = *failure_notice(result.passed), *link_tables.link_sentences(result)
    blocks: list[Block] = [
        Bullets(answer, prominent=True),
        Paragraph(link_tables.link_heading(result)),
        link_tables.greatest_table(result, in_full=True),
    ]
    blocks += [link_tables.formula_table(result)] if result.formulas else []
    for number, curves in enumerate(result.curves[:_MOST_SECTIONS], start=1):
        blocks += _section(result, curves, number)
    if result.curves[_MOST_SECTIONS:]:
        blocks.append(Paragraph("links.csv and best.csv have the other orbits and stations."))
    blocks += [
        Heading("Method"),
        Paragraph(
            "The book is the textbook's overhead pass of a circular orbit, over a sphere at rest. "
            "The real figure is the greatest of any simulated pass, on any ground track and at the "
            "ends of the scenario's ranges. The losses are the same at every elevation, and there "
            "is no link below the lowest θ. Data and gaps are those of the long run."
        ),
        *record_blocks(result.runs[0], result.checks, result.warnings, "link"),
    ]
    return Report(f"Link: {scenario.name}", blocks)


def _section(result: Links, curves: LinkCurves, number: int) -> Iterator[Block]:
    yield Heading(f"{curves.case['satellite']} over {curves.case['station']}")
    if radio := curves.radio:
        rows = [r for r in result.links if case_of(r)[:-1] == case_of(curves.case)[:-1]]
        yield _budget_lines(radio, [row for row in rows if row["max_range_km"]])
        caption = f"The margin at {rate_words(radio.modes[0].rate_mbit_s)}, at the longest range."
        yield picture(f"margin-{number}", caption, _margin, curves, radio, size_in=(6.4, 3.4))
        caption = "The long run's data with one fixed rate: the highest that closes at each θ."
        yield picture(f"data-{number}", caption, _data, curves, size_in=(6.4, 3.2))
    frequency_mhz = result.each[0].frequency_mhz
    caption = "The highest pass of the long run."
    yield picture(f"pass-{number}", caption, _pass, curves, frequency_mhz, size_in=(6.4, 5.4))


def _budget_lines(radio: Radio, rows: list[Any]) -> Table:
    mode = radio.modes[0]

    def lines(row: Any) -> dict[str, float]:
        return {
            "longest range, km": row["max_range_km"],
            "EIRP, dBW": radio.eirp_dbw,
            f"path loss at {radio.frequency_mhz:,g} MHz, dB": -row["path_loss_db"],
            "other losses, dB": -radio.losses_db,
            "G/T, dB/K": radio.gt_db_k,
            "Boltzmann's constant, dB": -BOLTZMANN_DB,
            "C/N₀, dBHz": row["cn0_dbhz"],
            f"data rate of {rate_words(mode.rate_mbit_s)}, dBHz": -mode.rate_dbhz,
            "Eb/N₀, dB": row["cn0_dbhz"] - mode.rate_dbhz,
            "required Eb/N₀, dB": -mode.required_ebn0_db,
            "margin, dB": row["link_margin_db"],
            "margin by the textbook's range, dB": row["formula_margin_db"],
            "required margin, dB": radio.required_margin_db,
        }

    columns = list(map(lines, rows))
    headers = [Header(f"θ = {row['min_elevation_deg']:g}°", numeric=True) for row in rows]
    cells: Any = [[name, *(f"{column[name]:z,.2f}" for column in columns)] for name in columns[0]]
    return Table((Header("link budget", role="key"), *headers), cells)


def _margin(figure: Figure, curves: LinkCurves, radio: Radio) -> None:
    axes = figure.add_subplot()
    axes.plot(curves.elevation_deg, radio.margin_db(curves.range_km), color=BLUE, label="real")
    textbook_db = radio.margin_db(curves.formula_range_km)
    axes.plot(curves.elevation_deg, textbook_db, ":", color=INK, label="textbook")
    axes.axhline(radio.required_margin_db, color=RED, linestyle="--", label="required")
    axes.set(xlabel="elevation (°)", ylabel="margin (dB)")
    legend_below(figure, 3)


def _data(figure: Figure, curves: LinkCurves) -> None:
    axes = figure.add_subplot()
    best = int(curves.data_mbit_per_day.argmax())
    unit, size_mbit = data_unit(curves.data_mbit_per_day[best])
    data = curves.data_mbit_per_day / size_mbit
    axes.plot(curves.elevation_deg, data, color=BLUE)
    axes.plot(curves.elevation_deg[best], data[best], "o", color=RED)
    axes.set(xlabel="minimum elevation θ (°)", ylabel=f"data ({unit} a day)", ylim=(0, None))


def _pass(figure: Figure, curves: LinkCurves, frequency_mhz: float | None) -> None:
    azimuth_deg, elevation_deg, _, rate_km_s = curves.pointing
    series = {"range rate (km/s)": rate_km_s}
    if frequency_mhz:
        series = {"Doppler (kHz)": -1000 * frequency_mhz * rate_km_s / LIGHT_KM_S}
    # A line across the picture would show a turn that the antenna does not make.
    wraps = np.abs(np.diff(azimuth_deg, prepend=azimuth_deg[0])) > 270
    series |= {"elevation (°)": elevation_deg, "azimuth (°)": np.where(wraps, np.nan, azimuth_deg)}
    for axes, (label, values) in zip(figure.subplots(3, sharex=True), series.items(), strict=True):
        axes.axvline(0, color=GREY, linewidth=1)
        axes.plot(curves.time_s / 60, values, color=BLUE)
        axes.set_ylabel(label)
    figure.axes[-1].set_xlabel("minutes from the peak")
