"""A parsed expression: steps on a stack, and the functions that they can call."""

import math
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any, Literal, NamedTuple

import numpy as np

from satvis.base.arrays import Floats

_MANY = 255
# A spreadsheet keeps this many digits. What lies beyond them never decides a rounding or a test.
_DIGITS = 15


class Function(NamedTuple):
    call: Callable[..., Any]
    fewest: int = 1
    most: int = 1
    # Otherwise an error in any of its values is its result.
    handles_errors: bool = False


@partial(np.vectorize, otypes=[float])
def _shown(value: float) -> float:
    """As a spreadsheet shows it: 1.005 * 100 is 100.5, and not a hair less."""
    return float(f"{value:.{_DIGITS}g}")


def _comparison(test: np.ufunc) -> Function:
    return Function(lambda a, b: test(_shown(a), _shown(b)).astype(float), 2, 2)


def _add(a: Floats, b: Floats) -> Any:
    """What cancels in all the digits that are kept is zero."""
    total = a + b
    return np.where(np.abs(total) < 10.0**-_DIGITS * np.abs(a), 0.0, total)


def _int(value: Floats) -> Any:
    return np.floor(_shown(value))


def _mod(value: Floats, divisor: Floats) -> Any:
    return _add(value, -divisor * _int(value / divisor))


def _round(value: Floats, digits: Floats | float = 0.0) -> Any:
    """Halves go away from zero."""
    # Past these, every number is rounded to zero or is left as it is.
    scale = np.power(10.0, np.clip(np.trunc(_shown(digits)), -300, 300))
    with np.errstate(over="ignore"):
        scaled = np.abs(value) * scale
    rounded = np.sign(value) * np.floor(_shown(scaled) + 0.5) / scale
    return np.where(scaled < 10.0**_DIGITS, rounded, value)


def _power(base: Floats, exponent: Floats) -> Any:
    """A negative number has its odd roots, as in (-8)^(1/3)."""
    odd_root = (base < 0) & (_shown(1 / exponent) % 2 == 1)
    return np.where(odd_root, -1, 1) * np.power(np.where(odd_root, -base, base), exponent)


def _log(value: Floats, base: Floats | float = 10.0) -> Any:
    return np.where(np.greater(base, 0), np.log(value) / np.log(base), np.nan)


def _if(test: Floats, yes: Floats, no: Floats | float = 0.0) -> Any:
    """With no third value it is FALSE, which counts as 0."""
    return np.where(np.isnan(test), np.nan, np.where(test, yes, no))


_SAME_IN_NUMPY = "abs sqrt exp sign sin cos tan sinh cosh tanh radians degrees log10"
FUNCTIONS = {
    **{name: Function(getattr(np, name)) for name in _SAME_IN_NUMPY.split()},
    **{f"a{name}": Function(getattr(np, f"arc{name}")) for name in ("sin", "cos", "tan")},
    **{f"arc{name}": Function(getattr(np, f"arc{name}")) for name in ("sin", "cos", "tan")},
    "atan2": Function(lambda x, y: np.arctan2(y, x), 2, 2),
    "ln": Function(np.log),
    "log": Function(_log, 1, 2),
    "pi": Function(lambda: np.float64(math.pi), 0, 0),
    "power": Function(_power, 2, 2),
    "mod": Function(_mod, 2, 2),
    "int": Function(_int),
    "round": Function(_round, 1, 2),
    "min": Function(lambda *values: reduce(np.minimum, values), 1, _MANY),
    "max": Function(lambda *values: reduce(np.maximum, values), 1, _MANY),
    "median": Function(lambda *values: np.median(np.broadcast_arrays(*values), axis=0), 1, _MANY),
    "if": Function(_if, 2, 3, handles_errors=True),
    "iferror": Function(
        lambda value, spare: np.where(np.isnan(value), spare, value), 2, 2, handles_errors=True
    ),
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
        "+": Function(_add),
        "-": Function(lambda a, b: _add(a, -b)),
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
    """For arrays of cases at once. What has no value is an error, and comes out as NaN."""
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
            stack[first:] = [_result(_CALLS[name], stack[first:])]
    return np.asarray(stack[0], float)


def _result(function: Function, values: list[Floats]) -> Floats:
    result = function.call(*values)
    error = ~np.isfinite(result)
    for value in () if function.handles_errors else values:
        error = error | np.isnan(value)
    return np.where(error, np.nan, result + 0.0)  # Adding zero clears the sign of -0.
