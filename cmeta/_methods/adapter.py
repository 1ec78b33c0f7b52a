"""Runs a subclass of `cmeta.Method` on the engine, and saves its attributes."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from cmeta._methods.base import Method
from cmeta._methods.costs import Costs
from cmeta_ext.checks import Floats, as_count, as_flag, as_floats, shown
from cmeta_ext.engine.scripted import Scripted, regrade_all
from cmeta_ext.engine.search import Search

_PROVIDED = frozenset(Method.__annotations__)


class MethodAdapter(Scripted):
    def __init__(
        self, kind: type[Method], search: Search, settings: Mapping[str, Any], seed: int
    ) -> None:
        self._name, self._search = kind.__name__, search
        self._own = own = kind()
        own.settings = MappingProxyType(dict(settings))
        own.lower, own.upper = search.grid.search_bounds.T.copy()
        own.random = search.random
        own.rng = np.random.default_rng(np.random.SeedSequence(seed).spawn(1)[0])
        largest = as_count(f"{self._name}.largest_batch()", own.largest_batch(), maximum=2**40)
        needs_outputs = as_flag(f"{self._name}.needs_outputs", kind.needs_outputs)
        super().__init__(search, settings["population"], largest, needs_outputs)
        self._member_outputs: Floats | None = None

    def _batch_outputs(self, count: int) -> Floats | None:
        return None if self._search.outputs is None else self._search.outputs.rows(count)

    def on_start(self) -> None:
        self._member_outputs = self._batch_outputs(self.size)
        self._call("start")

    def on_propose(self) -> int:
        points = as_floats(f"what {self._name}.propose() returns", self._call("propose"))
        most, dim = self.arrays["points"].shape
        if points.ndim != 2 or points.shape[1] != dim or not 1 <= len(points) <= most:
            raise ValueError(
                f"{self._name}.propose() must return shape (n, {dim}) with n from 1 to {most}, "
                f"not {points.shape}; override largest_batch() to allow more points"
            )
        self.arrays["points"][: len(points)] = points
        return len(points)

    def on_absorb(self, count: int) -> bool:
        for value in self._attributes().values():
            if isinstance(value, Costs):  # the engine knows only of the members' costs
                regrade_all(value._rows, self._search.tolerance)
        points, table = (self.arrays[name][:count].copy() for name in ("points", "point_costs"))
        ends_generation = self._call("absorb", points, Costs(table, self._batch_outputs(count)))
        return ends_generation is None or bool(ends_generation)

    def _call(self, hook: str, *arguments: Any) -> Any:
        own, arrays = self._own, self.arrays
        outputs = self._search.outputs
        own.positions, own.best = arrays["positions"].copy(), arrays["best"].copy()
        own.costs = Costs(arrays["costs"], self._member_outputs).copy()
        best_row = None if outputs is None else outputs.best_row()
        own.best_cost = Costs(arrays["best_cost"][0].copy(), best_row)
        own.progress = self._search.progress
        result = getattr(own, hook)(*arguments)
        if not isinstance(own.costs, Costs):
            raise TypeError(f"{self._name}.costs must stay a Costs, not {shown(own.costs)}")
        self._take_back("positions", as_floats(f"{self._name}.positions", own.positions))
        self._take_back("costs", own.costs._table)
        self._member_outputs = own.costs.copy()._outputs
        return result

    def _take_back(self, name: str, array: Floats) -> None:
        if array.shape != self.arrays[name].shape:
            raise ValueError(
                f"{self._name}.{name} must keep its shape, with a row for each of the "
                f"{self.size} members"
            )
        self.arrays[name][...] = array

    def _attributes(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self._own).items() if name not in _PROVIDED}

    def snapshot(self) -> dict[str, Any]:
        own = {name: self._saved(name, value) for name, value in self._attributes().items()}
        rng = self._own.rng.bit_generator.state
        return super().snapshot() | {"own": own, "rng": rng, "outputs": self._member_outputs}

    def _saved(self, name: str, value: object) -> dict[str, Any]:
        """The value under the name of its kind."""
        if isinstance(value, Costs):
            return {"costs": value._joined()}
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            return {"array" if isinstance(value, np.ndarray) else "scalar": np.array(value)}
        if isinstance(value, int | float | str | None):
            return {"plain": value}
        raise TypeError(
            f"{self._name}.{name} cannot be saved: it is {shown(value)}, and a method's "
            "attributes may hold only arrays, Costs, numbers, strings and None"
        )

    def restore(self, state: Mapping[str, Any]) -> None:
        super().restore(state)
        self._own.rng.bit_generator.state = state["rng"]
        has_outputs = self._search.outputs is not None
        if has_outputs and state["outputs"] is not None:
            self._member_outputs = Costs(self.arrays["costs"], state["outputs"]).outputs
        for name, saved in state["own"].items():
            ((kind, value),) = saved.items()
            if kind != "plain":
                value = value[()] if kind == "scalar" else value.copy()
            setattr(self._own, name, Costs._split(value, has_outputs) if kind == "costs" else value)
