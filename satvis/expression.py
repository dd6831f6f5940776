"""Formulas as text: parsed by recursive descent into a program, and evaluated on arrays."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from functools import partial, reduce
from typing import Any, Literal, NamedTuple, NoReturn

import numpy as np

from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.errors import InputError, quoted, suggestion

_MANY = 255
# A spreadsheet keeps this many digits. What lies beyond them never decides a rounding or a test.
_DIGITS = 15
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z_]\w*|<=|>=|<>|\S", re.ASCII)
_PLAIN = str.maketrans({"−": "-", "×": "*", "·": "*", "÷": "/", "π": "pi", ";": ","})
_END = ""
_ARITHMETIC = "numbers, variables, + - * / ^, brackets and functions such as ACOS"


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


def parse(text: str, variables: Collection[str]) -> Program:
    """Raises InputError for anything but arithmetic on these variables."""
    limits.require_at_most(len(text), limits.EXPRESSION_CHARACTERS, "its length", "shorten it")
    if ";" in text and "," in text:
        raise InputError(
            "it has both ',' and ';'; allowed: decimal points, and one kind of separator"
        )
    plain = " ".join(text.lower().translate(_PLAIN).split()).replace("**", "^").removeprefix("=")
    program = _Parser(_TOKEN.findall(plain), variables).program()
    try:
        with np.errstate(all="ignore", over="raise"):
            evaluate(program, dict.fromkeys(variables, np.array(math.nan)))
    except FloatingPointError:
        raise InputError("its constants overflow; allowed: numbers up to 1e308") from None
    return program


class _Parser:
    def __init__(self, tokens: list[str], variables: Collection[str]) -> None:
        self._tokens = [_END, _END, *reversed(tokens)]
        # Each name in scope, and the slot that holds its value.
        self._slots = {name: name for name in variables}
        self._steps: list[Step] = []
        self._depth = 0

    def program(self) -> Program:
        self._sum()
        self._expect(_END)
        return tuple(self._steps)

    def _take(self, *wanted: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in wanted else None

    def _expect(self, wanted: str) -> None:
        if self._take(wanted) is None:
            self._unexpected()

    def _unexpected(self) -> NoReturn:
        token = self._tokens[-1]
        finding = f"{quoted(token)} is out of place" if token else "it ends too soon"
        raise InputError(f"{finding}; allowed: {_ARITHMETIC}")

    def _call(self, name: str, count: int) -> None:
        self._steps.append(Step("call", name, count))

    def _test(self) -> None:
        """A sum, or two that are compared: 1 if that holds, and else 0."""
        self._sum()
        if comparison := self._take(*COMPARISONS):
            self._sum()
            self._call(comparison, 2)

    def _sum(self) -> None:
        self._depth += 1
        limits.require_at_most(self._depth, limits.NESTING, "its nesting", "simplify it")
        self._product()
        while operator := self._take("+", "-"):
            self._product()
            self._call(operator, 2)
        self._depth -= 1

    def _product(self) -> None:
        self._power()
        while operator := self._take("*", "/"):
            self._power()
            self._call(operator, 2)

    def _power(self) -> None:
        """Spreadsheets and mathematics disagree on -a^b and on a^b^c, so neither is guessed."""
        negated = self._signed()
        if self._take("^"):
            if negated:
                raise InputError("-a^b is ambiguous; allowed: -(a^b) or (-a)^b")
            self._signed()
            self._call("power", 2)
            if self._take("^"):
                raise InputError("a^b^c is ambiguous; allowed: (a^b)^c or a^(b^c)")

    def _signed(self) -> bool:
        negated = False
        while sign := self._take("+", "-"):
            negated ^= sign == "-"
        self._operand()
        if self._take("%"):
            self._steps += [Step("number", value=100), Step("call", "/", 2)]
        if negated:
            self._call("negate", 1)
        return negated

    def _operand(self) -> None:
        token = self._tokens[-1]
        if self._take("("):
            self._test()
            self._expect(")")
        elif re.match(r"\.?[0-9]", token):
            if math.isinf(value := float(self._tokens.pop())):
                raise InputError(f"{quoted(token)} is too large; allowed: numbers up to 1e308")
            self._steps.append(Step("number", value=value))
        elif re.match("[a-z_]", token):
            self._tokens.pop()
            if self._take("("):
                self._function(token)
            else:
                self._variable(token)
        else:
            self._unexpected()

    def _variable(self, name: str) -> None:
        if name in self._slots:
            self._steps.append(Step("load", self._slots[name]))
        elif name == "pi":
            self._call("pi", 0)
        elif re.fullmatch(r"[a-z]{1,2}\d+", name):
            raise InputError(f"{quoted(name.upper())} is a cell; allowed: {', '.join(self._slots)}")
        else:
            raise InputError(
                f"{quoted(name)} is unknown.{suggestion(name, self._slots)} "
                f"Allowed: {', '.join(self._slots)}"
            )

    def _function(self, name: str) -> None:
        if name == "let":
            self._let()
            return
        if name not in FUNCTIONS:
            known = [function.upper() for function in [*FUNCTIONS, "let"]]
            raise InputError(
                f"{quoted(name.upper())} is no function.{suggestion(name, known)} "
                f"Allowed: {', '.join(known)}"
            )
        count = 0
        while not self._take(")"):
            if count:
                self._expect(",")
            self._test()
            count += 1
        fewest = FUNCTIONS[name].fewest
        most = FUNCTIONS[name].most
        if not fewest <= count <= most:
            allowed = f"{fewest} to {most}" if most > fewest else fewest
            raise InputError(f"{name.upper()} is given {count} values; allowed: {allowed}")
        self._call(name, count)

    def _let(self) -> None:
        """LET(name, value, ..., result)."""
        outer = dict(self._slots)
        while self._tokens[-2] == "," and re.match("[a-z_]", self._tokens[-1]):
            name = self._tokens.pop()
            _ = self._tokens.pop()
            self._sum()
            self._expect(",")
            self._slots[name] = f"{name} {len(self._steps)}"
            self._steps.append(Step("store", self._slots[name]))
        self._sum()
        self._expect(")")
        self._slots = outer
