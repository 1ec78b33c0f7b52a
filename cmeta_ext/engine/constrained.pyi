from collections.abc import Callable, Iterable
from typing import Any

from cmeta_ext.checks import Floats
from cmeta_ext.engine.objective import Objective

class ConstrainedObjective(Objective):
    def __init__(
        self,
        inner: Objective,
        constraints: Iterable[tuple[str, Callable[..., Any], tuple[Any, ...], Floats, Floats]],
        tolerance: float,
    ) -> None: ...

def violations_of(table: Floats, equalities: list[int], tolerance: float) -> Floats: ...
