"""Seeded random expressions, worked out by satvis and by LibreOffice. Needs `soffice`."""

import math
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from openpyxl import Workbook, load_workbook

from satvis import InputError
from satvis.expression import COMPARISONS, FUNCTIONS, evaluate, parse

# Halves, values that binary fractions miss, and those at the edge of a function's domain.
NUMBERS = "0 1 2 3 8 10 100 0.1 0.2 0.3 0.5 0.7 1.005 2.5 2.675 0.285 1.45 1e-3 12.5% 250"
OPERATORS = "+", "-", "*", "/", "^", *COMPARISONS
# The ARC names are satvis's own spellings of ASIN, ACOS and ATAN.
NAMES = [name for name in FUNCTIONS if not name.startswith("arc")]
DEPTH = 2
RELATIVE = 1e-9
# Past this, LibreOffice refuses to take a sine or a remainder, or to round to so many digits.
HUGE = 1e9


def expression(draw: random.Random, depth: int, parts: list[str]) -> str:
    """Each part of it is added to `parts`, and at last the whole."""
    if not depth or draw.random() < 0.15:
        text = draw.choice(NUMBERS.split())
        text = f"(-{text})" if draw.random() < 0.25 else text
    elif draw.random() < 0.4:
        left, right = (expression(draw, depth - 1, parts) for _ in range(2))
        text = f"({left}{draw.choice(OPERATORS)}{right})"
    else:
        name = draw.choice(NAMES)
        count = draw.randint(FUNCTIONS[name].fewest, min(FUNCTIONS[name].most, 4))
        text = (
            f"{name.upper()}({','.join(expression(draw, depth - 1, parts) for _ in range(count))})"
        )
    parts.append(text)
    return text


def ours(text: str) -> float | None:
    """None for the differences that docs/formulas.md lists."""
    try:
        with np.errstate(all="ignore", under="raise"):
            return float(evaluate(parse(text, []), {}))
    except (InputError, FloatingPointError):  # An overflow, or an underflow.
        return None


def theirs(texts: list[str]) -> list[float]:
    book = Workbook()
    for text in texts:
        book.active.append([f"={text}+0"])
    with tempfile.TemporaryDirectory() as folder:
        book.save(Path(folder, "given.xlsx"))
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
        subprocess.run([*command, "given.xlsx"], cwd=folder, check=True, capture_output=True)
        sheet = load_workbook(Path(folder, "done", "given.xlsx"), data_only=True).active
    return [math.nan if isinstance(value, str) else float(value) for (value,) in sheet.values]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--count", type=int, default=20_000)
    arguments = options.parse_args()
    if not shutil.which("soffice"):
        sys.exit("LibreOffice is not installed")
    draw = random.Random(arguments.seed)
    texts = []
    for _ in range(arguments.count):
        parts: list[str] = []
        text = expression(draw, DEPTH, parts)
        *inner, whole = map(ours, parts)
        signed_zero = "ATAN2" in text and 0 in inner and "-" in text
        if whole is not None and not signed_zero and not any(abs(v) > HUGE for v in inner):
            texts.append(text)
    pairs = list(zip(texts, map(ours, texts), theirs(texts), strict=True))
    failures = [
        f"{text} is {mine!r}, and {other!r} in LibreOffice"
        for text, mine, other in pairs
        if not np.isclose(mine, other, RELATIVE, 1e-12, equal_nan=True)
    ]
    errors = sum(math.isnan(other) for _, _, other in pairs)
    print_table(("expressions", "of them errors", "differ"), [(len(pairs), errors, len(failures))])
    finish(failures, len(pairs))


if __name__ == "__main__":
    main()
