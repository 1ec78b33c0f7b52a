from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from cmeta_ext.checks import Floats
from cmeta_ext.engine.state import Stateful

class Curve(Stateful):
    def keep_exact_at(self, marks: Iterable[int]) -> None: ...
    def points(self, last_evals: int, last_value: float) -> tuple[NDArray[np.int64], Floats]: ...
