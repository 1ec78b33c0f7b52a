import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.chebyshev import chebvander

from cmeta.kernels import RLSE, chebyshev_features, lse

pytestmark = pytest.mark.usefixtures("level")


def ridge_by_lstsq(features, values, ridge, prior):
    stacked = np.vstack([features, np.sqrt(ridge) * np.eye(len(prior))])
    residuals = np.concatenate([values - features @ prior, np.zeros(len(prior))])
    return prior + np.linalg.lstsq(stacked, residuals, rcond=None)[0]


def difference(ours, reference):
    return np.linalg.norm(ours - reference) / np.linalg.norm(reference)


def population(spread, seed):
    """The features and values of 30 points in 30 variables."""
    rng = np.random.default_rng(seed)
    z = (1 - spread) * rng.uniform(-0.8, 0.8, 30) + spread * rng.uniform(-1, 1, (30, 30))
    return chebyshev_features(z, 3), 1e4 * ((z - 0.3) ** 2).sum(axis=1)


@given(st.integers(0, 9), st.integers(1, 9), st.integers(1, 12))
def test_features_against_numpy(rows, dim, order):
    x = np.random.default_rng(0).uniform(-1, 1, (rows, dim))
    expected = chebvander(x, order)[:, :, 1:].reshape(rows, dim * order)
    np.testing.assert_allclose(chebyshev_features(x, order), expected, atol=1e-13)


@pytest.mark.parametrize(("ridge", "tolerance"), [(1.0, 1e-11), (1e-8, 1e-4)])
@pytest.mark.parametrize("spread", [1, 0.1, 1e-2, 1e-4, 1e-6, 1e-9, 0])
def test_from_the_whole_box_to_one_point(ridge, tolerance, spread):
    for seed in range(3):
        features, values = population(spread, seed)
        expected = ridge_by_lstsq(features, values, ridge, np.zeros(90))
        estimator = RLSE(90, p0=1 / ridge)
        estimator.update(features, values)
        assert difference(lse(features, values, ridge), expected) < tolerance
        assert difference(estimator.weights, expected) < tolerance


def test_a_tiny_ridge_gives_the_pseudoinverse():
    features, values = population(1, 0)
    assert difference(lse(features, values), np.linalg.pinv(features) @ values) < 1e-6


@given(st.integers(0, 40), st.integers(1, 40))
def test_any_shape_with_a_prior(rows, columns):
    rng = np.random.default_rng(rows)
    arguments = (
        rng.normal(size=(rows, columns)),
        rng.normal(size=rows),
        0.5,
        rng.normal(size=columns),
    )
    assert difference(lse(*arguments), ridge_by_lstsq(*arguments)) < 1e-11


@pytest.mark.parametrize("shape", [(5, 9), (9, 5)])
@pytest.mark.parametrize("entry", [0.0, 1.0, 1e9])
def test_a_singular_system_without_a_ridge(shape, entry):
    features = np.full(shape, entry)
    weights = lse(features, features.sum(axis=1), ridge=0)
    np.testing.assert_allclose(features @ weights, features.sum(axis=1), rtol=1e-6)


def test_restarted_rlse_is_the_block_update_of_fcbaisa():
    estimator, weights = RLSE(90, p0=1e8), np.zeros(90)
    for fit, spread in enumerate([1, 0.5, 0.2, 0.1, 0.05]):
        features, values = population(spread, fit)
        weights = lse(features, values, 1e-8, prior=weights)
        estimator.restart()
        for row, value in zip(features, values, strict=True):
            estimator.update(row, value)
        assert difference(estimator.weights, weights) < 1e-6


@pytest.mark.parametrize("count", [3, 200])
def test_forgetting_is_weighted_least_squares(count):
    rng = np.random.default_rng(0)
    features, values, prior = rng.normal(size=(count, 6)), rng.normal(size=count), np.arange(6.0)
    estimator = RLSE(6, p0=10, forgetting=0.9, prior=prior)
    estimator.update(features[:2], values[:2])
    estimator = pickle.loads(pickle.dumps(estimator))
    estimator.update(features[2:], values[2:])
    roots = np.sqrt(0.9 ** np.arange(count))[::-1]
    expected = ridge_by_lstsq(features * roots[:, None], values * roots, 0.9**count / 10, prior)
    assert difference(estimator.weights, expected) < 1e-10


@pytest.mark.parametrize("forgetting", [0.5, 0.95, 0.999])
def test_100000_updates_on_a_collapsing_population(forgetting):
    rng = np.random.default_rng(0)
    spreads = 0.999 ** np.arange(100_000)[:, None]
    features = chebyshev_features(0.3 + 0.5 * spreads * rng.uniform(-1, 1, (100_000, 4)), 3)
    features[:, 5] = 0
    estimator = RLSE(12, forgetting=forgetting)
    estimator.update(features, 2 + 0.01 * rng.normal(size=100_000))
    assert np.isfinite(estimator.weights).all()
    assert features[-1] @ estimator.weights == pytest.approx(2, abs=0.05)

    # It still learns.
    features, truth = rng.normal(size=(40_000, 12)), np.arange(12.0)
    estimator.update(features, features @ truth)
    np.testing.assert_allclose(estimator.weights, truth, atol=1e-6)
