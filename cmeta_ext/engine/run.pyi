from enum import IntEnum

from cmeta_ext.checks import Floats
from cmeta_ext.engine.incumbent import Incumbent
from cmeta_ext.engine.method import Method
from cmeta_ext.engine.objective import Objective
from cmeta_ext.engine.outputs import Recorded
from cmeta_ext.engine.search import Search
from cmeta_ext.engine.state import Stateful

class Stop(IntEnum):
    RUNNING = 0
    MAX_EVALS = 1
    MAX_ITER = 2
    MAX_TIME = 3
    TARGET = 4
    CALLBACK = 5
    EXCEPTION = 6

class Run(Stateful):
    search: Search
    method: Method
    best: Incumbent
    pending: int
    evaluated: int
    generations: int
    at_boundary: bool
    stop: int
    seconds: float
    def __init__(
        self,
        method: Method,
        x0: Floats,
        max_iter: int,
        max_time: float,
        target: float,
        sign: float,
        has_equalities: bool,
        equality_tol: float,
    ) -> None: ...
    def advance(self, objective: Objective, pause: bool) -> None: ...
    def abandon(self) -> None: ...
    def ask(self) -> Floats: ...
    def tell(
        self, values: Floats, violations: Floats, recorded: Recorded | None = None
    ) -> None: ...
    def population(self) -> tuple[Floats, Floats]: ...
