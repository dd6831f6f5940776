"""What differs between two results. It knows their tables and keys, and nothing of commands."""

import json
import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

from satvis.results.comparison import Change
from satvis.results.result import CELL_KEYS, SATELLITE_KEYS, Result
from satvis.values.checks import IDEAL_QUANTITY, Check

Row = dict[str, Any]

# These name a plan or choose how it is worked out, and change no figure.
_LABELS = {"name", "description", "version", "engine"}
_NO_FIGURES = {"runs", "checks", "errors", "skipped"}
# Text that explains a figure, or names the plan.
_PROSE = {
    "scenario",
    "note",
    "long_run_note",
    "solar_activity",
    "expression",
    "error",
    "reentry_launch",
}
_CHECK_KEYS = "quantity", "station", "min_elevation_deg", "model", "formula"
_BOUNDS = "at_least", "at_most", "expected", "tolerance"
# Edges are found to 1 ms, so smaller changes than these come from rounding.
_SAME_SHARE = 1e-6
_SAME_S = 0.004
_SAME_PCT = 0.004


class KeyedTable(NamedTuple):
    keys: tuple[str, ...]
    rows: list[Row]


Tables = dict[str, KeyedTable]
_EMPTY = KeyedTable((), [])


def tables_of(result: Result) -> Tables:
    """Give each table the key columns that its rows have."""
    tables = {}
    for table in result.tables():
        rows: list[Row] = [dict(row) for row in table.rows]
        keys = [key for key in table.keys if rows and key in rows[0]]
        # An altitude tells the cells of a sweep apart, but of a named satellite it is a figure.
        keys = [key for key in keys if not ("satellite" in keys and key in CELL_KEYS)]
        tables[table.name] = KeyedTable(tuple(keys), rows)
    return tables


def version_of(tables: Tables) -> str | None:
    runs = tables.get("runs", _EMPTY).rows
    return str(runs[0]["versions"].get("satvis")) if runs else None


def _has_several(*sides: Tables) -> bool:
    """Tell whether a side holds several scenarios, whose names then pair their rows."""
    return any(side.get("runs", _EMPTY).rows[1:] for side in sides)


def _paired(
    before: list[Row], after: list[Row], *ways: Callable[[Row], Hashable]
) -> list[tuple[Row, Row]]:
    """Pair rows in each way in turn. A row that finds no other is paired with an empty one."""
    pairs = []
    for way in ways:
        waiting: dict[Hashable, deque[Row]] = defaultdict(deque)
        for row in after:
            waiting[way(row)].append(row)
        left = []
        for row in before:
            if others := waiting.get(way(row)):
                pairs.append((row, others.popleft()))
            else:
                left.append(row)
        before, after = left, [row for rows in waiting.values() for row in rows]
    return [*pairs, *((row, {}) for row in before), *(({}, row) for row in after)]


def _by(*keys: str) -> Callable[[Row], Hashable]:
    return lambda row: tuple(row.get(key) for key in keys)


def of_inputs(before: Tables, after: Tables) -> tuple[list[Change], int]:
    """Give the inputs that changed, and the number of those that did not."""
    if "runs" not in before or "runs" not in after:
        return [], 0
    several = _has_several(before, after)
    old, new = (dict(_inputs(side, several)) for side in (before, after))
    # A file that has only been renamed shows by the key that names it.
    renamed = {key for side, other in ((old, new), (new, old)) for key in _renamed(side, other)}
    changes = [
        {"key": key, "before": old.get(key), "after": new.get(key)}
        for key in old | new
        if old.get(key) != new.get(key) and key not in renamed
    ]
    return changes, sum(key in new and new[key] == value for key, value in old.items())


def _renamed(side: Row, other: Row) -> list[str]:
    files = (key for key in side if key.startswith("file ") and key not in other)
    return [key for key in files if side[key] in other.values()]


def _inputs(tables: Tables, several: bool) -> Iterator[tuple[str, object]]:
    for run in tables.get("runs", _EMPTY).rows:
        prefix = f"{run['scenario']}: " if several else ""
        # Through JSON, so that a tuple equals the list that was stored for it.
        for key, value in json.loads(json.dumps(run["settings"])).items():
            if key not in _LABELS:
                yield from _flattened(prefix + key, value)
        # The scenario's own file is told by its keys.
        files = (file for file in run["inputs"] if not file["name"].lower().endswith(".toml"))
        yield from ((f"file {prefix}{file['name']}", file["sha256"]) for file in files)


def _flattened(key: str, value: Any) -> Iterator[tuple[str, object]]:
    """Name each value of a table. One of a list of tables goes by its name, or else its number."""
    if isinstance(value, dict):
        # A check with no θ has been recorded both with a 0 and without.
        is_check = "quantity" in value and "expression" not in value
        for inner, item in value.items():
            if not (is_check and inner in ("min_elevation_deg", "expected") and not item):
                yield from _flattened(f"{key}.{inner}", item)
    elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        names = [item.get("name") or item.get("quantity") for item in value]
        for number, (name, item) in enumerate(zip(names, value, strict=True), start=1):
            is_named = name and names.count(name) == 1
            for inner, leaf in _flattened(f"{key}.{name if is_named else number}", item):
                if not (is_named and leaf == name):
                    yield inner, leaf
    else:
        yield key, value


