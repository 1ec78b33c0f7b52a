import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import abs, cos, exp, pi, sin, sqrt
from scipy import stats

from cmeta.problems import get, suite

pytestmark = pytest.mark.usefixtures("level")


def index(x):
    return np.arange(1, len(x) + 1)


def rastrigin(x):
    return sum(x**2 - 10 * cos(2 * pi * x) + 10)


def penalty(x, a):
    return 100 * sum(np.maximum(abs(x) - a, 0) ** 4)


def penalized_1(x):
    y = 1 + (x + 1) / 4
    middle = sum((y[:-1] - 1) ** 2 * (1 + 10 * sin(pi * y[1:]) ** 2))
    return pi / len(x) * (10 * sin(pi * y[0]) ** 2 + middle + (y[-1] - 1) ** 2) + penalty(x, 10)


def levy(x):
    middle = sum((x[:-1] - 1) ** 2 * (1 + sin(3 * pi * x[1:]) ** 2))
    return sin(3 * pi * x[0]) ** 2 + middle + (x[-1] - 1) ** 2 * (1 + sin(2 * pi * x[-1]) ** 2)


def pairs(term):
    return lambda x: sum(term(x[:-1], x[1:]))


# Name: the value at (0.3, -0.7, 0.9) or its first two coordinates, and the formula in NumPy.
FUNCTIONS = {
    "sphere": (1.39, lambda x: sum(x**2)),
    "schwefel_2_22": (2.089, lambda x: sum(abs(x)) + abs(x).prod()),
    "schwefel_1_2": (0.5, lambda x: sum(x.cumsum() ** 2)),
    "schwefel_2_21": (0.9, lambda x: max(abs(x))),
    "rosenbrock": (82.6, pairs(lambda a, b: 100 * (b - a**2) ** 2 + (a - 1) ** 2)),
    "step": (2, lambda x: sum(np.floor(x + 0.5) ** 2)),
    "step_smooth": (2.64, lambda x: sum((x + 0.5) ** 2)),
    "quartic": (2.4566, lambda x: sum(index(x) * x**4)),
    "schwefel_2_26": (-0.36792053302052, lambda x: -sum(x * sin(sqrt(abs(x))))),
    "rastrigin": (29.480169943749, rastrigin),
    "rastrigin_noncontinuous": (
        34.430169943749,
        lambda x: rastrigin(np.where(abs(x) < 0.5, x, np.round(2 * x) / 2)),
    ),
    "ackley": (
        4.19809278848,
        lambda x: 20 + np.e - 20 * exp(-0.2 * sqrt(np.mean(x**2))) - exp(cos(2 * pi * x).mean()),
    ),
    "griewank": (0.27063062181163, lambda x: sum(x**2) / 4000 - cos(x / sqrt(index(x))).prod() + 1),
    "penalized_1": (8.0846723562882, penalized_1),
    "penalized_2": (0.54272668110906, lambda x: 0.1 * levy(x) + penalty(x, 5)),
    "elliptic": (810490.09, lambda x: sum(1e6 ** np.linspace(0, 1, len(x)) * x**2)),
    "sum_squares": (3.5, lambda x: sum(index(x) * x**2)),
    "sum_of_powers": (1.0891, lambda x: sum(abs(x) ** (index(x) + 1))),
    "chung_reynolds": (1.9321, lambda x: sum(x**2) ** 2),
    "schumer_steiglitz": (0.9043, lambda x: sum(x**4)),
    "csendes": (1.6593112484305, lambda x: sum(x**6 * (2 + sin(1 / x)))),
    "pathological": (
        0.49332196324756,
        pairs(
            lambda a, b: 0.5 + (sin(np.hypot(10 * a, b)) ** 2 - 0.5) / (1 + 0.001 * (a - b) ** 4)
        ),
    ),
    "xin_she_yang_2": (0.52574565670908, lambda x: sum(abs(x)) * exp(-sum(sin(x**2)))),
    "brown": (1.4926764094486, pairs(lambda a, b: (a * a) ** (b * b + 1) + (b * b) ** (a * a + 1))),
    "bohachevsky_1": (
        2.3789237526385,
        pairs(lambda a, b: a**2 + 2 * b**2 - 0.3 * cos(3 * pi * a) - 0.4 * cos(4 * pi * b) + 0.7),
    ),
    "bohachevsky_2": (
        1.1391737347119,
        pairs(lambda a, b: a**2 + 2 * b**2 - 0.3 * cos(3 * pi * a) * cos(4 * pi * b) + 0.3),
    ),
    "bohachevsky_3": (
        1.0846830451115,
        pairs(lambda a, b: a**2 + 2 * b**2 - 0.3 * cos(3 * pi * a + 4 * pi * b) + 0.3),
    ),
    "booth": (91.62, pairs(lambda a, b: (a + 2 * b - 7) ** 2 + (2 * a + b - 5) ** 2)),
    "cube": (53.3429, pairs(lambda a, b: 100 * (b - a**3) ** 2 + (1 - a) ** 2)),
    "levy_13": (6.1363118960625, levy),
    "matyas": (0.2516, pairs(lambda a, b: 0.26 * (a**2 + b**2) - 0.48 * a * b)),
    "three_hump_camel": (
        0.4516165,
        pairs(lambda a, b: 2 * a**2 - 1.05 * a**4 + a**6 / 6 + a * b + b**2),
    ),
}


