"""From the text of an expression to its program, by recursive descent."""

import math
import re
from collections.abc import Collection
from typing import NoReturn

import numpy as np

from satvis.base import limits
from satvis.base.errors import InputError, quoted, suggestion
from satvis.expression.program import COMPARISONS, FUNCTIONS, Program, Step, evaluate

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z_]\w*|<=|>=|<>|\S", re.ASCII)
_PLAIN = str.maketrans({"−": "-", "×": "*", "·": "*", "÷": "/", "π": "pi", ";": ","})
_END = ""
_ARITHMETIC = "numbers, variables, + - * / ^, brackets and functions such as ACOS"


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