def of_checks(before: Tables, after: Tables) -> tuple[list[Change], int]:
    """Give the checks that changed, the newly failed first, and the number of the others."""
    scope = ("scenario",) if _has_several(before, after) else ()
    sides = before.get("checks", _EMPTY).rows, after.get("checks", _EMPTY).rows
    keys = *scope, "name", *_CHECK_KEYS

    def identity(row: Row) -> Hashable:
        # A check with no θ has been recorded both with a 0 and without.
        row = row | {"min_elevation_deg": row.get("min_elevation_deg") or 0}
        return _by(*keys, *(() if row.get("name") else _BOUNDS))(row)

    def name(row: Row) -> Hashable:
        return _by(*scope, "name")(row) if row.get("name") else id(row)

    def if_sole(way: Callable[[Row], Hashable]) -> Callable[[Row], Hashable]:
        """A check whose bound or θ has changed is known only if no other could be meant."""
        shared = {key for rows in sides for key, n in Counter(map(way, rows)).items() if n > 1}
        return lambda row: id(row) if way(row) in shared else way(row)

    other_theta = _by(*(key for key in keys if key != "min_elevation_deg"), *_BOUNDS)
    ways = _by(*keys, *_BOUNDS), identity, name, if_sole(_by(*keys)), if_sole(other_theta)
    pairs = _paired(*sides, *ways)
    changes = []
    for old, new in pairs:
        figures = {"before": old.get("worst"), "after": new.get("worst")}
        outcomes = {"passed_before": old.get("passed"), "passed_after": new.get("passed")}
        margins = {"margin_before": _margin(old), "margin_after": _margin(new)}
        check = {key: (new or old).get(key) for key in (*scope, *_CHECK_KEYS, *_BOUNDS)}
        failed_before = old.get("passed") is False and identity(old) == identity(new)
        newly_failed = new.get("passed") is False and not failed_before
        is_steady = check["quantity"] == IDEAL_QUANTITY or (
            _is_same(str(check["quantity"]), *figures.values())
            and _by(*_BOUNDS)(old) == _by(*_BOUNDS)(new)
        )
        if newly_failed or not is_steady or old.get("passed") != new.get("passed"):
            more = {"name": (new or old).get("name"), "newly_failed": newly_failed}
            changes.append(check | figures | outcomes | margins | more)
    changes.sort(key=lambda row: (row["passed_after"] is not False, not row["newly_failed"]))
    return changes, len(pairs) - len(changes)


def _margin(row: Row) -> float | None:
    """Releases up to 0.3.0 stored no margin."""
    if "margin" in row or row.get("worst") is None:
        return row.get("margin")
    bounds = {key: row[key] for key in _BOUNDS if row.get(key) is not None}
    margin = -Check(row["quantity"], **bounds).excess(row["worst"])
    return margin if math.isfinite(margin) else None


def of_figures(before: Tables, after: Tables) -> tuple[list[Change], list[Change], int]:
    """Give the figures that changed, the rows on one side only, and the number of other figures."""
    scope = ("scenario",) if _has_several(before, after) else ()
    names = [name for name in before if name in after and name not in _NO_FIGURES]
    columns = dict.fromkeys(k for n in names for k in (*scope, *before[n].keys, *after[n].keys))
    changes = []
    unpaired = []
    same = 0
    for name in names:
        keys = tuple(dict.fromkeys([*scope, *before[name].keys, *after[name].keys]))
        sides = before[name].rows, after[name].rows
        is_one_each = all(len(set(map(_by(*SATELLITE_KEYS), rows))) == 1 for rows in sides)
        pairing = [key for key in keys if not (is_one_each and key in SATELLITE_KEYS)]
        for old, new in _paired(*sides, _by(*pairing)):
            row = {"table": name} | {k: (new or old).get(k) if k in keys else None for k in columns}
            if not (old and new):
                unpaired.append(row | {"only_in": "before" if old else "after"})
            for quantity in (key for key in old if key in new and key not in (*keys, *_PROSE)):
                values = old[quantity], new[quantity]
                if any(isinstance(value, list | tuple | dict) for value in values):
                    continue
                if _is_same(quantity, *values):
                    same += values[0] is not None
                    continue
                figures = {"before": values[0], "after": values[1], "change_pct": _pct(*values)}
                changes.append(row | {"quantity": quantity} | figures)
    return sorted(changes, key=_rank), unpaired, same


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_same(quantity: str, before: Any, after: Any) -> bool:
    if not (_is_number(before) and _is_number(after)):
        return bool(before == after)
    least = _SAME_S if quantity.endswith("_s") else _SAME_PCT if quantity.endswith("_pct") else 0
    return math.isclose(before, after, rel_tol=_SAME_SHARE, abs_tol=least)


def _pct(before: Any, after: Any) -> float | None:
    if not (_is_number(before) and _is_number(after) and before):
        return None
    change_pct: float = 100 * (after - before) / abs(before)
    return change_pct if math.isfinite(change_pct) else None


def _rank(change: Change) -> tuple[bool, float]:
    """An error is near zero, so its relative change says little, and errors come last."""
    is_error = any(word in change["quantity"] for word in ("error", "delta", "margin"))
    return is_error, -math.inf if change["change_pct"] is None else -abs(change["change_pct"])
