from numpy.typing import ArrayLike

from cmeta_ext.checks import Floats

FUNCTIONS: dict[str, int]

def apply(name: str, x: ArrayLike, y: ArrayLike | None = None) -> Floats: ...
def multiply_adds(rounds: int) -> float: ...
