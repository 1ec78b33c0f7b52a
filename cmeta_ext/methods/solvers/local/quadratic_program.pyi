from cmeta_ext.checks import Floats
from cmeta_ext.engine.state import Stateful

class QuadraticProgram(Stateful): ...

def solve(
    factor: Floats,
    gradient: Floats,
    jacobian: Floats,
    lower: Floats,
    upper: Floats,
    least: Floats,
    most: Floats,
) -> tuple[Floats, Floats] | None: ...
