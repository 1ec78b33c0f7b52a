"""The public kernels for moves and the fuzzy weight, and every kernel's guards."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

import cmeta
from cmeta.kernels import RLSE, Random, chebyshev_features, fuzzy_inertia, levy, lse, sca_step
from cmeta_ext.kernels.dispatch import available_levels

X = np.random.default_rng(0).uniform(-1, 1, (7, 5))


@pytest.mark.parametrize(
    ("beta", "sigma"), [(1.5, 0.696574502557697), (1.0, 1.0), (0.5, 1.479337559594319)]
)
def test_levy_against_mantegna_in_numpy(beta, sigma, level):
    a, b = np.random.default_rng(0).standard_normal((2, 200_000))
    steps = levy((1000, 200), Random(0), beta)
    assert stats.ks_2samp(steps.ravel(), sigma * a / np.abs(b) ** (1 / beta)).pvalue > 1e-3
    assert len(np.unique(steps)) == steps.size


@given(st.integers(0, 12), st.integers(1, 20))
def test_sca_step_stays_within_reach_and_inside_its_output(level, rows, dim):
    rng = np.random.default_rng(dim)
    x, best = rng.normal(size=(rows, dim)), 10.0 ** np.arange(dim)
    guarded = np.full(rows * dim + 16, 7.0)
    out = guarded[8 : 8 + rows * dim].reshape(rows, dim)
    assert sca_step(x, best, 0.5, Random(1), out=out) is out
    assert (np.abs(out - x) <= 0.5 * np.maximum(np.abs(x), np.abs(2 * best - x))).all()
    assert (out != x).all()
    assert guarded[:8].tolist() == guarded[-8:].tolist() == [7] * 8


def test_sca_step_is_the_same_at_every_width(level, use_level):
    random = Random(1)
    here = [sca_step(X[:rows], X[0], 2.0, random) for rows in range(8)]
    use_level(available_levels()[-1])
    random = Random(1)
    for rows in range(8):
        np.testing.assert_allclose(sca_step(X[:rows], X[0], 2.0, random), here[rows], atol=1e-14)


def test_sca_step_is_the_methods_own_kernel():
    optimizer = cmeta.Optimizer(
        [(-9, 9)] * 5, "sca", x0=X, max_evals=14, seed=3, options={"population": 7}
    )
    optimizer.tell(np.arange(len(optimizer.ask())))
    random = Random(3)
    random.uniform(X.shape)  # the first population
    np.testing.assert_array_equal(sca_step(X, X[0], 1.0, random), optimizer.ask())


def test_outputs_may_overlap_inputs():
    expected = sca_step(X[:6], X[2], 1.0, Random(0))
    for target in (slice(0, 6), slice(1, 7)):
        x = X.copy()
        sca_step(x[:6], x[2], 1.0, Random(0), out=x[target])
        np.testing.assert_array_equal(x[target], expected)
    x = X.copy().ravel()
    np.testing.assert_array_equal(
        chebyshev_features(x[:7], 5, out=x), chebyshev_features(X.flat[:7], 5)
    )


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda x: x.astype(">f8"),
        lambda x: np.repeat(x, 2, axis=-1)[..., ::2],
        lambda x: np.frombuffer(b"0" + x.tobytes(), offset=1).reshape(x.shape),
    ],
)
def test_any_layout_is_read_correctly(form):
    def results(x, best, values):
        estimator = RLSE(5)
        estimator.update(x, values)
        moved = sca_step(x, best, 1, Random(0))
        return moved, chebyshev_features(x, 2), lse(x, values, prior=best), estimator.weights

    inputs = X, X[0], X[:, 0].copy()
    np.testing.assert_equal(results(*map(form, inputs)), results(*inputs))


@pytest.mark.parametrize(
    "kernel",
    [
        lambda out: Random(0).uniform(6, out=out),
        lambda out: Random(0).normal(6, out=out),
        lambda out: levy(6, Random(0), out=out),
        lambda out: sca_step(np.ones(6), np.ones(6), 1, Random(0), out=out),
        lambda out: chebyshev_features([0.1, 0.2], 3, out=out),
        lambda out: lse(np.eye(6), np.ones(6), out=out),
    ],
)
def test_outputs(kernel):
    out = np.empty(6)
    assert kernel(out) is out
    np.testing.assert_array_equal(out, kernel(None))
    read_only = np.frombuffer(bytes(48))
    for bad in (
        np.empty(5),
        np.empty(6, "f4"),
        np.empty(6, ">f8"),
        np.empty(12)[::2],
        read_only,
        [0] * 6,
    ):
        with pytest.raises((ValueError, TypeError), match="out "):
            kernel(bad)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sca_step(X, X[0, :4], 1, Random(0)), r"best must have shape \(5,\)"),
        (lambda: sca_step(X[None], X[0], 1, Random(0)), "positions must have shape"),
        (lambda: sca_step(X, X[0], np.nan, Random(0)), "r1 must be"),
        (lambda: sca_step(X, X[0], 1, None), "cmeta.kernels.Random"),
        (lambda: sca_step(X + 1j, X[0], 1, Random(0)), "real numbers"),
        (lambda: levy(3, np.random.default_rng(0)), "cmeta.kernels.Random"),
        (lambda: levy(-1, Random(0)), "shape"),
        (lambda: levy((10**8, 10**8), Random(0)), "GiB"),
        (lambda: levy(3, Random(0), 2.0), "below 2"),
        (lambda: Random(-1), "negative"),
        (lambda: chebyshev_features(X, 0), "order must be"),
        (lambda: chebyshev_features(X, 10**15), "GiB"),
        (lambda: chebyshev_features(0.5, 2), "x must have shape"),
        (lambda: lse(X, X[0]), r"values must have shape \(7,\)"),
        (lambda: lse(X[0], X[0]), "features must have shape"),
        (lambda: lse(X, X[:, 0], ridge=-1), "ridge must be"),
        (lambda: lse(X, X[:, 0], prior=[0]), "prior must have shape"),
        (lambda: lse(X, np.full(7, np.nan)), "values must be finite"),
        (lambda: lse(X * 1e200, X[:, 0]), "overflows"),
        (lambda: RLSE(0), "n_features must be"),
        (lambda: RLSE(10**8), "GiB"),
        (lambda: RLSE(3, p0=0), "p0 must be"),
        (lambda: RLSE(3, forgetting=0), "forgetting must be"),
        (lambda: RLSE(3).update(X, X[:, 0]), "features must have shape"),
        (lambda: RLSE(5).update(X, 1.0), "values must be 7 numbers"),
        (lambda: RLSE(1).update([np.inf], 1), "features must be finite"),
        (lambda: fuzzy_inertia(1.5, 0.0), "progress must be from 0 to 1"),
        (lambda: fuzzy_inertia(0.5, np.nan), "stall must be from 0 to 1"),
        (lambda: fuzzy_inertia([0, 1], [0, 0.5, 1]), "must broadcast"),
        (lambda: fuzzy_inertia(0, 0, w_min=1), "above w_max"),
        (lambda: fuzzy_inertia(0, 0, rules=np.full((3, 3), 5)), "from 0 to 4"),
    ],
)
def test_mistakes_are_explained(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize(
    ("progress", "stall", "weight"),
    [(0, 0, 0), (0.25, 3, 0.05570175), (0.8, 1, 0.09277271), (0.5, 9, 0.15), (1, 9, 0.2)],
)
def test_fuzzy_check_values(progress, stall, weight):
    assert fuzzy_inertia(progress, stall / 9) == pytest.approx(weight, abs=5e-9)


@given(st.floats(0, 1), st.floats(0, 1), arrays(int, (3, 3), elements=st.integers(0, 4)))
def test_fuzzy_against_a_brute_force_centroid(progress, stall, rules):
    grid = np.linspace(0.1 - 0.2, 0.9 + 0.2, 24_001)
    shape = np.zeros_like(grid)
    for (i, j), output in np.ndenumerate(rules):
        strength = min(1 - abs(2 * progress - i), 1 - abs(2 * stall - j))
        shape = np.maximum(shape, np.minimum(strength, 1 - abs(grid - 0.1 - 0.2 * output) / 0.2))
    weight = fuzzy_inertia(progress, stall, 0.1, 0.9, rules)
    assert weight == pytest.approx(grid @ shape / shape.sum(), abs=1e-6)
    assert fuzzy_inertia([[progress]] * 2, [stall], 0.1, 0.9, rules).tolist() == [[weight]] * 2
