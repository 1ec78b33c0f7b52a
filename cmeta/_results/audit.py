"""The outcome of an audit for bias."""

from dataclasses import dataclass

import numpy as np

from cmeta._results.table import Table
from cmeta._support.pickling import publish
from cmeta_ext.checks import Floats

FUNCTIONS = ("sphere", "rastrigin", "ackley")
PLACEMENTS = ("centre", "diagonal", "shifted")


@dataclass(frozen=True, eq=False, repr=False)
class Audit:
    """What `audit` returns. `print` shows its medians."""

    method: str
    errors: dict[str, dict[str, Floats]]
    """Each run's error, by function and by placement: "centre", "diagonal" or "shifted"."""
    random_search: dict[str, Floats]
    """By function, the errors of uniform sampling with the same budget and shifts."""
    favours_centre: bool
    favours_diagonal: bool

    @property
    def biased(self) -> bool:
        return self.favours_centre or self.favours_diagonal

    @property
    def verdict(self) -> str:
        if self.favours_diagonal:
            return "favours the diagonal"  # which runs through the centre
        return "favours the centre" if self.favours_centre else "no bias found"

    def table(self) -> Table:
        """The median errors."""
        rows = [
            [name, *(float(np.median(e)) for e in (*errors.values(), self.random_search[name]))]
            for name, errors in self.errors.items()
        ]
        columns = ["function", *PLACEMENTS, "random search"]
        return Table(f"{self.method}: {self.verdict}", columns, rows, dict.fromkeys(columns, ".2g"))

    def __repr__(self) -> str:
        return str(self.table())


publish("cmeta", Audit)
