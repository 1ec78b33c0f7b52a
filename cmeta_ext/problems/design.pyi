from typing import Any

from numpy.typing import ArrayLike

from cmeta_ext.checks import Floats
from cmeta_ext.engine.objective import Objective

class Design(Objective):
    def __call__(self, x: ArrayLike) -> Any: ...
    def constraints(self, x: ArrayLike) -> Floats: ...
    def objective(self) -> Objective: ...

DESIGNS: dict[str, Design]
