"""The `Problem` class."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cmeta_ext.checks import Floats
from cmeta_ext.problems.design import Design
from cmeta_ext.problems.function import Function


@final
class Problem:
    """A benchmark function with its box. Get one from `cmeta.problems.get` or `suite`.

    Call it on one point for a float, or on an (n, D) array for n values with the same
    bits. It never changes, so threads may share it, and its arrays are copies.
    """

    _maker: Callable[..., "Problem"]  # the function of the registry that made it

    def __init__(
        self,
        name: str,
        function: Function | Design,
        bounds: Floats,
        optimum: float | None,
        x_opt: Floats | None,
        recipe: dict[str, Any],
        steps: Sequence[float] = (),
        sense: Literal["min", "max"] = "min",
    ) -> None:
        self._name = name
        self._function = function
        self._bounds = bounds
        self._optimum = optimum
        self._x_opt = x_opt
        self._steps = np.array(steps or [0] * len(bounds), dtype=float)
        self._sense = sense
        self._recipe = recipe  # the arguments with which `_maker` makes it again

    def __init_subclass__(cls) -> None:
        raise TypeError("runs bypass a Problem's Python methods, so wrap one in a function instead")

    def __call__(self, x: ArrayLike) -> Any:
        return self._function(x)

    def constraints(self, x: ArrayLike) -> Floats:
        """The constraints' values, feasible when <= 0: shape (m,), or (n, m) for n points."""
        return self._function.constraints(x)

    @property
    def name(self) -> str:
        return self._name

    @property
    def dim(self) -> int:
        return len(self._bounds)

    @property
    def bounds(self) -> Floats:
        """A (low, high) row for each variable."""
        return self._bounds.copy()

    @property
    def sense(self) -> Literal["min", "max"]:
        return self._sense

    @property
    def optimum(self) -> float | None:
        """The best known value, or None if custom bounds make it unknown."""
        return self._optimum

    @property
    def x_opt(self) -> Floats | None:
        """A point that has the best known value, or None with `optimum`."""
        return None if self._x_opt is None else self._x_opt.copy()

    @property
    def integrality(self) -> NDArray[np.bool_]:
        """Which variables are whole numbers."""
        return np.array(self._steps == 1)

    @property
    def steps(self) -> Floats:
        """The step that each variable is a multiple of; 0 where it is continuous."""
        return self._steps.copy()

    def __repr__(self) -> str:
        shifted = ", shifted" if self._recipe.get("shift") is not None else ""
        return f"<Problem {self.name}, {self.dim} variables{shifted}>"

    def __reduce__(self) -> tuple[Callable[[], "Problem"], tuple[()]]:
        return partial(self._maker, self.name, self.dim, **self._recipe), ()
