"""From rows of cells to runs, for long tables and for wide ones."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from cmeta._results.cec import cec_function
from cmeta._results.reading.header import find_header, is_long, no_header, role, width
from cmeta._results.reading.numbers import MISSING, Numbers, looks_numeric
from cmeta._results.reading.source import MOST_RUNS, Row, Source
from cmeta._results.record import RunRecord
from cmeta._results.table import FORMULA
from cmeta._support.text import clean_text, folded
from cmeta.problems._cec_tables import optimum as cec_optimum
from cmeta_ext.checks import shown

UNNAMED_PROBLEM = "problem"

_REALS = ("value", "error", "optimum", "maxcv", "elapsed")
_WHOLES = ("run", "dim", "nfev", "solved_at")
_SHARED_BY_A_ROW = ("problem", "run", "dim", "sense", "optimum", "seed")
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_SENSES = {sense + end: sense for sense in ("min", "max") for end in ("", "imize", "imise")}
_CHOICES: dict[str, dict[str, Any]] = {"feasible": _FLAGS, "met_target": _FLAGS, "sense": _SENSES}
_SUMMARIES = {"total", "sum", "mean", "average", "avg", "median", "std", "rank", "mean rank"}


def records_in(rows: list[Row], source: Source) -> list[RunRecord]:
    start = find_header(rows)
    if start is None:
        raise no_header(source)
    header = rows[start]
    if start:
        source.note("this is the header; what stands above it was skipped", header.line)
    body = _body(header, rows[start + 1 :], source)
    keys, methods = (_long_columns if is_long(header) else _wide_columns)(header, body, source)
    source.require_at_most(len(body) * max(1, len(methods)), MOST_RUNS, "runs")
    fractional = [*methods.values(), *(keys[name] for name in _REALS if name in keys)]
    numbers = Numbers(source, ((row.line, row.cells[k]) for row in body for k in fractional))
    if "problem" not in keys:
        source.note("there is no problem column, so the rows are read as runs of one problem")
    entries = (
        (row.line, entry) for row in body for entry in _entries(row, keys, methods, numbers, source)
    )
    return _as_records(entries, "run" in keys, source)


def _body(header: Row, rows: list[Row], source: Source) -> list[Row]:
    """The rows that hold runs, each as wide as the header."""
    body, size, skipped = [], width(header), []
    while rows and width(rows[-1]) == 1 and not looks_numeric(rows[-1].cells[0]):
        skipped.append(rows.pop().line)
    for row in rows:
        first = str(row.cells[0]).casefold()
        may_be_a_method = role(header.cells[0]) == "method" and row.cells[1:2] != [""]
        is_summary = first.rstrip(":") in _SUMMARIES and not may_be_a_method
        if row.cells == header.cells or is_summary or first.startswith("# "):
            skipped.append(row.line)
        elif width(row) > size or (source.separator and len(row.cells) < size):
            cause = "; quote cells that hold a comma" if source.separator == "," else ""
            raise source.error(
                f"{max(width(row), min(len(row.cells), size))} cells, but the header has {size}"
                + (cause if width(row) > size else ""),
                row.line,
            )
        else:
            body.append(Row(row.line, row.cells + [""] * (size - len(row.cells))))
    if skipped:
        source.note(f"skipped {len(skipped)} comment, summary or header row(s)", min(skipped))
    if not body:
        raise source.error("the header has no runs under it", header.line)
    return body


def _long_columns(
    header: Row, body: list[Row], source: Source
) -> tuple[dict[str, int], dict[str, int]]:
    keys = _columns_by_role(header, source)
    if "value" in keys:
        keys.pop("error", None)
    elif "error" not in keys:
        raise source.error("there is a method column, but none called value or error", header.line)
    return keys, {}


def _columns_by_role(header: Row, source: Source) -> dict[str, int]:
    found: dict[str, list[int]] = {}
    for k, cell in enumerate(header.cells):
        if name := role(cell):
            found.setdefault(name, []).append(k)
    for name, columns in found.items():
        exact = [k for k in columns if str(header.cells[k]).casefold() == name]
        found[name] = columns = exact or columns
        if len(columns) > 1:
            both = " and ".join(repr(header.cells[k]) for k in columns)
            raise source.error(f"{both} could each be the {name}; rename one", header.line)
    return {name: columns[0] for name, columns in found.items()}


def _wide_columns(
    header: Row, body: list[Row], source: Source
) -> tuple[dict[str, int], dict[str, int]]:
    """The columns that say what a row is about, and each method's column."""
    roles = _columns_by_role(header, source)
    if "method" in roles or any(str(cell).casefold() == "value" for cell in header.cells):
        missing = "value" if "method" in roles else "method"
        raise source.error(f"a table with a row for each run needs a {missing} column", header.line)
    keys = {name: k for name, k in roles.items() if name in _SHARED_BY_A_ROW}
    columns = [k for k in range(width(header)) if k not in keys.values()]
    filled = [k for k in columns if header.cells[k] != "" or any(r.cells[k] != "" for r in body)]
    if filled:
        first, cells = filled[0], [row.cells[filled[0]] for row in body]
        counts = any(cells == [str(n + start) for n in range(len(cells))] for start in (0, 1))
        if "problem" not in keys and not any(map(looks_numeric, cells)):
            keys["problem"] = filled.pop(0)
        elif counts and header.cells[first] == "":  # the index of pandas or R
            filled.pop(0)
        elif counts and len(cells) > 2 and not keys:
            raise source.error(
                f"the column {header.cells[first]!r} counts the rows; call it problem or run",
                header.line,
            )
    methods: dict[str, int] = {}
    for k in filled:
        name = _name(header.cells[k])
        if not any(looks_numeric(row.cells[k]) for row in body):
            source.note(f"skipped the column {name!r}, which has no numbers", header.line)
            continue
        if not name or folded(name) in map(folded, methods):
            fault = f"repeats the name {name!r}" if name else "has no name"
            raise source.error(f"column {k + 1} {fault}", header.line)
        methods[name] = k
    if not methods:
        raise source.error("no column holds a method's values", header.line)
    return keys, methods


