"""Reads a folder of CEC result files."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from cmeta._results.cec import checkpoints, official_budget
from cmeta._results.reading.layouts import known_optimum
from cmeta._results.reading.numbers import Numbers, looks_numeric
from cmeta._results.reading.source import MOST_BYTES, MOST_RUNS, Hints, Row, Source
from cmeta._results.reading.text import decoded
from cmeta._results.record import RunRecord
from cmeta._run.history import History
from cmeta._support.text import clean_text
from cmeta.problems._cec_tables import SOLVED
from cmeta_ext.checks import Floats

_MOST_FILES = 100_000
_FILE_NAME = re.compile(r"(?i)(.+)_f?([0-9]{1,3})_d?([1-9][0-9]{0,4})d?\.(?:txt|csv|dat)")
_HEIGHTS = (14, 16, 17)  # 2014 and 2017; 2022 without and with its row of evaluations


def folder_records(folder: Path, hints: Hints, notes: list[str]) -> list[RunRecord]:
    whole = Source(folder, hints, notes)
    entries = list(islice(folder.rglob("*"), _MOST_FILES + 1))
    whole.require_at_most(len(entries), _MOST_FILES, "files")
    files = sorted(path for path in entries if path.is_file() and not path.name.startswith("."))
    named = {path: match for path in files if (match := _FILE_NAME.fullmatch(path.name))}
    if not named:
        raise whole.error("this folder has no CEC result files, named like ALGORITHM_5_30.txt")
    if others := [path.name for path in files if path not in named]:
        whole.note(f"skipped {len(others)} file(s) with other names, such as {others[0]!r}")
    whole.require_at_most(sum(path.stat().st_size for path in named), MOST_BYTES, "bytes")

    records: list[RunRecord] = []
    for path, match in named.items():
        source = Source(path, hints, notes)
        table = _table(source)
        suite = _suite(source, folder, len(table))
        problem = f"{suite}_f{int(match[2])}" if suite else f"f{int(match[2])}"
        records += _runs(clean_text(match[1]), problem, int(match[3]), table)
        whole.require_at_most(len(records), MOST_RUNS, "runs")
    if any(record.problem.startswith("f") for record in records):
        whole.note("the suite is not known, so the problems are f1, f2, ...; --suite names it")
    return records


def _suite(source: Source, folder: Path, height: int) -> str | None:
    """CEC2014's files look like CEC2017's, so only a folder's name can tell them apart."""
    if height > 14:
        return "cec2022"
    place = str(source.path.parent.relative_to(folder.parent))
    years = re.findall(r"(?i)cec[ _-]?(?:20)?(14|17)(?![0-9])", place)
    return source.hints.suite or (f"cec20{years[-1]}" if years else None)


def _table(source: Source) -> Floats:
    """Checkpoints by runs."""
    lines = decoded(source.content(), source).splitlines()
    rows = [Row(line, [*cells]) for line, text in enumerate(lines, 1) if (cells := _split(text))]
    while rows and not all(map(looks_numeric, rows[0].cells[-2:])):
        rows.pop(0)  # a title
    if not rows:
        raise source.error("there are no numbers in it", 1)
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise source.error(
                f"{len(row.cells)} numbers, but line {rows[0].line} has {len(rows[0].cells)}",
                row.line,
            )
    numbers = Numbers(source, ((row.line, cell) for row in rows for cell in row.cells))
    table = np.array(
        [
            [numbers.real(c, row.line, f"run {k}") for k, c in enumerate(row.cells, 1)]
            for row in rows
        ]
    )
    for candidate in (table, table.T):
        if len(candidate) in _HEIGHTS and not (candidate[1:16] > candidate[:-1][:15]).any():
            return candidate
    raise source.error(
        f"{table.shape[0]} rows of {table.shape[1]} numbers; expected a column for each run, with "
        "14 errors that never rise (CEC2014, CEC2017) or 16 and a count of evaluations (CEC2022)",
        rows[-1].line,
    )


def _split(text: str) -> list[str]:
    text = text.replace('"', "").strip(" \t,;")
    if ";" not in text and (", " in text or not re.search(r"\s", text)):
        is_one_number = text.count(",") == 1 and "." not in text and " " not in text
        text = text if is_one_number else text.replace(",", " ")
    return text.replace(";", " ").split()


def _runs(method: str, problem: str, dim: int, table: Floats) -> Iterator[RunRecord]:
    protocol = "cec2022" if len(table) > 14 else "cec2017"
    budget = official_budget(protocol, dim)
    evals, optimum = np.array(checkpoints(protocol, dim, budget)), known_optimum(problem)
    for run, column in enumerate(table.T, 1):
        solved = column[:16] <= SOLVED
        best = optimum + np.where(solved, 0.0, column[:16])
        record = RunRecord(
            method,
            problem,
            run,
            float(best[-1]),
            dim,
            optimum=optimum,
            history=History(evals, best),
        )
        if solved.any():
            is_counted = len(column) == 17 and 0 < column[16] < 2**62
            record.solved_at = int(column[16] if is_counted else evals[solved.argmax()])
        yield record
