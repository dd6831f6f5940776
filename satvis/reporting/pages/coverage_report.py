"""What a coverage report says."""

from satvis.base.wording import counted
from satvis.reporting.blocks.document import Block, Bullets, Heading, Paragraph, Report
from satvis.reporting.pages.record import failure_notice, record_blocks
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.pictures.coverage import by_latitude, world_map
from satvis.reporting.tables import contact_tables
from satvis.results.coverage import Coverage

_MOST_THRESHOLDS = 4
_MOST_ROWS = 150


def coverage_report(coverage: Coverage) -> Report:
    scenario = coverage.scenario
    count = len(coverage.totals)
    fold = counted(scenario.fold or 1, "satellite")
    blocks: list[Block] = [
        Paragraph(f"Coverage at sea level: {contact_tables.coverage_heading(coverage)}."),
        Bullets(
            (*failure_notice(coverage.passed), *contact_tables.coverage_sentences(coverage)),
            prominent=True,
        ),
        Paragraph(
            f"A point is covered while it has at least {fold} above the minimum elevation θ. The "
            "cap formula spreads the satellites evenly over the globe; β is half the arc that each "
            "one sees. The estimate follows their orbits, with no propagation."
        ),
    ]
    for k, theta_deg in enumerate(scenario.min_elevation_deg[:_MOST_THRESHOLDS]):
        points = coverage.points[k::count]
        latitudes = coverage.latitudes[k::count]
        caption = "Each cell has the figure of its centre. Each scale spans only its own values."
        blocks += [
            Heading(f"θ = {theta_deg:g}°"),
            picture(
                f"latitudes-{k + 1}",
                "Averaged over longitude.",
                by_latitude,
                latitudes,
                size_in=(6.4, 4.6),
            ),
            picture(
                f"map-{k + 1}", caption, world_map, points, scenario.grid_deg, size_in=(6.4, 7.4)
            ),
        ]
    if count > _MOST_THRESHOLDS or len(coverage.latitudes) > _MOST_ROWS:
        blocks.append(Paragraph("latitudes.csv has every latitude and θ."))
    if len(coverage.latitudes) <= _MOST_ROWS:
        blocks += [Heading("By latitude"), contact_tables.latitude_table(coverage)]
    blocks += record_blocks(coverage.run, coverage.checks, coverage.warnings, "coverage")
    return Report(f"Coverage: {scenario.name}", blocks)
