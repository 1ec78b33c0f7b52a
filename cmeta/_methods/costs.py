"""The costs of points, as a method written in Python sees them."""

from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import NDArray

from cmeta_ext.checks import Floats, shown

_VIOLATION, _VALUE, _COLUMNS = 0, 1, 3  # as in the engine; the last column is its own


class Costs:
    """A cost for each of some points, in the engine's order: feasibility first, NaN last.

    It is indexed, assigned to and compared like a 1-D array, and lower is better also when
    maximising. Indexing always copies.
    """

    def __init__(self, table: Floats) -> None:
        if getattr(table, "dtype", None) != np.float64 or table.shape[-1:] != (_COLUMNS,):
            raise TypeError("Costs come from the engine: index, copy or join those that you have")
        self._table = np.ascontiguousarray(table)

    def __array__(self, dtype: object = None, copy: object = None) -> NoReturn:
        raise TypeError("Costs are not numbers: use their own methods, or .values")

    def __len__(self) -> int:
        return len(self._table[..., _VALUE])

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self._table[index, :].copy())

    def __setitem__(self, index: Any, costs: "Costs") -> None:
        self._table[index, :] = _table_of(costs)

    def __lt__(self, other: "Costs") -> NDArray[np.bool_]:
        mine, theirs = self._table, _table_of(other)
        is_tied = mine[..., _VIOLATION] == theirs[..., _VIOLATION]
        result: NDArray[np.bool_] = (mine[..., _VIOLATION] < theirs[..., _VIOLATION]) | (
            is_tied & (mine[..., _VALUE] < theirs[..., _VALUE])
        )
        return result

    def __le__(self, other: "Costs") -> NDArray[np.bool_]:
        return ~(Costs(_table_of(other)) < self)

    def __eq__(self, other: object) -> Any:
        theirs = Costs(_table_of(other))
        return (self <= theirs) & (theirs <= self)

    def __ne__(self, other: object) -> Any:
        return ~(self == other)

    def __repr__(self) -> str:
        return f"<Costs {self.values}>"

    def copy(self) -> Self:
        return type(self)(self._table.copy())

    def join(self, other: "Costs") -> Self:
        """These costs, followed by the others."""
        return type(self)(np.vstack([self._table, _table_of(other)]))

    def argsort(self) -> NDArray[np.intp]:
        """The indices from best to worst. Equal costs keep their order."""
        return np.lexsort((self._table[..., _VALUE], self._table[..., _VIOLATION]))

    def argmin(self) -> int:
        return int(self.argsort()[0])

    @property
    def values(self) -> Floats:
        """Finite numbers that never contradict the order, for arithmetic on fitness.

        An infeasible point gets the worst feasible value here plus its violation.
        """
        from cmeta_ext.engine.scripted import finite_values_of

        return finite_values_of(self._rows).reshape(self._table.shape[:-1])

    @property
    def _rows(self) -> Floats:
        return self._table.reshape(-1, _COLUMNS)


def _table_of(costs: object) -> Floats:
    if not isinstance(costs, Costs):
        raise TypeError(
            f"costs go only with other costs, not with {shown(costs)}; for numbers use .values"
        )
    return costs._table
