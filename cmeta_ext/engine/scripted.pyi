from cmeta_ext.checks import Floats
from cmeta_ext.engine.method import Method
from cmeta_ext.engine.search import Search

class Scripted(Method):
    arrays: dict[str, Floats]
    def __init__(
        self, search: Search, size: int, largest_batch: int, needs_outputs: bool
    ) -> None: ...

def finite_values_of(table: Floats) -> Floats: ...
def regrade_all(table: Floats, tolerance: float) -> None: ...
