"""Where a seed puts a shifted optimum."""

import numpy as np

from cmeta_ext.checks import Floats


def seeded_uniform(seed: int, low: float, high: float, count: int) -> Floats:
    """Stores name a shifted problem by its seed, so these draws may never change.

    NumPy promises that for its bit generators, and not for the methods of ``Generator``.
    """
    shares = (np.random.PCG64(seed).random_raw(count) >> np.uint64(11)) * 2.0**-53
    return np.asarray(low + (high - low) * shares)
