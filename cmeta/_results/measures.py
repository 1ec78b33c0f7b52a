"""Values as tables and plots show them: as they are, or as errors."""

import numpy as np

from cmeta._results.cec import cec_function
from cmeta._results.record import RunRecord
from cmeta.problems._cec_tables import SOLVED
from cmeta_ext.checks import Floats

_DOUBT_IN_AN_OPTIMUM = 1e-10  # relative; best known values are published with few digits


def errors_of(values: Floats, like: RunRecord, tolerance: float | None = None) -> Floats:
    """How far each value falls short of the optimum of `like`'s problem; 0 if too close to tell."""
    optimum = like.optimum or 0.0
    if tolerance is None:
        tolerance = SOLVED if cec_function(like.problem) else 0.0
    with np.errstate(all="ignore"):
        errors = like._sign * (values - optimum)
    is_rounding = (errors <= 0) & (errors >= -_DOUBT_IN_AN_OPTIMUM * abs(optimum))
    return np.where(is_rounding | (np.abs(errors) < tolerance), 0.0, errors)


def measures(runs: list[RunRecord], as_errors: bool, tolerance: float | None = None) -> Floats:
    """The feasible runs' values or errors."""
    values = np.array([run.value for run in runs if run._is_valid], dtype=float)
    return errors_of(values, runs[0], tolerance) if as_errors else values
