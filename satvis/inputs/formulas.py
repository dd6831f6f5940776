"""A planner's own formulas, from text, from a table in a scenario, or from Python functions."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, cast

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted, suggestion
from satvis.base.wording import printable
from satvis.expression import parse
from satvis.inputs.text import values
from satvis.values.formula import (
    LINK_QUANTITIES,
    LINK_VARIABLES,
    QUANTITIES,
    VARIABLES,
    Formula,
    Quantity,
)

_KEYS = "quantity", "expression", "function", "name"
_ALLOWED = "allowed: QUANTITY = EXPRESSION, as in mean_s = 0.8 * overhead_s"
# Where a spreadsheet and Python give one name two meanings.
_SPREADSHEET_MEANINGS = {
    ("log", 1): "LOG is to base 10, as in a spreadsheet; LN is the natural logarithm",
    ("atan2", 2): "ATAN2 takes x and then y, as in a spreadsheet",
}


def read_formulas(value: object) -> tuple[Formula, ...]:
    if isinstance(value, Mapping) and not value.keys() & set(_KEYS):
        value = list(value.items())
    items = value if isinstance(value, list | tuple) else [value]
    limits.require_at_most(len(items), limits.FORMULAS, "the number of formulas", "use fewer")
    formulas: dict[str, Formula] = {}
    for number, item in enumerate(items, start=1):
        with located(quoted(item) if isinstance(item, str) else f"#{number}"):
            formula = _formula(_as_table(item))
            if formulas.setdefault(formula.name, formula) != formula:
                raise InputError(f"another formula is named {quoted(formula.name)}; give a name")
    return tuple(formulas.values())


def formula_warnings(formulas: Iterable[Formula]) -> list[str]:
    return [
        f"{quoted(formula.name)}: {meaning}"
        for formula in formulas
        for (name, count), meaning in _SPREADSHEET_MEANINGS.items()
        if ("call", name, count) in formula.program
    ]


def _as_table(item: object) -> dict[str, Any]:
    if isinstance(item, Mapping):
        if unknown := [str(key) for key in item if key not in _KEYS]:
            hint = suggestion(unknown[0], _KEYS)
            raise InputError(f"{unknown[0]}: unknown key.{hint} Allowed: {', '.join(_KEYS)}")
        return dict(item)
    if isinstance(item, list | tuple) and len(item) == 2:
        return {"quantity": item[0], "expression": item[1]}
    if callable(item):
        return {"quantity": getattr(item, "__name__", ""), "function": item}
    return {"expression": item}


def _formula(table: dict[str, Any]) -> Formula:
    if "function" in table and "expression" in table:
        raise InputError("expression and function exclude each other; give one")
    body = table.get("function", table.get("expression"))
    stated = table.get("quantity")
    if stated is None and isinstance(body, str) and "=" in body:
        stated, body = (part.strip() for part in body.split("=", 1))
    if not stated or not (isinstance(body, str) or callable(body)):
        raise InputError(f"this is not a formula; {_ALLOWED}")
    with located("quantity"):
        quantity = cast(Quantity, values.choice(stated, (*QUANTITIES, *LINK_QUANTITIES)))
    variables = LINK_VARIABLES if quantity in LINK_QUANTITIES else VARIABLES
    with located("name"):
        name = values.name(table["name"]) if "name" in table else None
    if callable(body):
        name = name or f"{quantity} = {printable(getattr(body, '__name__', 'function'))}()"
        return Formula(name, quantity, function=body, parameters=_parameters(body, variables))
    program = parse(body, variables)
    expression = " ".join(body.split()).removeprefix("=").strip()
    return Formula(name or f"{quantity} = {expression}", quantity, expression, program)


def _parameters(function: Callable[..., object], variables: tuple[str, ...]) -> tuple[str, ...]:
    """The variables that a function asks for by name."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        raise InputError("the function has no signature; wrap it in one of your own") from None
    for p in parameters:
        by_name = p.name in variables and p.kind is not p.POSITIONAL_ONLY
        if not by_name and p.default is p.empty and p.kind is not p.VAR_KEYWORD:
            raise InputError(
                f"the parameter {quoted(p.name)} is unknown.{suggestion(p.name, variables)} "
                f"Allowed: {', '.join(variables)}"
            )
    if any(p.kind is p.VAR_KEYWORD for p in parameters):
        return variables
    return tuple(p.name for p in parameters if p.name in variables)