def at_dim(name, dim):
    return get(name, 2 if get(name).dim == 2 else dim)


def test_the_table_covers_the_suite():
    assert {p.name for p in suite("classic")} == {*FUNCTIONS, "quartic_noise"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_check_values(name):
    problem = at_dim(name, 3)
    assert problem([0.3, -0.7, 0.9][: problem.dim]) == pytest.approx(FUNCTIONS[name][0], rel=1e-12)


@pytest.mark.parametrize("name", FUNCTIONS)
@given(dim=st.integers(2, 41), seed=st.integers(0, 1000))
def test_against_numpy(name, dim, seed):
    problem = at_dim(name, dim)
    points = np.random.default_rng(seed).uniform(*problem.bounds.T, (9, problem.dim))
    expected = [FUNCTIONS[name][1](x) for x in points]
    np.testing.assert_allclose(problem(points), expected, rtol=1e-11)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_shift_moves_the_optimum(name):
    usual, shifted = get(name), get(name, shift=7)
    low, high = usual.bounds.T
    assert (abs(shifted.x_opt - (low + high) / 2) <= 0.4 * (high - low)).all()
    assert len(set(shifted.x_opt)) == usual.dim
    for problem in (usual, shifted):
        assert problem(problem.x_opt) == pytest.approx(problem.optimum, rel=1e-14, abs=1e-30)
    assert shifted(shifted.x_opt + 0.25) == pytest.approx(usual(usual.x_opt + 0.25), rel=1e-9)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_nan_gives_nan(name):
    problem = at_dim(name, 5)
    points = np.where(np.eye(problem.dim), np.nan, 0.3)
    assert np.isnan(problem(points)).all()


def test_penalties():
    assert get("penalized_1", 3)([12, -11, 0.9]) == pytest.approx(1898.735460716, rel=1e-12)
    assert get("penalized_2", 3)([12, -11, 0.9]) == pytest.approx(369735.92626785, rel=1e-12)


def test_a_seed_keeps_its_shift():
    """A store names a shifted problem by its seed. These are NumPy's first draws from seed 42."""
    draws = np.array([0.7739560485559633, 0.4388784397520523, 0.8585979199113825])
    assert get("sphere", 3, shift=42).x_opt == pytest.approx(160 * draws - 80, rel=1e-14)


def test_shifted_schwefel_has_nothing_below_its_optimum():
    problem = get("schwefel_2_26", 1, shift=[-400])
    assert problem(np.linspace(-500, 500, 100_001)[:, None]).min() >= problem.optimum - 1e-9


def test_csendes_where_the_reciprocal_overflows():
    assert get("csendes", 3)([0.0, 5e-324, -1e-310]) == 0
    assert get("csendes", 1)([1e-40]) == pytest.approx(1e-240 * (2 + sin(1e40)), rel=1e-14, abs=0)


def test_sum_of_powers_stays_finite_at_300_variables():
    assert get("sum_of_powers", 300)(np.full(300, 10.0)) == pytest.approx(1e301 / 0.9, rel=1e-13)


def test_the_product_of_schwefel_2_22_overflows_only_if_it_must():
    problem = get("schwefel_2_22", 800)
    large, small = [10.0] * 400, [0.1] * 400
    assert problem(large + small) == pytest.approx(4041, rel=1e-12)
    assert problem(small + large) == pytest.approx(4041, rel=1e-12)
    assert problem(large + large[1:] + [0.0]) == 7990
    assert problem(large + large) == np.inf


def test_noise_is_a_uniform_function_of_the_point_and_its_seed():
    points = np.random.default_rng(0).normal(size=(5000, 3)) * 1e-9
    noise = get("quartic_noise", 3)(points)
    assert stats.kstest(noise, "uniform").pvalue > 1e-3
    np.testing.assert_array_equal(get("quartic_noise", 3, noise_seed=0)(points), noise)
    for other in (
        get("quartic_noise", 3, noise_seed=1)(points),
        get("quartic_noise", 3)(np.nextafter(points, 1)),
        get("quartic_noise", 3)(points[:, ::-1]),
    ):
        assert abs(np.corrcoef(noise, other)[0, 1]) < 0.05
    assert 0 <= get("quartic_noise", 3)([0.3, -0.7, 0.9]) - 2.4566 < 1


@pytest.mark.parametrize(
    ("name", "floor"),
    [("levy_13", 1.3498e-31), ("penalized_1", 1.57e-32), ("penalized_2", 1.35e-32)],
)
def test_published_floors(name, floor):
    assert get(name)(get(name).x_opt) == pytest.approx(floor, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    "name", ["rastrigin", "griewank", "bohachevsky_1", "bohachevsky_2", "bohachevsky_3"]
)
def test_exact_zeros_near_the_origin(name):
    assert get(name)(np.full(get(name).dim, 1e-10)) == 0


def test_small_cases():
    assert get("ackley")(np.zeros(30)) == 0
    assert get("rastrigin_noncontinuous", 2)([1.25, -1.25]) == get("rastrigin", 2)([1.5, 1.5])
    assert get("step", 2)([-0.5, np.nextafter(0.5, 0)]) == 0
    assert get("sphere", 1)([3e-162]) == 3e-162**2 > 0
    assert get("xin_she_yang_2")(np.full(30, sqrt(pi / 2))) == pytest.approx(3.5e-12, rel=0.01)
