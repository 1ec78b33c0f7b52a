"""The ask/tell interface."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from cmeta._inputs.arguments import HistoryLevel, SearchArguments, Sense, box_for
from cmeta._methods.base import Method
from cmeta._methods.catalogue import own_class
from cmeta._run.result import Result
from cmeta._run.solver import Solver
from cmeta_ext.checks import Floats, Seed, as_count, as_floats, shown
from cmeta_ext.engine.constrained import violations_of
from cmeta_ext.engine.objective import as_values
from cmeta_ext.engine.outputs import Kind


class Optimizer:
    """A run in which you evaluate the points. It gives the same bits as `minimize`, and pickles.

    The arguments are those of `minimize`, and two more: `sense` is "min" or "max", and
    `equalities` lists the columns of ``constraint_values`` that must be 0.

    >>> import cmeta
    >>> optimizer = cmeta.Optimizer([(-5, 5)] * 3, max_evals=500, seed=0)
    >>> while not optimizer.done:
    ...     points = optimizer.ask()
    ...     optimizer.tell((points**2).sum(axis=1))
    >>> optimizer.result().nfev
    500
    """

    def __init__(
        self,
        bounds: Any,
        method: str | type[Method] = "auto",
        *,
        x0: ArrayLike | None = None,
        max_evals: float | None = None,
        max_iter: float | None = None,
        max_time: float | None = None,
        target: float | None = None,
        integrality: ArrayLike | None = None,
        steps: ArrayLike | None = None,
        seed: Seed = None,
        history: HistoryLevel = "curve",
        options: Mapping[str, Any] | None = None,
        sense: Sense = "min",
        equalities: Iterable[int] = (),
    ) -> None:
        if not isinstance(equalities, Iterable):
            raise TypeError(f"equalities must be a list of column numbers, not {shown(equalities)}")
        self._equalities = sorted({as_count("each of equalities", j, 0) for j in equalities})
        self._constraint_count: int | None = None
        self._solver = Solver(
            SearchArguments.checked(
                box_for(bounds, x0),
                method,
                sense=sense,
                x0=x0,
                integrality=integrality,
                steps=steps,
                has_equalities=bool(self._equalities),
                max_evals=max_evals,
                max_iter=max_iter,
                max_time=max_time,
                target=target,
                seed=seed,
                history=history,
                options=options,
            )
        )

    @property
    def done(self) -> bool:
        """Whether a stopping rule has been met."""
        return self._solver.done

    def ask(self) -> Floats:
        """The next points to evaluate, shape (n, D). Until `tell`, it returns the same points."""
        if self.done:
            raise RuntimeError("the run is done, so there is nothing to ask; call result()")
        return self._solver.run.ask()

    def tell(self, values: ArrayLike, constraint_values: ArrayLike | None = None) -> None:
        """Report a value for each asked point, in order. NaN marks a failed evaluation.

        `constraint_values` has shape (n, m), and a point is feasible where its row is <= 0.
        """
        run = self._solver.run
        if run.pending == 0:
            raise RuntimeError("no points are waiting for values: call ask() before each tell()")
        checked = as_values("values", values, run.pending - run.evaluated)
        table = self._constraint_table(constraint_values, len(checked))
        tolerance = self._solver.arguments.settings["equality_tol"]
        run.tell(checked, violations_of(table, self._equalities, tolerance), self._recorded(table))
        self._constraint_count = table.shape[1]
        self._solver.record_generation()

    def _recorded(self, table: Floats) -> Any:
        if self._solver.run.search.outputs is None or not table.size:
            return None
        kinds = np.full(table.shape[1], Kind.INEQUALITY)
        kinds[self._equalities] = Kind.EQUALITY
        return table, np.full(len(table), table.shape[1]), kinds

    def _constraint_table(self, given: ArrayLike | None, rows: int) -> Floats:
        table = np.empty((rows, 0)) if given is None else as_floats("constraint_values", given)
        if not 1 <= table.ndim <= 2 or len(table) != rows:
            raise ValueError(
                f"constraint_values must have shape ({rows}, m), a row for each point, "
                f"not {table.shape}"
            )
        table = table.reshape(rows, table.size // rows)
        count = table.shape[1]
        if self._constraint_count not in (None, count):
            raise ValueError(
                f"constraint_values has {count} columns, but had {self._constraint_count} before"
            )
        if self._equalities and self._equalities[-1] >= count:
            raise ValueError(
                f"equalities names column {self._equalities[-1]}, "
                f"but constraint_values has {count} columns"
            )
        return table

    def result(self) -> Result:
        """The result so far."""
        return self._solver.result()

    def save(self, path: str | PathLike[str]) -> None:
        """Write the whole state, replacing the file atomically. It holds no pickle."""
        from cmeta._run import state_file
        from cmeta._support import files

        state_file.write(files.as_path("path", path), self._state())

    @classmethod
    def load(cls, path: str | PathLike[str], method: type[Method] | None = None) -> Self:
        """Read what `save` wrote, or a checkpoint of `minimize`.

        A file holds no code, so a run of your own subclass of `Method` needs it as `method`.
        """
        from cmeta._run import checkpoint, state_file
        from cmeta._support import files

        if method is not None and own_class(method) is None:
            raise TypeError(f"method must be a subclass of cmeta.Method or None: {shown(method)}")
        solver, state = checkpoint.load(files.as_path("path", path), method)
        if solver.arguments.has_equalities and "constraints" not in state:
            raise ValueError(
                f"{path} is a checkpoint of minimize with equality constraints; resume it there"
            )
        optimizer = cls.__new__(cls)
        try:
            optimizer._adopt(solver, state.get("constraints", {"equalities": [], "count": None}))
        except (LookupError, TypeError, ValueError) as error:
            raise state_file.damaged(files.as_path("path", path)) from error
        return optimizer

    def __repr__(self) -> str:
        arguments, evals = self._solver.arguments, self._solver.run.search.evals
        state = "done" if self.done else "under way"
        return f"<Optimizer {arguments.method}, {arguments.dim} variables, {evals} evals, {state}>"

    def _state(self) -> dict[str, Any]:
        constraints = {"equalities": self._equalities, "count": self._constraint_count}
        return self._solver.snapshot() | {"constraints": constraints}

    def __getstate__(self) -> dict[str, Any]:
        kind = self._solver.arguments.own_class
        return self._state() | ({"own_class": kind} if kind else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._adopt(Solver.restored(state, state.get("own_class")), state["constraints"])

    def _adopt(self, solver: Solver, constraints: dict[str, Any]) -> None:
        self._solver = solver
        self._equalities = sorted(as_count("an equality", j, 0) for j in constraints["equalities"])
        count = constraints["count"]
        self._constraint_count = None if count is None else as_count("count", count, 0)
