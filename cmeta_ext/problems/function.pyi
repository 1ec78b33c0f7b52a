from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from cmeta_ext.checks import Floats
from cmeta_ext.engine.objective import Objective
from cmeta_ext.problems.plans import Component

class Function:
    def __init__(
        self,
        dim: int,
        components: Sequence[Component],
        bias: float = 0.0,
        noise_key: int | None = None,
    ) -> None: ...
    def __call__(self, x: ArrayLike) -> Any: ...
    def constraints(self, x: ArrayLike) -> Floats: ...
    def objective(self) -> FunctionObjective: ...

class FunctionObjective(Objective):
    def repeat_map(self, times: int) -> None: ...
