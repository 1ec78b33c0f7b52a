"""The arguments that define a search, checked and in one plain form."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from cmeta._inputs.bounds import as_bounds, as_points_in
from cmeta._inputs.steps import as_steps
from cmeta._methods.base import Method
from cmeta._methods.catalogue import method_name, own_class, settings_for
from cmeta_ext.checks import Floats, as_choice, as_count, as_flag, as_floats, as_real, as_seed

Sense: TypeAlias = Literal["min", "max"]
HistoryLevel: TypeAlias = Literal["curve", "generations", "positions"] | None

EVALS_PER_VARIABLE = 10_000


def box_for(bounds: Any, x0: Any) -> Floats:
    """The bounds as an array. x0 gives the number of variables if they do not."""
    return as_bounds(bounds, None if x0 is None else np.atleast_1d(as_floats("x0", x0)).shape[-1])


@dataclass(frozen=True)
class SearchArguments:
    bounds: Floats
    method: str
    sense: Sense
    x0: Floats
    steps: Floats
    has_equalities: bool
    max_evals: int | None
    max_iter: int | None
    max_time: float | None
    target: float | None
    seed: int
    history: HistoryLevel
    settings: dict[str, Any]
    own_class: type[Method] | None = None  # what `method` names, if it is not built in

    @classmethod
    def checked(
        cls,
        box: Floats,
        method: Any,
        *,
        sense: Any,
        x0: Any,
        integrality: Any,
        steps: Any,
        has_equalities: bool,
        max_evals: Any,
        max_iter: Any,
        max_time: Any,
        target: Any,
        seed: Any,
        history: Any,
        options: Any,
    ) -> Self:
        """`box` comes from `box_for`; the rest is as the user gave it."""
        starts = np.empty((0, len(box))) if x0 is None else as_points_in("x0", x0, box)
        name = method_name(method)

        if max_evals is not None:
            max_evals = as_count("max_evals", max_evals)
        if max_iter is not None:
            max_iter = as_count("max_iter", max_iter)
        if max_time is not None:
            max_time = as_real("max_time (seconds)", max_time, 0.0, exclusive=True)
        if max_evals is max_iter is max_time is None:
            max_evals = EVALS_PER_VARIABLE * len(box)
        if len(starts) > (max_evals or math.inf):
            raise ValueError(
                f"x0 has {len(starts)} points, but max_evals={max_evals} cannot evaluate them all"
            )
        return cls(
            bounds=box,
            method=name,
            sense=as_choice("sense", sense, ("min", "max")),
            x0=starts,
            steps=as_steps(integrality, steps, len(box)),
            has_equalities=has_equalities,
            max_evals=max_evals,
            max_iter=max_iter,
            max_time=max_time,
            target=None if target is None else as_real("target", target),
            history=as_choice("history", history, ("curve", "generations", "positions", None)),
            settings=settings_for(method, options),
            own_class=own_class(method),
            seed=as_seed(seed),  # last, so that a refused call takes nothing from a Generator
        )

    @classmethod
    def restored(cls, plain: dict[str, Any], own_class: type[Method] | None) -> Self:
        """From `as_plain`. Compiled code relies on them, so they are checked as a user's are."""
        given = dict(plain)
        box, name, settings = (given.pop(key) for key in ("bounds", "method", "settings"))
        given["has_equalities"] = as_flag("has_equalities", given["has_equalities"])
        if own_class is None:
            return cls.checked(as_bounds(box), name, integrality=None, options=settings, **given)
        # The class may have other options by now; the run goes on with those that it had.
        shared = {key: settings[key] for key in ("population", "equality_tol")}
        arguments = cls.checked(
            as_bounds(box), own_class, integrality=None, options=shared, **given
        )
        return replace(arguments, settings=settings | shared)

    def as_plain(self) -> dict[str, Any]:
        """What identifies the search, and can be written to a file."""
        return {name: value for name, value in vars(self).items() if name != "own_class"}

    @property
    def dim(self) -> int:
        return len(self.bounds)
