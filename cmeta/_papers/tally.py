"""What the sections of a report gather for its opening."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cmeta._papers.verdict import Verdict


class Cell(NamedTuple):
    """A published cell, judged against our runs and against two kinds of control."""

    label: str
    method: str
    preset: str
    """`PUBLISHED`, `PRINTED` or `INFERRED`."""
    is_fitted: bool
    verdict: Verdict
    wrong_methods: Sequence[str]
    """The verdict on each other method of the experiment, had it been offered as this one."""
    stub: str
    """The verdict on a method that returns the optimum at once."""


@dataclass
class Tally:
    cells: list[Cell] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    kinds_drawn: set[Callable[..., Any]] = field(default_factory=set)
    _seen: set[Hashable] = field(default_factory=set)

    def count(self, cell: Cell, *identities: Hashable) -> bool:
        """Add the cell, unless an earlier one had any of its identities."""
        if not self._seen.isdisjoint(identities):
            return False
        self._seen.update(identities)
        self.cells.append(cell)
        return True
