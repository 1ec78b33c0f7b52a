"""The description of a benchmark function that `engine.function` compiles for the kernels."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmeta_ext.checks import Floats

Panel = tuple[list[int], list[int], Floats]  # rows, columns, and the matrix's entries there
Single = tuple[int, int, float, float]  # row, column, weight, offset


@dataclass(frozen=True)
class Term:
    """A formula of the kernels, applied to ``z[start:start + size]``."""

    formula: str
    start: int
    size: int
    constants: Sequence[float] = ()


@dataclass(frozen=True)
class Component:
    """A sum of terms.

    They see z = x if there is no origin; else z = matrix (x - origin), or
    z = x - origin + offset if there is no matrix. The last three fields place
    the component in a composition.
    """

    terms: Sequence[Term]
    origin: Floats | None = None
    matrix: Floats | None = None
    offset: Sequence[float] = ()
    sharpness: float = 0.0
    height: float = 1.0
    bias: float = 0.0

    def sparse_map(self, most_rows: int) -> tuple[list[Panel], list[Single]]:
        """The map without its zeros. Most CEC matrices are small blocks in a shuffled order."""
        if self.matrix is None:
            return [], [(j, j, 1.0, offset) for j, offset in enumerate(self.offset)]
        rows_by_columns = defaultdict(list)
        for row, entries in enumerate(self.matrix):
            rows_by_columns[tuple(np.flatnonzero(entries).tolist())].append(row)

        panels: list[Panel] = []
        singles: list[Single] = []
        for columns, rows in rows_by_columns.items():
            if len(columns) <= 1:
                column = columns[0] if columns else 0
                singles += [(row, column, self.matrix[row, column], 0.0) for row in rows]
                continue
            for part in np.array_split(rows, -(-len(rows) // most_rows)):
                panels.append((part.tolist(), list(columns), self.matrix[part][:, columns]))
        return panels, singles
