"""The counts of a report's verdicts, as tables and as sentences."""

from collections.abc import Iterator, Sequence
from typing import Any

from cmeta._papers.experiment import PRINTED, PUBLISHED
from cmeta._papers.tally import Cell
from cmeta._papers.verdict import AGREES, BETTER, CANNOT_TELL, WORSE
from cmeta._results.conclusion import listed
from cmeta._results.table import Table

CONTROLS = (
    "The rule is tried on two controls. The wrong methods are the experiment's other methods, each "
    "held against a column that is not its own. A wrong method's runs and its own column have no "
    "part in deciding whether the cell can tell, so their share estimates that of a method which "
    "the rule has not seen. The stub returns the optimum at once. The rule is made so that it "
    "never agrees; the cells that do not refute it show how little a table tests."
)
PRESETS = (
    "The preset published is our interpretation of a method, and printed follows its text. A "
    "table is fitted if it helped us to choose that interpretation, so agreement there is partly "
    "by construction."
)

_COMPARED = "the methods compared"
_SHARES = dict.fromkeys(("share", "wrong methods", "stub"), ".0%")


def _counts(cells: Sequence[Cell]) -> dict[str, Any]:
    words, stubs = [cell.verdict.word for cell in cells], [cell.stub for cell in cells]
    wrong = [word for cell in cells for word in cell.wrong_methods]
    close = [cell.verdict.is_within_two for cell in cells if cell.verdict.is_within_two is not None]
    return {
        "cells": len(cells),
        "share": words.count(AGREES) / len(cells),
        "agree": words.count(AGREES),
        "disagree": words.count(BETTER) + words.count(WORSE),
        "ours better": words.count(BETTER),
        "ours worse": words.count(WORSE),
        "cannot tell": words.count(CANNOT_TELL),
        "within 2x": sum(close) if close else None,
        "wrong methods": wrong.count(AGREES) / len(wrong) if wrong else None,
        "stub": stubs.count(AGREES) / len(cells),
        "stub not refuted": stubs.count(AGREES) + stubs.count(CANNOT_TELL),
    }


def _table(title: str, columns: list[str], rows: list[dict[str, Any]]) -> Table:
    return Table(title, columns, [[row[name] for name in columns] for row in rows], _SHARES)


def by_method(cells: Sequence[Cell]) -> Table:
    first_seen = list(dict.fromkeys(cell.method for cell in cells))
    groups: dict[str, list[Cell]] = {}
    for cell in sorted(cells, key=lambda cell: first_seen.index(cell.method)):
        groups.setdefault(cell.label, []).append(cell)
    rows = [{"method": label} | _counts(group) for label, group in groups.items()]
    columns = ["method", "cells", "share", "agree", "ours better", "ours worse"]
    if any(row["within 2x"] is not None for row in rows):  # some papers print no means
        columns.append("within 2x")
    columns += ["cannot tell", "wrong methods", "stub"]
    return _table("Published cells by method", columns, rows)


def _groups(cells: Sequence[Cell], own: Sequence[str]) -> Iterator[tuple[str, str, list[Cell]]]:
    for preset in (PUBLISHED, PRINTED):
        if group := [cell for cell in cells if cell.method in own and cell.preset == preset]:
            yield listed(list(dict.fromkeys(cell.method for cell in group))), preset, group
    if group := [cell for cell in cells if cell.method not in own and cell.preset == PUBLISHED]:
        yield _COMPARED, PUBLISHED, group


def summary(cells: Sequence[Cell], own: Sequence[str]) -> Table:
    """The paper's own methods by preset, with the fitted tables apart; and then the rest."""
    rows = []
    for names, preset, group in _groups(cells, own):
        parts = {"all": group}
        if names != _COMPARED:
            parts["fitted"] = [cell for cell in group if cell.is_fitted]
            parts["not fitted"] = [cell for cell in group if not cell.is_fitted]
        whose = "compared" if names == _COMPARED else "own"
        rows += [
            {"methods": whose, "preset": preset, "tables": tables} | _counts(part)
            for tables, part in parts.items()
            if part
        ]
    columns = ["methods", "preset", "tables", "cells", "agree", "disagree", "cannot tell"]
    return _table("Published cells in all", [*columns, *_SHARES, "stub not refuted"], rows)


def sentences(cells: Sequence[Cell], own: Sequence[str]) -> Iterator[str]:
    for names, preset, group in _groups(cells, own):
        counts = _counts(group)
        how = "" if names == _COMPARED else f" with the preset {preset}"
        wrong = counts["wrong methods"]
        controls = f"; wrong methods get {wrong:.0%}" if wrong is not None else ""
        better = f" (ours is better in {counts['ours better']})" if counts["disagree"] else ""
        yield (
            f"For {names}{how}, {counts['agree']} of {len(group)} published cells agree with our "
            f"runs ({counts['share']:.0%}{controls}; a stub gets {counts['stub']:.0%}). Of the "
            f"rest, {counts['disagree']} disagree{better} and {counts['cannot tell']} cannot tell."
        )
