import numpy as np
import pytest
from helpers import Spy, median_error, off_diagonal_sphere
from scipy import stats

import cmeta

SCHWEFEL = cmeta.problems.get("schwefel_2_22", 10)


# The ranges come from two independent implementations, and exclude the wrong interpretations.
@pytest.mark.parametrize(
    ("method", "problem", "low", "high"),
    [
        ("sca", SCHWEFEL, 1e-21, 1e-18),
        ("adsca", SCHWEFEL, 2e-16, 5e-14),
        ("clssca", SCHWEFEL, 5e-12, 5e-10),
        ("asca", SCHWEFEL, 2e-9, 8e-8),
        ("asca", cmeta.problems.get("rosenbrock", 30), 4e-5, 2e-3),
        ("asca", off_diagonal_sphere(10), 700, 1600),
    ],
)
def test_acceptance(method, problem, low, high):
    assert low <= median_error(method, problem, 30_000, 51) <= high


def test_the_options_help_off_the_diagonal():
    assert median_error("asca", off_diagonal_sphere(10), 30_000, 25, preset="general") < 10
    assert 60 < median_error("asca", off_diagonal_sphere(10), 30_000, 25, chaos="coordinate") < 500


@pytest.mark.parametrize(("method", "r1"), [("sca", 1.5), ("adsca", 3 * (1 - 2**-0.75))])
def test_a_step_has_the_law_of_equation_1(method, r1, level):
    count, best, x = 5000, np.array([2.0, -1.0, 0.0]), np.array([1.0, 3.0, -2.0])
    optimizer = cmeta.Optimizer(
        [(-100, 100)] * 3,
        method,
        x0=[best, *[x] * (count - 1)],
        max_evals=4 * count,
        seed=0,
        options={"population": count},
    )
    optimizer.tell(np.arange(len(optimizer.ask())))
    moved = optimizer.ask()[1:]
    r2, r3, r4 = np.random.default_rng(0).random((3, count, 3))
    wave = np.where(r4 < 0.5, np.sin(2 * np.pi * r2), np.cos(2 * np.pi * r2))
    expected = x + r1 * wave * np.abs(2 * r3 * best - x)
    assert stats.ks_2samp(moved, expected).pvalue.min() > 1e-3
    assert np.abs(np.corrcoef(moved.T) - np.eye(3)).max() < 0.06


def test_chaotic_trials_follow_the_logistic_map_along_the_diagonal():
    low, high = np.array([(-1.0, 3.0), (10.0, 30.0)]).T
    spy = Spy()
    options = {"population": 10, "chaos_steps": 7}
    result = cmeta.minimize(spy, np.c_[low, high], "asca", max_evals=44, seed=0, options=options)
    best, reach = spy.seen[np.argmin(spy.values[:20])], (44 - 20 + 1) / 44
    y = ((spy.points[20:27] - (1 - reach) * best) / reach - low) / (high - low)
    np.testing.assert_allclose(y[:, 0], y[:, 1], atol=1e-12)
    np.testing.assert_allclose(y[1:], 4 * y[:-1] * (1 - y[:-1]), atol=1e-12)
    assert result.nit == 2


def test_the_options_of_the_print_stay_out_of_clsca():
    options = {"population", "a", "greedy", "chaos_steps", "chaos"}
    assert set(cmeta.methods()["clsca"].options) == options
