import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.optimize

import cmeta
from cmeta.problems import get, names, suite


def sample(problem, count=11):
    return np.random.default_rng(0).uniform(*problem.bounds.T, (count, problem.dim))


def test_one_point_and_a_batch_have_the_same_bits(level):
    for problem in map(get, names()):
        points = sample(problem)
        values = [problem(x) for x in points]
        assert all(type(value) is float for value in values)
        np.testing.assert_array_equal(problem(points), values)
        np.testing.assert_array_equal(problem(np.asfortranarray(points)[::-1]), values[::-1])
        assert problem(points[:0]).shape == (0,)


def test_every_problem_pickles():
    custom = get("quartic_noise", 4, bounds=(-1, 3), shift=5, noise_seed=9)
    for problem in [*map(get, names()), custom]:
        twin = pickle.loads(pickle.dumps(problem))
        assert (twin.name, twin.optimum) == (problem.name, problem.optimum)
        np.testing.assert_array_equal(twin.bounds, problem.bounds)
        np.testing.assert_array_equal(twin(sample(problem)), problem(sample(problem)))


@pytest.mark.parametrize(
    ("name", "dims"),
    [
        ("cec2014", [30] * 30),
        ("cec2017", [30] * 29),
        ("cec2022", [20] * 12),
        ("classic", [30] * 25 + [2] * 8),
        ("fsasca", [2] * 8 + [50] * 6),
        ("asca", [30] * 31),
        ("fcbaisa", [30] * 29 + [20] * 12),
        ("fsssa", [30] * 24),
    ],
)
def test_suites(name, dims):
    assert [problem.dim for problem in suite(name)] == dims
    assert [problem.dim for problem in suite(name, dim=10)] == [min(dim, 10) for dim in dims]


@pytest.mark.parametrize(
    ("name", "function", "high"),
    [
        ("fsasca_f6", "levy_13", 50),
        ("fsasca_f11", "rosenbrock", 10),
        ("asca_f6", "step_smooth", 100),
        ("asca_f14", "cec2014_f23", 100),
        ("asca_f31", "cec2017_f30", 100),
        ("fsssa_f5", "rastrigin", 5.12),
        ("fsssa_f18", "griewank", 600),
        ("FSSSA_F24", "brown", 4),
    ],
)
def test_the_papers_numbers(name, function, high):
    problem = get(name)
    assert problem.name == name.lower()
    assert (problem.bounds[:, 1] == high).all()
    points = sample(problem)
    np.testing.assert_array_equal(problem(points), get(function, problem.dim)(points))


@pytest.mark.parametrize("number", range(24, 32))
def test_the_functions_that_asca_ran(number):
    """Its Table 4 has the optimum plus 200 for ASCA, which is drawn to the origin."""
    problem = pickle.loads(pickle.dumps(get(f"asca_as_run_f{number}")))
    assert problem(problem.x_opt) == problem.optimum == 100 * (number - 1)
    assert problem(np.zeros(30)) == pytest.approx(problem.optimum + 200)
    np.testing.assert_array_equal(problem.x_opt, get(f"cec2014_f{number - 1}").x_opt)
    with pytest.raises(ValueError, match="defined for dim 30"):
        get(problem.name, 10)


def test_custom_bounds():
    assert get("sphere", 2, bounds=(-1, 3)).bounds.tolist() == [[-1, 3], [-1, 3]]
    assert get("sphere", bounds=[(-1, 3), (0, 2)]).bounds.tolist() == [[-1, 3], [0, 2]]
    assert get("sphere", 3, bounds=scipy.optimize.Bounds(-1, 3)).dim == 3
    assert get("sphere", bounds=(1, 2)).optimum is None
    assert get("schwefel_2_26", bounds=(-900, 900)).x_opt is None


def test_a_problem_cannot_be_changed_through_its_arrays():
    shift = np.ones(3)
    problem = get("sphere", 3, shift=shift)
    for array in (shift, problem.bounds, problem.x_opt):
        array[:] = 7
    assert problem([1, 1, 1]) == 0
    assert problem.x_opt.tolist() == [1, 1, 1]
    assert problem.bounds.min() == -100


def test_threads_share_a_problem():
    problem = get("cec2014_f27")
    batches = np.split(sample(problem, 8000), 16)
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(problem, batches)), list(map(problem, batches)))


def test_another_library_takes_a_problem():
    problem = get("booth")
    found = scipy.optimize.minimize(problem, [0, 0], bounds=problem.bounds)
    np.testing.assert_allclose(found.x, problem.x_opt, atol=1e-5)
    assert problem.constraints(found.x).shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: get("rastrign"), "did you mean 'rastrigin'"),
        (lambda: get(5), "must be a string"),
        (lambda: get("booth", 3), "dim 2 only"),
        (lambda: get("rosenbrock", 1), "at least 2"),
        (lambda: get("sphere", 0), "dim must be a whole number"),
        (lambda: get("sphere", 10**13), "GiB"),
        (lambda: get("sphere", 3, bounds=[(0, 1)] * 4), "4 variables, but dim is 3"),
        (lambda: get("sphere", bounds=(2, 1)), "low <= high"),
        (lambda: get("sphere", bounds=5), "bounds must be"),
        (lambda: get("sphere", 2, shift=[0, 101]), r"shift\[1\] is 101"),
        (lambda: get("sphere", 2, shift=[0]), "2 numbers"),
        (lambda: get("sphere", 2, shift=0.5), "an int that seeds"),
        (lambda: get("sphere", 2, shift=True), "shift must be"),
        (lambda: get("sphere", noise_seed=1), "has no noise"),
        (lambda: get("cec2017_f5", shift=1), "only classic functions take shift"),
        (lambda: suite("cec2099"), "the suites are cec2014"),
        (lambda: suite("cec2017", 20), "defined for dim"),
        (lambda: get("sphere", 3)([1, 2]), r"shape \(3,\)"),
        (lambda: get("sphere", 3)(np.zeros((3, 5))), "one point per row"),
        (lambda: get("sphere", 1)(1.0), "shape"),
        (lambda: get("sphere", 2)(["1", "2"]), "real numbers"),
        (lambda: get("sphere", 2)([1j, 2]), "real numbers"),
        (lambda: cmeta.maximize(get("sphere")), "call cmeta.minimize"),
        (lambda: cmeta.minimize(get("sphere"), [(0, 1)]), "1 variables, but sphere has 30"),
        (lambda: cmeta.minimize(get("sphere"), args=(1,)), "takes no args"),
    ],
)
def test_mistakes_are_explained(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
