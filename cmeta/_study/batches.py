"""Hands trials to an executor in batches, and collects their records."""

import pickle
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass, field
from typing import Any

from cmeta._results.record import RunRecord
from cmeta._study.trial import Trial
from cmeta._support.errors import describe

Outcome = tuple[list[RunRecord], float]  # the records of the first trials, and their seconds

_SECONDS_PER_BATCH = 0.2  # long against the cost of sending one
_LARGEST_BATCH = 500


def perform(trials: Sequence[Trial], stop: threading.Event | None = None) -> Outcome:
    """Stops early if the trials prove slow, so that other workers can take the rest."""

    def after_step() -> None:
        if stop is not None and stop.is_set():
            raise KeyboardInterrupt

    records, start = [], time.perf_counter()
    for trial in trials:
        records.append(trial.perform(after_step))
        if time.perf_counter() - start > 2 * _SECONDS_PER_BATCH:
            break
    return records, time.perf_counter() - start


def pickled(value: Any) -> bytes:
    """Lambdas and closures too, whichever pickle the executor uses."""
    import loky

    return pickle.dumps(loky.wrap_non_picklable_objects(value, keep_wrapper=False))


def perform_pickled(trials: bytes) -> Outcome:
    return perform(pickle.loads(trials))


@dataclass
class Backend:
    """Where trials run."""

    executor: Executor
    size: Callable[[], int]
    """How many run at once, which may change on a cluster."""
    shares_memory: bool
    check: Callable[[], None] = lambda: None
    """Raises if the backend itself is lost, which is no failure of a run."""
    attempts: int = 1
    """How often a trial is sent before an error of the executor counts as its failure."""
    _stop: threading.Event = field(default_factory=threading.Event)

    def _submit(self, batch: list[Trial]) -> Future[Outcome]:
        if self.shares_memory:
            return self.executor.submit(perform, batch, self._stop)
        try:
            return self.executor.submit(perform_pickled, pickled(batch))
        except Exception:
            self.check()
            raise

    def records(self, trials: Sequence[Trial]) -> Iterator[list[RunRecord]]:
        """Yields what has finished, and an empty list now and then while nothing does."""
        waiting, suspects = deque(trials), deque[Trial]()
        running: dict[Future[Outcome], list[Trial]] = {}
        batch_size, mishaps = 1, Counter[object]()
        try:
            while waiting or suspects or running:
                places = 2 * self.size()
                while (waiting or suspects) and len(running) < places:
                    count = max(1, min(batch_size, len(waiting) // places))
                    source, count = (suspects, 1) if suspects else (waiting, count)
                    batch = [source.popleft() for _ in range(count)]
                    running[self._submit(batch)] = batch
                done, _ = wait(running, _SECONDS_PER_BATCH, FIRST_COMPLETED)
                for future in sorted(done, key=_has_failed):  # so that good ones are saved first
                    batch = running.pop(future)
                    if not _has_failed(future):
                        records, seconds = future.result()
                        waiting.extendleft(reversed(batch[len(records) :]))
                        fitting = int(_SECONDS_PER_BATCH * len(records) / (seconds + 1e-6))
                        batch_size = max(1, min(fitting, 2 * batch_size, _LARGEST_BATCH))
                        yield records
                        continue
                    failure = self._failure(future)
                    mishaps[batch[0].key] += len(batch) == 1
                    if len(batch) == 1 and mishaps[batch[0].key] >= self.attempts:
                        yield [batch[0].failed(failure)]
                    else:  # alone, the one at fault will show
                        suspects += batch
                if not done:
                    self.check()
                    yield []
        finally:
            self._stop.set()
            for future in running:
                future.cancel()

    def _failure(self, future: Future[Outcome]) -> str:
        self.check()
        error = None if future.cancelled() else future.exception()
        if error is None or isinstance(error, BrokenExecutor):
            raise BrokenExecutor(
                "the executor broke or was shut down. The finished runs are kept if there is a "
                "store; with workers=N, a crash fails only its own run"
            ) from error
        if isinstance(error, KeyboardInterrupt):
            raise error
        return describe(error)


def _has_failed(future: Future[Outcome]) -> bool:
    return future.cancelled() or future.exception() is not None
