"""Scenario settings as TOML."""

import json
from collections.abc import Mapping
from typing import Any

_ESCAPES = {ord(c): f"\\u{ord(c):04x}" for c in "<>`|"}
_TABLES = ("orbits", "stations", "outages", "formulas", "checks")


def toml_text(settings: Mapping[str, Any]) -> str:
    """Write settings so that they are safe to set in a Markdown code block."""
    text = _pairs({k: v for k, v in settings.items() if k not in (*_TABLES, "uncertainty")})
    if "uncertainty" in settings:
        text += f"\n[uncertainty]\n{_pairs(settings['uncertainty'])}"
    for key in _TABLES:
        text += "".join(f"\n[[{key}]]\n{_pairs(table)}" for table in settings.get(key, ()))
    return text


def _pairs(table: Mapping[str, Any]) -> str:
    # JSON's strings, numbers, booleans and arrays are also TOML's.
    return "".join(
        f"{key} = {json.dumps(value, ensure_ascii=False).translate(_ESCAPES)}\n"
        for key, value in table.items()
    )
