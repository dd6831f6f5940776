"""How a backlog is put into words, wherever it is shown."""

from collections.abc import Sequence

from satvis.results.rows import NetworkRow
from satvis.values.orbit import numbered


def megabits(size_mbit: float) -> str:
    return f"{size_mbit:,.0f} Mbit" if size_mbit >= 10 else f"{size_mbit:.2g} Mbit"


def backlog_words(overloaded: Sequence[NetworkRow], satellites: int) -> str:
    worst = max(overloaded, key=lambda row: row["backlog_mbit_per_day"] or 0)
    where = f"θ = {worst['min_elevation_deg']:g}°"
    if satellites > 1:
        count = len({(row["satellite"], row["catalog_id"]) for row in overloaded})
        name = numbered(worst["satellite"], worst["catalog_id"])
        where += f" on {name}, the worst of {count:,}"
    return (
        "more data is made than can be sent, so the backlog grows without end, by "
        f"{megabits(worst['backlog_mbit_per_day'] or 0)} a day at {where}; no store is large enough"
    )
