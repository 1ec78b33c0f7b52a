"""The base class of methods that users write in Python."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cmeta._methods.costs import Costs
from cmeta_ext.checks import Floats
from cmeta_ext.kernels.random import Random


class Method:
    """Subclass this, write `propose`, and pass the class as ``method=``.

    The engine draws the first population, clips, rounds, evaluates, counts and keeps the best
    point. Attributes that you add are saved with the run, so they may hold only arrays, `Costs`,
    numbers, strings and None. Set them in `start`.

    >>> import cmeta
    >>> class Shake(cmeta.Method):
    ...     def propose(self):
    ...         return self.best + self.rng.normal(0, 1 - self.progress, self.positions.shape)
    >>> cmeta.minimize(lambda x: x @ x, [(-5, 5)] * 2, Shake, max_evals=1000, seed=0).nfev
    1000
    """

    options: ClassVar[Mapping[str, bool | int | float | str]] = {}
    """Each option's default, whose type says what it accepts. "population" is 30 if left out."""
    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    min_population: ClassVar[int] = 1
    needs_outputs: ClassVar[bool] = False
    """Whether every `Costs` carries the constraints' signed values, as its `outputs`."""

    settings: Mapping[str, Any]
    """A checked value for each option."""
    lower: Floats
    upper: Floats
    positions: Floats
    """The members, one in each row. Yours to change or replace, in the same shape."""
    costs: Costs
    """The members' costs. Likewise."""
    best: Floats
    """The best point so far."""
    best_cost: Costs
    progress: float
    """The share of the budget that is spent: a schedule's t / T."""
    rng: "np.random.Generator"
    """NumPy's generator, seeded from the run's seed."""
    random: Random
    """The run's stream, for the functions of `cmeta.kernels`."""

    def largest_batch(self) -> int:
        """The most points that `propose` returns. It may read `settings` and the bounds."""
        return int(self.settings["population"])

    def start(self) -> None:
        """Called once, when the first population has its costs."""

    def propose(self) -> ArrayLike:
        """The next points, one in each row. They may leave the box."""
        raise NotImplementedError

    def absorb(self, points: Floats, costs: Costs) -> bool | None:
        """Take the proposed points, clipped, and their costs. False keeps the generation open.

        Unless overridden, point i replaces member i if it is no worse.
        """
        if len(points) != len(self.positions):
            raise ValueError(
                f"{type(self).__name__} proposed {len(points)} points for {len(self.positions)} "
                "members, so it needs an absorb() of its own"
            )
        moves = costs <= self.costs
        self.positions[moves], self.costs[moves] = points[moves], costs[moves]
        return True
