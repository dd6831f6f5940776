"""What a coverage report says."""

from satvis.base.wording import counted
from satvis.reporting.blocks.document import Block, Bullets, Heading, Paragraph, Report
from satvis.reporting.pages.sections import failure_notice, record_blocks
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.pictures.maps import by_latitude, world_map
from satvis.reporting.tables.coverage_tables import coverage_heading, latitude_table
from satvis.results.coverage import Coverage

_MOST_THRESHOLDS = 4
_MOST_ROWS = 150


def coverage_report(coverage: Coverage) -> Report:
    scenario = coverage.scenario
    count = len(coverage.totals)
    blocks: list[Block] = []
    for k, verdict in enumerate(coverage.verdicts[:_MOST_THRESHOLDS]):
        sentences = tuple(verdict["sentences"])
        if k == 0:
            blocks.append(Bullets((*failure_notice(coverage.passed), *sentences), prominent=True))
        else:
            blocks += [Heading(f"θ = {verdict['min_elevation_deg']:g}°"), Bullets(sentences)]
        latitudes = coverage.latitudes[k::count]
        caption = "Averaged over longitude."
        blocks.append(picture(f"latitudes-{k + 1}", caption, by_latitude, latitudes))
        if k == 0:
            blocks.append(Paragraph(f"Coverage at sea level: {coverage_heading(coverage)}."))
        caption = "Each cell has the figure of its centre. Each scale spans only its own values."
        data = coverage.points[k::count], scenario.grid_deg
        blocks.append(picture(f"map-{k + 1}", caption, world_map, *data, size_in=(6.4, 7.4)))
    if rest := [
        text for verdict in coverage.verdicts[_MOST_THRESHOLDS:] for text in verdict["sentences"]
    ]:
        blocks += [Heading("Other thresholds"), Bullets(tuple(rest))]
    blocks.append(Heading("By latitude"))
    if len(coverage.latitudes) <= _MOST_ROWS:
        blocks.append(latitude_table(coverage))
    else:
        blocks.append(Paragraph("latitudes.csv has every latitude and θ."))
    blocks += [
        Heading("Method"),
        Paragraph(
            f"A point is covered while it has at least {counted(scenario.fold or 1, 'satellite')} "
            "above the minimum elevation θ. The cap formula spreads the satellites evenly over the "
            "globe; β is half the arc that each one sees. The estimate follows their orbits, with "
            "no propagation."
        ),
        *record_blocks(coverage.run, coverage.checks, coverage.warnings, "coverage"),
    ]
    return Report(f"Coverage: {scenario.name}", blocks)