def _name(cell: str | float) -> str:
    text = clean_text(cell if isinstance(cell, str) else f"{cell:.15g}")
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def _entries(
    row: Row, keys: dict[str, int], methods: dict[str, int], numbers: Numbers, source: Source
) -> Iterator[dict[str, Any]]:
    """The fields that the row gives for each of its runs."""
    entry: dict[str, Any] = {}
    for name, k in keys.items():
        cell = row.cells[k]
        if name in ("method", "problem", "run") and cell == "":
            raise source.error(f"the {name} is empty; fill it in on every row", row.line)
        if name in ("method", "problem") or str(cell).lower() not in MISSING:
            entry[name] = _field(name, cell, row.line, numbers, source)
    if not methods:
        yield entry
    for method, k in methods.items():
        if str(row.cells[k]).lower() in MISSING:
            yield entry | {"method": method}
        else:
            yield entry | {"method": method, "value": numbers.real(row.cells[k], row.line, method)}


def _field(name: str, cell: str | float, line: int, numbers: Numbers, source: Source) -> Any:
    if name in _REALS:
        return numbers.real(cell, line, name)
    if name in _WHOLES:
        return numbers.whole(cell, line, name)
    text = _name(cell)
    if name == "seed":  # spreadsheets round long ones, and no comparison needs them
        return int(text) if text.isdecimal() and len(text) < 40 else None
    if name in _CHOICES and text.lower() not in _CHOICES[name]:
        wanted = "min or max" if name == "sense" else "true or false"
        raise source.error(f"{shown(cell)} under {name!r} is not {wanted}", line)
    return _CHOICES[name][text.lower()] if name in _CHOICES else text


def _as_records(
    entries: Iterator[tuple[int, dict[str, Any]]], is_numbered: bool, source: Source
) -> list[RunRecord]:
    records, gaps = [], []
    counts: Counter[tuple[Any, ...]] = Counter()
    lines: dict[tuple[Any, ...], int] = {}
    for line, entry in entries:
        entry = {"problem": UNNAMED_PROBLEM, "sense": source.hints.sense} | entry
        cell = folded(entry["method"]), folded(entry["problem"]), entry.get("dim")
        counts[cell] += 1
        run = entry.setdefault("run", counts[cell])
        if (earlier := lines.setdefault((*cell, run), line)) != line and is_numbered:
            raise source.error(
                f"run {run} of {entry['method']!r} on {entry['problem']!r} is also in line "
                f"{earlier}; number the runs apart, or add a dim column",
                line,
            )
        if "error" in entry:
            optimum = entry.setdefault("optimum", known_optimum(entry["problem"]))
            entry["value"] = optimum + entry.pop("error") * (1 if entry["sense"] == "min" else -1)
        if "value" in entry or "failure" in entry:
            entry.setdefault("feasible", entry.get("maxcv", 0.0) <= 0)
            entry.setdefault("value", math.nan)
            records.append(RunRecord(**entry))
        else:
            gaps.append(line)
    if gaps:
        source.note(f"left out {len(gaps)} run(s) with no value; the first is here", gaps[0])
    return records


def known_optimum(problem: str) -> float:
    """What to add to an error so that it lines up with a study's values."""
    function = cec_function(problem)
    return float(cec_optimum(*function)) if function else 0.0
