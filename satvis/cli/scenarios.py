"""`satvis scenarios`."""

import tomllib

from satvis.cli import flags
from satvis.cli.streams import emit, emit_result
from satvis.errors import located
from satvis.inputs.ready_made import ready_made
from satvis.inputs.text.values import choice
from satvis.reporting.tables import Column, table


def run(name: str | None, output: str) -> None:
    output = flags.output_format(output)
    texts = {key: path.read_text("utf-8") for key, path in ready_made().items()}
    if name is not None:
        with located("scenario"):
            name = choice(name, list(texts))
        if output == "table":
            emit([texts[name]], data=True)
            return
    rows = [
        {"name": key, "description": tomllib.loads(text)["description"]}
        | ({"toml": text} if name else {})
        for key, text in texts.items()
        if name in (None, key)
    ]
    columns = Column("name", "name"), Column("description", "description")
    emit_result(output, [], {"scenarios": rows}, [table(rows, columns)])
