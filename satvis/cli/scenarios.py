"""`satvis scenarios`."""

import tomllib

from satvis.base.errors import located
from satvis.cli import options
from satvis.cli.streams import emit, emit_result
from satvis.inputs.finding import ready_made
from satvis.inputs.text.values import choice
from satvis.reporting.tables.columns import SCENARIOS
from satvis.reporting.tables.tables import table
from satvis.results.result import Listing, named_tables
from satvis.results.rows import Row, ScenarioRow


def run(name: str | None, output: str) -> None:
    output = options.output_format(output)
    texts = {key: path.read_text("utf-8") for key, path in ready_made().items()}
    if name is not None:
        with located("scenario"):
            name = choice(name, list(texts))
        if output == "table":
            emit([texts[name]], data=True)
            return
    rows: list[ScenarioRow] = [
        {"name": key, "description": tomllib.loads(text)["description"]}
        for key, text in texts.items()
        if name in (None, key)
    ]
    listed: list[Row] = [{**row, "toml": texts[name]} if name else row for row in rows]
    emit_result(
        output, Listing("scenarios", named_tables(scenarios=listed)), [table(rows, SCENARIOS)]
    )
