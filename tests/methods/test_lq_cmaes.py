"""The steps of `lq_cmaes`, against a model that NumPy fits as Hansen (2019) describes it."""

from itertools import combinations

import numpy as np
import pytest
from helpers import median_error
from scipy.stats import kendalltau

import cmeta

DIM, COUNT = 3, 12


def plain_model(points, values, origin, scales):
    """A full quadratic through the best three quarters of the points, with weights 20 to 1."""

    def features(x):
        z = (x - origin) / scales
        products = [z[:, i] * z[:, j] for i, j in combinations(range(DIM), 2)]
        return np.column_stack([np.ones(len(z)), z, z * z, *products])

    best = np.argsort(values)[: len(values) * 3 // 4]
    weights = np.linspace(20, 1, len(best))
    system = features(points[best]) * weights[:, None], values[best] * weights
    coefficients = np.linalg.lstsq(*system, rcond=None)[0]
    return lambda x: features(x) @ coefficients


def test_the_model_chooses_the_samples_and_how_many():
    def fun(x):
        return (abs(x - 1) ** 2.5).sum(axis=1) + np.sin(3 * x[:, 0] * x[:, 1])

    options = {"population": COUNT}
    optimizer = cmeta.Optimizer([(-5, 5)] * DIM, "lq_cmaes", seed=0, options=options)
    optimizer.tell(fun(optimizer.ask()))
    seen, sizes, verdicts, model = np.empty((0, DIM)), [], [], None
    while len(seen) < 150:
        batch, state = optimizer.ask(), optimizer.__getstate__()["run"]["method"]
        done = state["evaluated"]
        if model:
            waiting = state["samples"][np.pad(state["queue"], (0, 1))[done:COUNT]]
            np.testing.assert_array_equal(batch, waiting[np.argsort(model(waiting))][: len(batch)])
            assert len(batch) == min(max((done + 1) // 2, 1), COUNT - done)
        optimizer.tell(fun(batch))
        seen = np.vstack([seen, batch])
        if len(seen) >= 20:
            kept = seen[-3 * COUNT :]
            model = plain_model(kept, fun(kept), kept.mean(axis=0), kept.std(axis=0))
            agrees = kendalltau(model(kept[-15:]), fun(kept[-15:])).statistic >= 0.85
            has_ended = optimizer.__getstate__()["run"]["method"]["evaluated"] == 0
            assert has_ended == (agrees or done + len(batch) == COUNT)
            verdicts.append(agrees)
            sizes.append(len(batch))
    assert set(verdicts) == {True, False}
    assert max(sizes) > 2


def test_the_models_optimum_is_injected():
    """Without that, a quadratic would take as many generations as it does plain CMA-ES."""
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(5, 5)))[0]

    def fun(x):
        return ((x - 1) @ rotation) ** 2 @ np.geomspace(1, 1e4, 5)

    for seed in range(5):
        result = cmeta.minimize(fun, [(-5, 5)] * 5, "lq_cmaes", target=1e-10, seed=seed)
        assert result.nfev < 70


@pytest.mark.parametrize(("name", "budget"), [("rosenbrock", 700), ("schwefel_1_2", 100)])
def test_it_needs_fewer_evaluations_than_cmaes(name, budget):
    problem = cmeta.problems.get(name, 4, shift=1, bounds=(-5, 5))
    assert (
        median_error("lq_cmaes", problem, budget, 7)
        < 1e-8
        < median_error("cmaes", problem, budget, 7)
    )
