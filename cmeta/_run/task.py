"""What is to be evaluated: the objective in any of its forms, with its constraints."""

import sys
from dataclasses import dataclass
from typing import Any

from cmeta._inputs.constraints import Constraint
from cmeta.problems import Problem
from cmeta_ext.engine.constrained import ConstrainedObjective
from cmeta_ext.engine.low_level import LowLevelObjective
from cmeta_ext.engine.objective import Objective, PythonObjective


def is_low_level(fun: object) -> bool:
    scipy = sys.modules.get("scipy")  # whoever made one has imported it
    return scipy is not None and isinstance(fun, scipy.LowLevelCallable)


@dataclass(frozen=True)
class Task:
    """A recipe from which the run, or each worker, makes an objective of its own."""

    fun: Any
    args: tuple[Any, ...]
    dim: int
    vectorized: bool
    constraints: list[Constraint]
    equality_tol: float
    records_outputs: bool = False  # whether a worker sends back the constraints' signed values

    @property
    def is_native(self) -> bool:
        return isinstance(self.fun, Problem) or is_low_level(self.fun)

    def objective(self) -> Objective:
        objective: Objective
        if isinstance(self.fun, Problem):
            objective = self.fun._function.objective()
        elif is_low_level(self.fun):
            objective = LowLevelObjective(self.fun, self.dim)
        else:
            objective = PythonObjective(self.fun, self.args, self.dim, self.vectorized)
        if self.constraints:
            return ConstrainedObjective(objective, self.constraints, self.equality_tol)
        return objective
