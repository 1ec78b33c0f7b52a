"""Sorts runs from any number of sources into one list for each method and problem."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import Any, TypeAlias

from cmeta._results.record import ProblemKey, RunRecord, natural_order
from cmeta._support.text import folded
from cmeta_ext.checks import shown

Cells: TypeAlias = dict[ProblemKey, dict[str, list[RunRecord]]]

MOST_METHODS = 1000


def grouped(records: Iterable[RunRecord], notes: list[str]) -> tuple[list[str], Cells]:
    """The methods in the order met, and the runs by problem and method."""
    records = list(records)
    for record in records:
        if not isinstance(record, RunRecord):
            raise TypeError(
                f"Results takes RunRecords, not {shown(record)}; Results.load reads files"
            )
    methods = _spellings((record.method for record in records), notes)
    problems = _spellings((record.problem for record in records), notes)
    if len(methods) > MOST_METHODS:
        raise ValueError(f"{len(methods):,} methods are too many; the limit is {MOST_METHODS:,}")
    dims: dict[str, set[int]] = {name: set() for name in problems.values()}
    for record in records:
        dims[problems[record.problem]].update([record.dim] if record.dim else [])

    by_problem: dict[ProblemKey, list[RunRecord]] = {}
    for record in records:
        name, dim = problems[record.problem], record.dim or None
        if dim is None and dims[name]:
            if len(dims[name]) > 1:
                raise ValueError(
                    f"{name!r} has results for {len(dims[name])} dimensions, so those of "
                    f"{record.method!r} need a dim column"
                )
            (dim,) = dims[name]
        by_problem.setdefault((name, dim), []).append(record)
    return list(dict.fromkeys(methods.values())), {
        key: _by_method(key, by_problem[key], methods)
        for key in sorted(by_problem, key=natural_order)
    }


def _spellings(names: Iterable[str], notes: list[str]) -> dict[str, str]:
    """The first spelling of each name, whatever its letter case."""
    first: dict[str, str] = {}
    spellings = {name: first.setdefault(folded(name), name) for name in dict.fromkeys(names)}
    notes += [f"read {name!r} as {kept!r}" for name, kept in spellings.items() if name != kept]
    return spellings


def _by_method(
    key: ProblemKey, records: list[RunRecord], methods: dict[str, str]
) -> dict[str, list[RunRecord]]:
    name, dim = key
    _, optimum = (_agreed(name, field, records) for field in ("sense", "optimum"))
    cells: dict[str, list[RunRecord]] = {}
    for record in sorted(records, key=attrgetter("run")):
        method = methods[record.method]
        if (record.method, record.problem, record.dim, record.optimum) != (method, *key, optimum):
            record = replace(record, method=method, problem=name, dim=dim, optimum=optimum)
        cells.setdefault(method, []).append(record)
    for method, runs in cells.items():
        for earlier, later in pairwise(runs):
            if earlier.run == later.run:
                raise ValueError(
                    f"run {later.run} of {method!r} on {name!r} is there twice; "
                    "give one source's method another name"
                )
    return cells


def _agreed(problem: str, field: str, records: list[RunRecord]) -> Any:
    stated = set(map(attrgetter(field), records)) - {None}
    if len(stated) > 1:
        raise ValueError(
            f"the runs on {problem!r} disagree about its {field}: "
            f"{' and '.join(sorted(map(str, stated))[:2])}; give them the same {field} column"
        )
    return stated.pop() if stated else None


def problem_labels(keys: Iterable[ProblemKey]) -> dict[ProblemKey, str]:
    """The names, with the dimension where a name has several."""
    keys = list(keys)
    dims = Counter(name for name, _ in keys)
    return {(name, dim): f"{name}, D={dim}" if dims[name] > 1 else name for name, dim in keys}
