"""One way of counting evaluations, for cmeta and its peers alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cmeta_ext.checks import Floats

EQUALITY_TOL = 1e-4


@dataclass
class Case:
    """A problem to minimise. `function` takes rows of points, and `constraints` one point."""

    function: Callable[[Floats], Any]
    bounds: Floats
    optimum: float = 0.0
    constraints: Callable[[Floats], Any] | None = None
    equalities: int = 0  # the first values of `constraints` must be 0, and the rest <= 0
    steps: Floats = field(default_factory=lambda: np.zeros(1))


class BudgetSpentError(Exception):
    """Ends a peer's run."""


class Counter:
    """Evaluates a case, and remembers the best feasible value within the budget.

    The objective and all constraints at one point are one evaluation, whichever is called
    first. Discrete variables are rounded, so that any peer can take any case.
    """

    def __init__(self, case: Case, budget: int) -> None:
        self.case, self.bounds, self.budget = case, case.bounds, budget
        self.spent, self.best = 0, np.inf
        self._recent: dict[bytes, tuple[float, Floats]] = {}

    def __call__(self, points: Any) -> Floats:
        """The values of rows of points, for a case without constraints."""
        values = np.asarray(self.case.function(self._rounded(np.asarray(points))), dtype=float)
        self.best = np.fmin.reduce(values[: max(self.budget - self.spent, 0)], initial=self.best)
        self.spent += len(values)
        return values

    def _rounded(self, points: Floats) -> Floats:
        if not (steps := self.case.steps).any():
            return points
        multiples = np.rint(points / np.where(steps > 0, steps, 1)) * steps
        return np.clip(np.where(steps > 0, multiples, points), *self.bounds.T)

    def outcome(self, x: Floats) -> tuple[float, Floats]:
        """The value and the constraints at one point. Raises `BudgetSpentError` past the budget."""
        if (known := self._recent.get(x.tobytes())) is not None:
            return known
        if self.spent >= self.budget:
            raise BudgetSpentError
        self.spent += 1
        case, point = self.case, self._rounded(np.clip(x, *self.bounds.T))
        value = float(case.function(point[None])[0])
        row = np.asarray(case.constraints(point) if case.constraints else (), dtype=float)
        if value < self.best and self.violation(row) == 0:
            self.best = value
        if len(self._recent) > 50 * len(x):  # longer than any peer's gradient or generation
            del self._recent[next(iter(self._recent))]
        self._recent[x.tobytes()] = value, row
        return value, row

    def value(self, x: Floats) -> float:
        return self.outcome(x)[0]

    def excesses(self, x: Floats) -> Floats:
        """Numbers that are all <= 0 where x is feasible. An equality gives two."""
        row, count = self.outcome(x)[1], self.case.equalities
        band = 0.99 * EQUALITY_TOL
        return np.concatenate([row[:count] - band, -row[:count] - band, row[count:]])

    def violation(self, row: Floats) -> float:
        count = self.case.equalities
        excess = np.concatenate([abs(row[:count]) - EQUALITY_TOL, row[count:]])
        return float(np.maximum(excess, 0).sum())
