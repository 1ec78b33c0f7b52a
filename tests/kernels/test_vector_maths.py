import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmeta_ext.kernels.functions.maths import apply

pytestmark = pytest.mark.usefixtures("level")

SPECIAL = [0.0, -0.0, np.inf, -np.inf, np.nan, 5e-324, -5e-324, 1e-310, 1.7e308, -1.7e308, 1, -1]


def ulps(ours, reference):
    return np.max(np.abs(ours - reference) / np.spacing(np.abs(reference)))


def spread(low, high, count=20_001):
    return np.exp(np.random.default_rng(0).uniform(np.log(low), np.log(high), count))


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_sine_and_cosine_in_ulps(name):
    near_zeros = np.arange(1, 5000) * (np.pi / 2)
    x = np.concatenate([spread(1e-300, 1e300), spread(0.01, 1e8), near_zeros])
    x = np.concatenate([x, -x])
    assert ulps(apply(name, x), getattr(np, name)(x)) <= 3


def test_exp_in_ulps_down_to_subnormals():
    x = np.concatenate([np.linspace(-745, 709.7, 50_001), spread(1e-300, 1)])
    with np.errstate(under="ignore"):
        assert ulps(apply("exp", x), np.exp(x)) <= 2


def test_log_in_ulps():
    x = np.concatenate([spread(1e-320, 1e308), 1 + spread(1e-15, 1), 1 - spread(1e-15, 0.5)])
    assert ulps(apply("log", x), np.log(x)) <= 2


@pytest.mark.parametrize("y", [-7.3, -2 / 3, 0.05, 0.5, 1.0, 2.0, 17.1])
def test_power_in_ulps(y):
    limit = 10.0 ** min(300, 300 / abs(y))
    x = spread(1 / limit, limit)
    assert ulps(apply("power", x, y), x**y) <= 3 + abs(y)


@pytest.mark.parametrize(("name", "exact"), [("sin", mpmath.sinpi), ("cos", mpmath.cospi)])
def test_turns_against_exact_arithmetic(name, exact):
    t = np.concatenate([np.linspace(-1, 1, 401), spread(1e-20, 1e17, 600)])
    with mpmath.workdps(40):
        expected = np.array([float(exact(2 * mpmath.mpf(turns))) for turns in t])
    np.testing.assert_allclose(apply(f"{name}_turns", t), expected, rtol=4e-15, atol=0)


@pytest.mark.parametrize("name", ["sin", "cos", "exp", "log"])
def test_special_arguments(name):
    x = np.array([*SPECIAL, 710.0, -746.0])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(apply(name, x), getattr(np, name)(x), rtol=1e-15)


def test_special_arguments_of_power():
    x, y = np.meshgrid(SPECIAL, [*SPECIAL, 2.0, 0.5, 4000.0, -4000.0])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(apply("power", x, y), x**y, rtol=1e-15)


@given(st.lists(st.floats(), min_size=1, max_size=20), st.sampled_from(["sin", "exp", "log"]))
def test_a_lane_does_not_depend_on_its_neighbours(values, name):
    np.testing.assert_array_equal(apply(name, values), [apply(name, [x])[0] for x in values])
