"""A parsed expression: steps on a stack, and the functions that they can call."""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, Literal, NamedTuple

import numpy as np

from satvis.base.arrays import Floats

_MANY = 255


class Function(NamedTuple):
    call: Callable[..., Any]
    fewest: int = 1
    most: int = 1


def _comparison(test: np.ufunc) -> Function:
    return Function(lambda a, b: np.where(np.isnan(a - b), np.nan, test(a, b)), 2, 2)


def _round(value: Floats, digits: Floats | float = 0.0) -> Any:
    """Halves go away from zero, as in a spreadsheet."""
    scale = np.power(10.0, np.trunc(digits))
    return np.sign(value) * np.floor(np.abs(value) * scale + 0.5) / scale


_SAME_IN_NUMPY = "abs sqrt exp sign sin cos tan sinh cosh tanh radians degrees log10"
FUNCTIONS = {
    **{name: Function(getattr(np, name)) for name in _SAME_IN_NUMPY.split()},
    **{f"a{name}": Function(getattr(np, f"arc{name}")) for name in ("sin", "cos", "tan")},
    **{f"arc{name}": Function(getattr(np, f"arc{name}")) for name in ("sin", "cos", "tan")},
    "atan2": Function(lambda x, y: np.arctan2(y, x), 2, 2),
    "ln": Function(np.log),
    "log": Function(lambda value, base=10: np.log(value) / np.log(base), 1, 2),
    "pi": Function(lambda: np.float64(math.pi), 0, 0),
    "power": Function(np.power, 2, 2),
    "mod": Function(np.mod, 2, 2),
    "int": Function(np.floor),
    "round": Function(_round, 1, 2),
    "min": Function(lambda *values: reduce(np.minimum, values), 1, _MANY),
    "max": Function(lambda *values: reduce(np.maximum, values), 1, _MANY),
    "median": Function(lambda *values: np.median(np.broadcast_arrays(*values), axis=0), 1, _MANY),
    "if": Function(
        lambda test, yes, no: np.where(np.isnan(test), np.nan, np.where(test, yes, no)), 3, 3
    ),
    "iferror": Function(lambda value, spare: np.where(np.isfinite(value), value, spare), 2, 2),
}
COMPARISONS = {
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "=": _comparison(np.equal),
    "<>": _comparison(np.not_equal),
}
_CALLS = (
    FUNCTIONS
    | COMPARISONS
    | {
        "+": Function(np.add),
        "-": Function(np.subtract),
        "*": Function(np.multiply),
        "/": Function(np.divide),
        "negate": Function(np.negative),
    }
)


class Step(NamedTuple):
    action: Literal["number", "load", "store", "call"]
    name: str = ""
    # The number itself, or how many values a call takes.
    value: float = 0.0


Program = tuple[Step, ...]


def evaluate(program: Program, variables: Mapping[str, Floats]) -> Floats:
    """For arrays of cases at once. What has no value comes out as NaN or infinity."""
    names = dict(variables)
    stack: list[Any] = []
    for action, name, value in program:
        if action == "number":
            stack.append(np.float64(value))
        elif action == "load":
            stack.append(names[name])
        elif action == "store":
            names[name] = stack.pop()
        else:
            first = len(stack) - int(value)
            stack[first:] = [_CALLS[name].call(*stack[first:])]
    return np.asarray(stack[0], float)
