"""JSON, XML, TOML and YAML, refused where they are broken or built to exhaust a parser."""

import io
import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from functools import partial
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
        as_object = partial(_json_object, document)
        data = json.loads(document.text, parse_int=_integer, object_pairs_hook=as_object)
        return _shallow(document, data)
    except json.JSONDecodeError as error:
        raise InputError(f"{document.at(error.lineno)}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise _too_deep(document) from None


def _json_object(document: Document, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise _repeated(document.name, Counter(key for key, _ in pairs).most_common(1)[0][0])
    return found


def _repeated(where: str, key: object) -> InputError:
    return InputError(
        f"{where}: the key {quoted(key)} repeats, so one of its values would be lost; allowed: "
        "each key once in a record"
    )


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

    class Loader(yaml.BaseLoader):  # type: ignore[misc]
        def construct_mapping(self, node: Any, deep: bool = False) -> Any:
            keys = [str(key.value) for key, _ in node.value]
            if len(set(keys)) < len(keys):
                raise _repeated(
                    document.at(node.start_mark.line + 1), Counter(keys).most_common(1)[0][0]
                )
            return super().construct_mapping(node, deep)

    try:
        depth = 0
        for event in yaml.parse(document.text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > limits.NESTING:
                raise _too_deep(document)
            if isinstance(event, yaml.AliasEvent):
                raise InputError(f"{document.name}: YAML aliases are not allowed; write them out")
        return yaml.load(document.text, Loader)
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
