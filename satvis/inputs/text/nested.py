"""JSON, XML, TOML and YAML, refused where they are broken or built to exhaust a parser."""

import io
import json
import re
import tomllib
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from satvis.base import limits
from satvis.base.errors import InputError, quoted
from satvis.base.wording import printable
from satvis.inputs.text.files import Document

# tomllib takes quadratic time over a key with very many parts.
_DOTTED_KEY = re.compile(rf"^[ \t\[]*(?:[\w\"' \t-]*+\.){{{limits.NESTING}}}", re.MULTILINE)


def _too_deep(document: Document) -> InputError:
    return InputError(f"{document.name}: nested deeper than the limit of {limits.NESTING} levels")


def _shallow(document: Document, value: Any) -> Any:
    level = [value]
    for _ in range(limits.NESTING):
        inner = (
            v.values() if isinstance(v, dict) else v for v in level if isinstance(v, dict | list)
        )
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise _too_deep(document)
    return value


def read_json(document: Document) -> Any:
    try:
        return _shallow(document, json.loads(document.text, parse_int=_integer))
    except json.JSONDecodeError as error:
        raise InputError(f"{document.at(error.lineno)}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise _too_deep(document) from None


def _integer(text: str) -> float:
    # int() raises on thousands of digits; as a float such a value fails its range check.
    return int(text) if len(text) < 20 else float(text)


def read_toml(document: Document) -> dict[str, Any]:
    if _DOTTED_KEY.search(document.text):
        raise _too_deep(document)
    try:
        table = tomllib.loads(document.text)
    except RecursionError:
        raise _too_deep(document) from None
    except ValueError as error:
        lines = document.text.split("\n")
        at = re.search(r"at line (\d+)", str(error))
        shown = lines[int(at[1]) - 1] if at else document.text.rstrip().rpartition("\n")[2]
        raise InputError(f"{document.name}: not valid TOML: {error}: {quoted(shown)}") from None
    return dict(_shallow(document, table))


def read_yaml(document: Document) -> Any:
    """Give every value as text. An alias is refused, as a few can stand for gigabytes."""
    import yaml  # Only a launch provider's message waits for it.

    try:
        depth = 0
        for event in yaml.parse(document.text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > limits.NESTING:
                raise _too_deep(document)
            if isinstance(event, yaml.AliasEvent):
                raise InputError(f"{document.name}: YAML aliases are not allowed; write them out")
        return yaml.load(document.text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = document.at(mark.line + 1) if mark else document.name
        problem = printable(str(getattr(error, "problem", error)))
        raise InputError(f"{where}: not valid YAML: {problem}") from None


def json_records(data: Any) -> list[Any]:
    """The items of a list, bare or in a wrapper such as {"stations": [...]}; else `data` alone."""
    if isinstance(data, dict):
        lists = [v for v in data.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
        return lists[0] if len(lists) == 1 else [data]
    return data if isinstance(data, list) else [data]


def read_xml(document: Document) -> Iterator[Element]:
    """Each element as it closes, its tag without the namespace. Clear those that are done with."""
    # The text is already decoded, whatever encoding the declaration names.
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", document.text)
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
            depth += 1 if event == "start" else -1
            if depth > limits.NESTING:
                raise _too_deep(document)
            if event == "end":
                element.tag = element.tag.rpartition("}")[2]
                yield element
    except DefusedXmlException:
        raise InputError(
            f"{document.name}: XML entity and DOCTYPE declarations are not allowed; remove them"
        ) from None
    except ParseError as error:
        raise InputError(f"{document.name}: not valid XML: {error}") from None
