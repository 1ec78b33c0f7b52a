"""An Optuna sampler."""

import math
import threading
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from optuna import Study
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler, RandomSampler
from optuna.search_space import IntersectionSearchSpace
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from cmeta._methods.base import Method
from cmeta._methods.catalogue import settings_for
from cmeta._run.ask_tell import Optimizer
from cmeta._support.pickling import publish, publish_under
from cmeta.interop._optuna_space import axis_of, coordinate_of, parameter_at
from cmeta_ext.checks import Seed, as_count, as_seed

Space = dict[str, BaseDistribution]

_TRIALS_PER_PARAMETER = 100


class _Round:
    """One run of an Optimizer, whose batches are handed out a trial at a time."""

    def __init__(self, space: Space, optimizer: Optimizer) -> None:
        self.space, self.optimizer = space, optimizer
        self._open_batch()

    def _open_batch(self) -> None:
        self._points = self.optimizer.ask()
        self._values: dict[int, float] = {}  # by row
        self._rows: dict[int, int] = {}  # of each trial that is under way

    def hand_out(self, trial: int) -> dict[str, Any] | None:
        """None while every point of the batch is taken."""
        taken = self._values.keys() | self._rows.values()
        row = next((row for row in range(len(self._points)) if row not in taken), None)
        if row is None:
            return None
        self._rows[trial] = row
        return self._parameters(row)

    def _parameters(self, row: int) -> dict[str, Any]:
        pairs = zip(self.space.items(), self._points[row].tolist(), strict=True)
        return {name: parameter_at(distribution, x) for (name, distribution), x in pairs}

    def settle(self, trial: FrozenTrial, value: float) -> None:
        row = self._rows.pop(trial.number, None)
        if row is None or not self._has_tried(trial, row):
            return
        self._values[row] = value
        if len(self._values) == len(self._points):
            self.optimizer.tell([value for _, value in sorted(self._values.items())])
            if not self.optimizer.done:
                self._open_batch()

    def _has_tried(self, trial: FrozenTrial, row: int) -> bool:
        """Optuna prefers what `enqueue_trial` has fixed. The point then waits for another trial."""
        return all(
            trial.params[name] == ours or ours != ours  # a choice may be NaN
            for name, ours in self._parameters(row).items()
            if trial.distributions.get(name) == self.space[name]
        )

    def under_way(self) -> set[int]:
        return set(self._rows)


class OptunaSampler(BaseSampler):
    """Samples the parameters that all of a study's finished trials share, with a cmeta method.

    Others, and the first trial's, are drawn at random. Set `max_evals` to the number of
    trials, as methods plan by it; the default is 100 per parameter. When it is spent, or the
    shared parameters change, a new run starts from the best trial. Failed and pruned trials
    rank last.
    """

    def __init__(
        self,
        method: str | type[Method] = "auto",
        *,
        seed: Seed = None,
        max_evals: int | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self._method = method
        settings_for(self._method, options)
        self._options = dict(options or {})
        self._max_evals = None if max_evals is None else as_count("max_evals", max_evals)
        self._seeds = np.random.default_rng(as_seed(seed))
        self._random = RandomSampler(int(self._seeds.integers(2**32)))
        self._spaces: dict[str, IntersectionSearchSpace] = {}  # both by study
        self._rounds: dict[str, _Round] = {}
        self._lock = threading.Lock()

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> Space:
        if len(study.directions) > 1:
            raise ValueError("cmeta optimises one objective, and this study has several")
        with self._lock:
            finder = self._spaces.setdefault(study.study_name, IntersectionSearchSpace())
            return {name: d for name, d in finder.calculate(study).items() if not d.single()}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: Space
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        with self._lock:
            current = self._rounds.get(study.study_name)
            if current is not None and current.space == search_space:
                if (point := current.hand_out(trial.number)) is not None:
                    return point
                self._settle_lost_trials(study, current)
            if current is None or current.space != search_space or current.optimizer.done:
                current = self._rounds[study.study_name] = self._new_round(
                    study, search_space, trial
                )
            return current.hand_out(trial.number) or {}

    def _settle_lost_trials(self, study: Study, current: _Round) -> None:
        """Trials that ended without this sampler's hearing of it, as in another process."""
        waiting = current.under_way()
        for trial in study.get_trials(deepcopy=False):
            if trial.number in waiting and trial.state.is_finished():
                current.settle(trial, _value(trial.state, trial.values))

    def _new_round(self, study: Study, space: Space, trial: FrozenTrial) -> _Round:
        axes = [axis_of(distribution) for distribution in space.values()]
        budget = self._max_evals or _TRIALS_PER_PARAMETER * len(axes)
        try:
            best = study.best_trial.params
        except ValueError:  # another sampler's constraints have ruled out every trial
            best = {}
        x0 = None
        if best.keys() >= space.keys():
            x0 = [coordinate_of(distribution, best[name]) for name, distribution in space.items()]
        optimizer = Optimizer(
            [(axis.low, axis.high) for axis in axes],
            self._method,
            x0=x0,
            max_evals=budget - trial.number if trial.number < budget else budget,
            integrality=[axis.is_whole for axis in axes],
            seed=self._seeds,
            history=None,
            options=self._options,
            sense="max" if study.direction == StudyDirection.MAXIMIZE else "min",
        )
        return _Round(space, optimizer)

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        return self._random.sample_independent(study, trial, param_name, param_distribution)

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        with self._lock:
            if current := self._rounds.get(study.study_name):
                current.settle(trial, _value(state, values))

    def reseed_rng(self) -> None:
        self._random.reseed_rng()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_lock"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())


def _value(state: TrialState, values: Sequence[float] | None) -> float:
    return values[0] if state == TrialState.COMPLETE and values else math.nan


publish("cmeta.interop", OptunaSampler)
publish_under(OptunaSampler, _Round)
