"""Expressions: a spreadsheet's arithmetic, and nothing else."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satvis import InputError
from satvis.expression import evaluate, parse


def value(text, x=2.0):
    with np.errstate(all="ignore"):
        return float(evaluate(parse(text, ["x", "beta_rad"]), {"x": np.array(x)}))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("=2*ACOS(Cos(RADIANS(30)))/PI()", 1 / 3),
        ("1 - X - 3 / x / 2", -1.75),
        ("x^-1 + x**3 + (-x)^2 - (x^2) * --1", 8.5),
        ("80% × x − .5e1", -3.4),
        ("MAX(-1; MIN(1; x)) + MEDIAN(5; x; 3)", 4),
        ("LOG(100) + LN(EXP(x)) + LOG(8, 2) + LOG10(10)", 8),
        ("DEGREES(ATAN2(0, 1))", 90),
        ("ROUND(2.5) + ROUND(-0.125, 2) + INT(-0.5) + MOD(-1, 3)", 3.87),
        ("IF(x >= 2, 10, SQRT(-1)) + IF(x <> 2, 1, 0) + IFERROR(ACOS(x), 5)", 15),
        ("LET(a, x + 1, x, a * a, x - a) + x", 8),
        ("ABS(-x) * SIGN(-3) + POWER(x, 3) + pi", 6 + math.pi),
        ("\n1 +\n x", 3),
        ("+".join("x" * 4000), 8000),
    ],
    ids=lambda given: str(given)[:20],
)
def test_values(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ROUND(1.005, 2)", 1.01),
        ("ROUND(-2.675, 2)", -2.68),
        ("ROUND(0.285, 2)", 0.29),
        ("ROUND(1250, -2)", 1300),
        ("INT(0.3 / 0.1)", 3),
        ("MOD(0.3, 0.1)", 0),
        ("IF(0.1 + 0.2 = 0.3, 1, 2)", 1),
        ("SIGN(0.1 + 0.2 - 0.3)", 0),
        ("IF(x > 1, 7)", 7),
        ("IF(x > 3, 7)", 0),
        ("(x > 1) * 5", 5),
        ("(-8)^(1/3)", -2),
        ("IFERROR(1 / (1 / 0), 4)", 4),
    ],
)
def test_values_that_libreoffice_gives(text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "MIN(1/0, 5)",
        "MAX(LN(0), 5)",
        "MEDIAN(1, 2, 1/0)",
        "1 / (1/0)",
        "ATAN(1/0)",
        "SQRT(-1)^0",
        "IF(1/0 > 1, 1, 2)",
        "LOG(8, 0)",
        "MOD(1, 0)",
        "1 / EXP(500 * x)",
    ],
)
def test_an_error_spreads(text):
    assert math.isnan(value(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("beta", "Did you mean 'beta_rad'"),
        ("acoss(1)", "Did you mean 'ACOS'"),
        ("B2 * 3", "'B2' is a cell"),
        ("__import__('os')", "no function"),
        ("x.real", "out of place"),
        ("[1] * 9", "out of place"),
        ("x < 3", "out of place"),
        ("2 x", "out of place"),
        ("0,8 * x", "out of place"),
        ("MAX(0,8; x)", "both"),
        ("(x", "ends too soon"),
        ("", "ends too soon"),
        ("SIN(1, 2)", "given 2 values"),
        ("LET(a, 1, a) + a", "'a' is unknown"),
        ("-x^2", "ambiguous"),
        ("9^9^9^9", "ambiguous"),
        ("9^(9^9)", "overflow"),
        ("1e999", "too large"),
        ("(" * 500 + "1" + ")" * 500, "nesting"),
        ("1" + "+1" * 9000, "length"),
    ],
    ids=lambda given: given[:20],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse(text, ["x", "beta_rad"])


TREES = st.recursive(
    st.just(("x", 2.0)) | st.integers(1, 9).map(lambda n: (str(n), float(n))),
    lambda inner: st.one_of(
        st.tuples(inner, inner).map(lambda p: (f"({p[0][0]}-{p[1][0]})", p[0][1] - p[1][1])),
        st.tuples(inner, inner).map(lambda p: (f"{p[0][0]}*{p[1][0]}", p[0][1] * p[1][1])),
        inner.map(lambda a: (f"SIN(1+{a[0]})", math.sin(1 + a[1]))),
    ),
    max_leaves=12,
)


@given(TREES)
def test_any_tree_has_the_value_that_it_was_built_with(tree):
    assert value(tree[0]) == pytest.approx(tree[1], rel=1e-6, abs=1e-6)


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"x1.(),+-*/^%=<² ", "let(", "if(", "max(", "pi"]), max_size=12))
def test_any_text_is_a_number_or_refused(tokens):
    with contextlib.suppress(InputError):
        assert isinstance(value("".join(tokens)), float)
