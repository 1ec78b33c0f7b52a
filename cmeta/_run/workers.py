"""Evaluates each batch in pieces: on processes, on threads, on an executor or through a map."""

import math
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cmeta._run.task import Task, is_low_level
from cmeta_ext.checks import Floats, as_count, shown
from cmeta_ext.engine.objective import Objective
from cmeta_ext.engine.outputs import Outputs
from cmeta_ext.engine.run import Run
from cmeta_ext.engine.state import Ledger

# The arguments of `Run.tell`, and the seconds that they took.
Outcome = tuple[tuple[Floats, Floats, Any], float]

_SECONDS_PER_PIECE = 0.1  # long against the cost of sending one, short enough to share out evenly
_SECONDS_WORTH_A_THREAD = 3e-4
_MOST_WORKERS = 4096


def _timed(task: Task, objective: Objective, points: Floats) -> Outcome:
    start = time.perf_counter()
    outputs = Outputs(Ledger("the constraints"), len(points)) if task.records_outputs else None
    values, violations = objective.outcomes(points, outputs)
    return (values, violations, outputs and outputs.recorded()), time.perf_counter() - start


def _evaluate(task: Task, points: Floats) -> Outcome:
    return _timed(task, task.objective(), points)


_installed_task = b""  # in a worker process of ours
_installed: tuple[Task, Objective] | None = None


def _install(task: bytes, parent: int) -> None:
    global _installed_task
    _installed_task = task
    follow_parent(parent)


def follow_parent(parent: int) -> None:
    """Makes a worker process end with its parent, and only then."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _evaluate_installed(points: Floats) -> Outcome:
    global _installed
    if _installed is None:  # here, so that a failure reaches the caller as it is
        task = pickle.loads(_installed_task)
        _installed = task, task.objective()
    return _timed(*_installed, points)


class Pool:
    """Gives a run the outcomes of its points in order, so the workers cannot change its bits."""

    def __init__(
        self, executor: Executor, work: Callable[[Floats], Outcome], size: int | None
    ) -> None:
        self._executor, self._work, self._size = executor, work, size
        self._waiting: deque[Future[Outcome]] = deque()
        self._seconds_per_point = math.inf

    def advance(self, run: Run, pause: bool) -> None:
        """Wait for the next piece. It returns often enough to need no `pause`."""
        try:
            if not self._waiting:
                self._send(run.ask())
            outcomes, seconds = self._waiting[0].result()
        except BrokenExecutor as error:
            error.add_note("A worker died; the objective may have crashed or run out of memory.")
            raise
        self._waiting.popleft()
        self._seconds_per_point = seconds / len(outcomes[0])
        run.tell(*outcomes)

    def _send(self, points: Floats) -> None:
        count = len(points)
        seconds = count * self._seconds_per_point
        if self._size and seconds < math.inf:
            count = min(count, self._size * (int(seconds / self._size / _SECONDS_PER_PIECE) + 1))
        for piece in np.array_split(points, count):
            self._waiting.append(self._executor.submit(self._work, piece))

    def close(self) -> None:
        for future in self._waiting:
            future.cancel()


class _Threads(Pool):
    def __init__(self, task: Task, size: int) -> None:
        super().__init__(ThreadPoolExecutor(size), partial(_evaluate, task), size)
        self._objective = task.objective()

    def advance(self, run: Run, pause: bool) -> None:
        if self._waiting or self._seconds_per_point * run.method.size > _SECONDS_WORTH_A_THREAD:
            super().advance(run, pause)
        else:  # handing so little work to a thread would take longer than doing it
            evals, seconds = run.search.evals, run.seconds
            run.advance(self._objective, pause)
            self._seconds_per_point = (run.seconds - seconds) / max(run.search.evals - evals, 1)

    def close(self) -> None:
        self._executor.shutdown(wait=not self._waiting, cancel_futures=True)


class _Processes(Pool):
    def __init__(self, task: Task, size: int) -> None:
        import loky

        try:
            pickled = pickle.dumps(loky.wrap_non_picklable_objects(task, keep_wrapper=False))
        except Exception as error:
            raise TypeError(
                f"fun, args and constraints must be picklable to reach worker processes ({error}); "
                "pass a concurrent.futures.ThreadPoolExecutor as workers instead"
            ) from error
        self._processes = loky.ProcessPoolExecutor(
            size, initializer=_install, initargs=(pickled, os.getpid())
        )
        super().__init__(self._processes, _evaluate_installed, size)

    def close(self) -> None:
        self._processes.shutdown(kill_workers=bool(self._waiting))


class MapPool:
    """A map-like callable, which gets one item for each point."""

    def __init__(self, map_like: Callable[..., Any], work: Callable[[Floats], Outcome]) -> None:
        self._map, self._work = map_like, work

    def advance(self, run: Run, pause: bool) -> None:
        points = run.ask()
        told = 0
        for outcomes, _ in self._map(self._work, list(points[:, None])):
            run.tell(*outcomes)
            told += 1
        if told != len(points):
            raise ValueError(f"workers returned {told} results for {len(points)} points")

    def close(self) -> None:
        """The map is the caller's."""


def checked_workers(workers: Any) -> Any:
    """An executor, a map-like callable, or a count of at least 1."""
    is_executor_class = isinstance(workers, type) and issubclass(workers, Executor)
    if isinstance(workers, Executor) or (callable(workers) and not is_executor_class):
        return workers
    try:
        count = as_count("workers", workers, -1, _MOST_WORKERS)
        if count == 0:
            raise ValueError
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"workers must be a count from 1 to {_MOST_WORKERS}, -1 for all cores, a "
            f"concurrent.futures.Executor, or a function such as pool.map, not {shown(workers)}"
        ) from None
    if count == -1:
        import loky

        return loky.cpu_count()
    return count


def pool_for(task: Task, workers: Any, run: Run) -> Pool | MapPool | None:
    """None if the run evaluates by itself. Processes start with the first batch."""
    if isinstance(workers, int) and workers == 1:
        return None
    task = replace(task, records_outputs=run.search.outputs is not None)
    if isinstance(workers, int):
        return _Threads(task, workers) if task.is_native else _Processes(task, workers)

    work: Callable[[Floats], Outcome] = partial(_evaluate, task)
    if not is_low_level(task.fun):
        import loky

        # The caller's processes may use plain pickle, which refuses lambdas and closures.
        work = loky.wrap_non_picklable_objects(work, keep_wrapper=False)
    if isinstance(workers, Executor):
        return Pool(workers, work, getattr(workers, "_max_workers", None))
    return MapPool(workers, work)
