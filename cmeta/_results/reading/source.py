"""One file that is being read: the user's hints, the size limits, and how to speak of it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from cmeta._inputs.arguments import Sense

MOST_BYTES = 100 * 2**20
MOST_CELLS = 20_000_000
MOST_RUNS = 1_000_000


class Row(NamedTuple):
    line: int
    cells: list[str | float]  # a workbook's numbers need no parsing


@dataclass(frozen=True)
class Hints:
    sense: Sense
    encoding: str | None
    decimal: str | None
    sheet: str | None
    suite: str | None


@dataclass
class Source:
    path: Path
    hints: Hints
    notes: list[str] = field(default_factory=list)
    separator: str | None = None
    sheet: str | None = None

    def _place(self, line: int | None) -> str:
        if self.sheet is None:
            return self.path.name + (f", line {line}" if line else "")
        return f"{self.path.name}, sheet {self.sheet!r}" + (f", row {line}" if line else "")

    def note(self, text: str, line: int | None = None) -> None:
        self.notes.append(f"{self._place(line)}: {text}")

    def error(self, text: str, line: int | None = None) -> ValueError:
        return ValueError(f"{self._place(line)}: {text}")

    def require_at_most(self, count: int, limit: int, unit: str) -> None:
        if count > limit:
            raise self.error(f"too large, as the limit is {limit:,} {unit}; split it")

    def content(self) -> bytes:
        unit = f"bytes ({MOST_BYTES // 2**20} MiB)"
        self.require_at_most(self.path.stat().st_size, MOST_BYTES, unit)
        with self.path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)  # a pipe has no size beforehand
        self.require_at_most(len(content), MOST_BYTES, unit)
        return content
