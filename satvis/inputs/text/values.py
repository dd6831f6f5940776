"""Numbers, lists, coordinates and names, as people type them."""

import math
import numbers
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from fnmatch import fnmatchcase
from fractions import Fraction
from typing import cast
from zoneinfo import ZoneInfo, available_timezones

from satvis.base import limits
from satvis.base.errors import FEW_CHOICES, InputError, located, nearest, quoted, suggestion
from satvis.base.limits import Range
from satvis.base.wording import printable
from satvis.inputs.text import units

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_WITH_UNIT = re.compile(rf"(?P<number>{_NUMBER.pattern}) ?(?P<unit>{units.PATTERN})", re.ASCII)
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([+-]?) ?{_PART}(?:(?: ?[°º˚:] ?| ){_PART}(?:(?: ?['′’:] ?| ){_PART})?)?"
    r" ?(?:''|[°º˚'′’\"″”])?",
    re.ASCII,
)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<group>[,. '’])\d{3}((?P=group)\d{3})*((?P<decimal>[.,])\d+)?", re.ASCII
)
# A short number before a long one, or a group that starts with a zero.
_LIKELY_THOUSANDS = re.compile(
    r"(?<![\d.])([1-9]\d?(,000)?,\d{3}|[1-9]\d\d,0\d\d)(\.\d+)?(?!\d)", re.ASCII
)
_LONGEST_VALUE = 100
_DBW_OF = {"dbw": 0, "dbm": -30}
_WATTS_OF = {"mW": 0.001, "W": 1, "w": 1, "kW": 1000}


def _plain(text: str) -> str:
    return " ".join(text.replace("\u2212", "-").replace("\u2013", "-").split())


def number(value: object, allowed: Range, *, decimal_comma: bool = False) -> float:
    if isinstance(value, str) and len(value) <= _LONGEST_VALUE:
        text = _plain(value)
        text = text.replace(",", ".") if decimal_comma else text
        if _NUMBER.fullmatch(text):
            return allowed.check(float(text)) + 0.0  # Adding zero clears the sign of -0.
        if match := _WITH_UNIT.fullmatch(text):
            with located(f"{quoted(value)} is not a number of {allowed.unit or 'this kind'}"):
                scale = units.factor(match["unit"], allowed.unit)
            return number(Fraction(Decimal(match["number"])) * scale, allowed)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            return allowed.check(float(value)) + 0.0
        except OverflowError:
            raise InputError(f"the number is too large; allowed: {allowed}") from None
    raise InputError(f"{quoted(value)} is not a number; allowed: {allowed}")


def power_dbw(value: object) -> float:
    """Read a power in dBW, in dBm, or in watts or milliwatts."""
    match = _WITH_UNIT.fullmatch(_plain(value)) if isinstance(value, str) else None
    if not match:
        return number(value, limits.EIRP_DBW)
    amount, unit = float(match["number"]), match["unit"]
    if unit.lower() in _DBW_OF:
        return limits.EIRP_DBW.check(amount + _DBW_OF[unit.lower()])
    if unit not in _WATTS_OF or amount <= 0:
        raise InputError(f"{quoted(value)} is not a power; allowed: dBW, dBm, or W or mW above 0")
    return limits.EIRP_DBW.check(10 * math.log10(amount * _WATTS_OF[unit]))


def ungrouped(text: str) -> str:
    """Without its thousands separators, where they can be nothing else: `1,520.5`, `1 520`."""
    match = _GROUPED.fullmatch(text)
    if not match or match["decimal"] == match["group"]:
        return text
    sure = match["decimal"] or match["group"] not in ".," or text.count(match["group"]) > 1
    return text.replace(match["group"], "") if sure else text


def could_be_thousands(text: str) -> bool:
    """1,234 is about one, or over a thousand."""
    return bool(re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", text))


def require_unambiguous(text: str, decimal_mark: str) -> None:
    """`decimal_mark` is the one that the numbers around it use."""
    if could_be_thousands(text) and decimal_mark not in text:
        raise InputError(
            f"{quoted(text)} is ambiguous: {quoted(text[-4])} may mark decimals or thousands; "
            "write it without a thousands separator"
        )


def whole_number(value: object, allowed: Range) -> int:
    result = number(value, allowed)
    if not result.is_integer():
        raise InputError(f"{quoted(value)} is not a whole number; allowed: {allowed}")
    return int(result)


def list_items(value: object) -> Iterator[object]:
    """The items of a list or of one value, with text split at its commas."""
    single = isinstance(value, str | dict) or not isinstance(value, Iterable)
    for item in cast(Iterable[object], [value] if single else value):
        yield from item.split(",") if isinstance(item, str) else [item]


def number_list(value: object, allowed: Range) -> tuple[float, ...]:
    """A number, a list, or text such as `0,5,15` or `0:90:5`. Repeats are dropped."""
    values: list[float] = []
    for item in list_items(value):
        ranged = isinstance(item, str) and ":" in item
        values += steps(str(item), allowed) if ranged else [number(item, allowed)]
        if len(values) > limits.LIST_VALUES:
            raise InputError(f"the list has more than the limit of {limits.LIST_VALUES:,} values")
    if not values:
        raise InputError(f"the list is empty; allowed: one or more values from {allowed}")
    return tuple(dict.fromkeys(values))


def typed_list(value: object, allowed: Range) -> tuple[float, ...]:
    """As `number_list`, but a refusal also says if a comma may have been meant for thousands."""
    try:
        return number_list(value, allowed)
    except InputError as error:
        texts = [t for t in (value if isinstance(value, list) else [value]) if isinstance(t, str)]
        doubts = [doubt for text in texts for doubt in thousands_doubts(text, allowed)]
        raise InputError("; ".join([str(error), *doubts[:1]])) from None


def thousands_doubts(text: str, allowed: Range) -> list[str]:
    """Where a list is likelier to hold one number with a thousands separator, as in `35,786`."""
    return [
        f"{quoted(match[0])} is read as the list {' and '.join(match[0].split(','))}; for the one "
        f"number, write {joined}"
        for match in _LIKELY_THOUSANDS.finditer(text)
        if allowed.low <= float(joined := match[0].replace(",", "")) <= allowed.high
    ]


def unit_of(value: object) -> str | None:
    match = _WITH_UNIT.fullmatch(_plain(value)) if isinstance(value, str) else None
    return match["unit"] if match else None


def require_units_on_all(items: Sequence[object]) -> None:
    if len({unit_of(item) is None for item in items}) > 1:
        raise InputError(
            f"only some values of {quoted(items)} have a unit; allowed: one on each, or on none"
        )


def mixed_unit_doubts(text: str, allowed: Range) -> list[str]:
    """Say how a list or a range is read in which only some values have a unit."""
    parts = [part.strip() for part in re.split("[,:]", text)]
    bare = [part for part in parts if _NUMBER.fullmatch(part) and float(part)]
    others = [p for p in parts if units.known_factor(unit_of(p) or "", allowed.unit)]
    if not (bare and others):
        return []
    free = Range(-math.inf, math.inf, allowed.unit)
    read = ", ".join(f"{number(part, free):g}" for part in parts if part in (*bare, *others))
    return [
        f"in {quoted(text)} only some values have a unit, so it is read as {read} {allowed.unit}; "
        "a unit holds only for the number that it follows"
    ]


def steps(text: str, allowed: Range, either_way: bool = False) -> list[float]:
    """START:STOP:STEP. With `either_way` it can run downward, whatever the sign of its step."""
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"{quoted(text)} is not a range; allowed: START:STOP:STEP, as in 0:90:5")
    ranges = allowed, allowed, Range(-math.inf, math.inf, allowed.unit)
    # Decimal arithmetic, so that 0:0.3:0.1 ends on 0.3 exactly.
    start, stop, step = (Decimal(repr(number(p, r))) for p, r in zip(parts, ranges, strict=True))
    if either_way and stop < start and 0 < abs(step) < math.inf:
        step = -abs(step)
    elif not 0 < step < math.inf or stop < start:
        allowed_steps = "STEP > 0" if either_way else "STOP >= START, STEP > 0"
        raise InputError(f"{quoted(text)} does not step upward; allowed: {allowed_steps}")
    count = int((stop - start) / step) + 1
    if count > limits.LIST_VALUES:
        raise InputError(f"{quoted(text)} has more than the limit of {limits.LIST_VALUES:,} values")
    return [float(start + k * step) for k in range(count)]


def latitude_deg(value: object) -> float:
    return _coordinate_deg(value, "NS", limits.LATITUDE_DEG)


def longitude_deg(value: object) -> float:
    """East of Greenwich, from -180 to 180."""
    east_deg = _coordinate_deg(value, "EW", limits.LONGITUDE_DEG)
    return round(east_deg - 360, 12) if east_deg > 180 else east_deg


def _coordinate_deg(value: object, letters: str, allowed: Range) -> float:
    if not isinstance(value, str) or len(value) > _LONGEST_VALUE:
        return number(value, allowed)
    text = re.sub(r"DEG(REES?|S)?\b", "°", _plain(value).upper())
    if _NUMBER.fullmatch(text.replace(",", ".")):
        return number(text, allowed, decimal_comma=True)
    bare = text.strip(letters + " ")
    marks = [c for c in text if c in letters]
    match = _SEXAGESIMAL.fullmatch(bare)
    if match and len(marks) + len(match[1]) <= 1:
        parts = [float(p.replace(",", ".")) for p in match.groups()[1:] if p]
        if all(p < 60 for p in parts[1:]) and all(p.is_integer() for p in parts[:-1]):
            sign = -1 if match[1] == "-" or marks == [letters[1]] else 1
            return allowed.check(sign * sum(p / 60**k for k, p in enumerate(parts))) + 0.0
    raise InputError(
        f"{quoted(value)} is not a coordinate; allowed: {allowed}, written as -33.9, "
        f"33.9{letters[1]} or 33°54'00\"{letters[1]}"
    )


def name(value: object) -> str:
    """Any one line of text. Control characters are replaced here, once, for every output."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{quoted(value)} is not text; allowed: a name in quotes")
    text = printable(str(value)).strip()
    if not 0 < len(text) <= limits.NAME_CHARACTERS:
        raise InputError(
            f"{quoted(value)} is not a name; allowed: 1 to {limits.NAME_CHARACTERS} characters"
        )
    return text


def choice(value: object, choices: Sequence[str]) -> str:
    text = str(value).strip().lower()
    if text not in choices and len(choices) > FEW_CHOICES:
        raise InputError(f"{quoted(value)} is unknown.{nearest(text, choices)}")
    if text not in choices:
        hint = suggestion(text, choices)
        raise InputError(f"{quoted(value)} is unknown; allowed: {', '.join(choices)}.{hint}")
    return text


def named(text: str, names: Sequence[Collection[str]]) -> list[int]:
    """The entries that have this name, or else one that it matches. `names` are case-folded."""
    wanted = text.casefold()
    found = [k for k, known in enumerate(names) if wanted in known]
    if found or not re.search(r"[*?]", wanted):
        return found
    pattern = wanted.replace("[", "[[]")  # Names hold brackets.
    return [k for k, known in enumerate(names) if any(fnmatchcase(n, pattern) for n in known)]


def timezone(value: object) -> str:
    names = {name.casefold(): name for name in available_timezones()}
    name = names.get(str(value).strip().casefold())
    # The machine's own zone would not repeat on another.
    if name in (None, "localtime"):
        raise InputError(
            f"{quoted(value)} is not a time zone; allowed: a name such as Europe/Oslo."
            + suggestion(str(value), names.values())
        )
    return str(ZoneInfo(str(name)))


def grid_deg(value: object) -> float:
    step_deg = number(value, limits.GRID_DEG)
    if abs(180 / step_deg - round(180 / step_deg)) > 1e-9:
        raise InputError(f"{quoted(value)} does not divide 180; allowed: such as 1, 2.5, 5 or 10")
    return step_deg


def latitude_band(value: object) -> tuple[float, float]:
    ends = value.split(":") if isinstance(value, str) else value
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f"{quoted(value)} is not a band; allowed: FROM:TO, as in -60:60")
    south_deg, north_deg = sorted(map(latitude_deg, ends))
    return south_deg, north_deg
