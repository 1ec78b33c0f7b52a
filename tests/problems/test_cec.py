"""data/cec*.npz hold points, and the values that the organisers' C code gives for them."""

import numpy as np
import pytest
from helpers import DATA

import cmeta
from cmeta.problems._cec import organisers_data

COMBINATIONS = {"cec2014": 172, "cec2017": 157, "cec2022": 33}


def references(suite):
    with np.load(DATA / f"{suite}.npz") as data:
        for key in (key.removesuffix("_x") for key in data if key.endswith("_x")):
            function, dim = key.split("_d")
            yield f"{suite}_{function}", int(dim), data[f"{key}_x"], data[f"{key}_y"]


@pytest.mark.parametrize("suite", COMBINATIONS)
def test_values_match_the_organisers_code(suite, level):
    cases = list(references(suite))
    assert len(cases) == COMBINATIONS[suite]
    for name, dim, points, values in cases:
        problem = cmeta.problems.get(name, dim)
        np.testing.assert_allclose(problem(points), values, rtol=1e-11, err_msg=f"{name} {dim}")
        np.testing.assert_allclose(problem.x_opt, points[-1], atol=1e-10)
        assert problem(problem.x_opt) == pytest.approx(problem.optimum, abs=1e-9, rel=0)


@pytest.mark.parametrize("suite", COMBINATIONS)
def test_every_other_dimension_is_refused(suite):
    defined = {(name, dim) for name, dim, _, _ in references(suite)}
    for name in {name for name, _ in defined}:
        valid = ", ".join(map(str, sorted(dim for other, dim in defined if other == name)))
        for dim in (1, 2, 5, 10, 20, 30, 40, 50, 100):
            if (name, dim) not in defined:
                with pytest.raises(ValueError, match=f"defined for dim {valid}, not {dim}"):
                    cmeta.problems.get(name, dim)


@pytest.mark.parametrize("distance", [1e-9, 1e-6, 1e-3, 1.0])
def test_weierstrass_near_its_optimum(distance, level):
    problem = cmeta.problems.get("cec2014_f6", 30)
    _, (matrix,) = organisers_data("cec2014", 6, 30)
    points = problem.x_opt + distance * np.random.default_rng(0).normal(size=(20, 30))
    z = 0.005 * (points - problem.x_opt) @ matrix.T
    direct = sum(2.0 ** (1 - k) * np.sin(np.pi * 3.0**k * z) ** 2 for k in range(21)).sum(axis=1)
    np.testing.assert_allclose(problem(points) - 600, direct, atol=1e-10, rtol=0)


def test_compositions_at_the_origin_and_far_outside_the_box(level):
    for problem in cmeta.problems.suite("cec2014", 10)[22:]:
        assert problem(np.zeros(10)) == pytest.approx(problem.optimum + 200, rel=1e-12)
        assert problem.optimum < problem(np.full(10, 1e5)) < np.inf


def test_the_withdrawn_function_is_in_no_listing():
    assert "cec2017_f2" not in cmeta.problems.names()
    assert cmeta.problems.get("cec2017_f2").optimum == 200
