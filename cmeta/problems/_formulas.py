"""The constants that the kernels' formulas take."""

import math
from collections.abc import Callable, Sequence

from cmeta_ext.problems.plans import Term

Constants = Callable[[int], Sequence[float]]


def _lunacek(both: int) -> Sequence[float]:
    s = 1 - 1 / (2 * math.sqrt(both // 2 + 20) - 8.2)
    return s, 2.5 + math.sqrt(5.25 / s)


# Name: the kernels' formula, and its constants for n coordinates. These use Python's
# floats, because the last bit of NumPy's power depends on the CPU's vector width.
_WITH_CONSTANTS: dict[str, tuple[str, Constants]] = {
    "elliptic": ("weighted_squares", lambda n: [10 ** (6 * i / (n - 1)) for i in range(n)]),
    "bent_cigar": ("weighted_squares", lambda n: [1.0] + [1e6] * (n - 1)),
    "discus": ("weighted_squares", lambda n: [1e6] + [1.0] * (n - 1)),
    "sum_squares": ("weighted_squares", lambda n: range(1, n + 1)),
    "quartic": ("weighted_quartics", lambda n: range(1, n + 1)),
    "quartic_noise": ("weighted_quartics", lambda n: range(1, n + 1)),
    "schumer_steiglitz": ("weighted_quartics", lambda n: [1.0] * n),
    "different_powers": ("rising_powers", lambda n: [1]),
    "sum_of_powers": ("rising_powers", lambda n: [2]),
    "griewank": ("griewank", lambda n: [1 / (math.tau * math.sqrt(i + 1)) for i in range(n)]),
    "zakharov": ("zakharov", lambda n: [(i + 1) / 2 for i in range(n)]),
    "katsuura": ("katsuura", lambda n: [10 / n**1.2]),
    "levy_2017": ("levy", lambda n: [1.0]),
    "levy_2022": ("levy", lambda n: [0.0]),
    "lunacek": ("lunacek", _lunacek),
}


def term(name: str, start: int, size: int) -> Term:
    """The basic function `name` of ``z[start:start + size]``."""
    if name not in _WITH_CONSTANTS:
        return Term(name, start, size)
    formula, constants = _WITH_CONSTANTS[name]
    return Term(formula, start, size, constants(size))
