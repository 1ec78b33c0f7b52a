import json

import numpy as np
import pytest
from helpers import DATA

import cmeta

REFERENCE = json.loads((DATA / "engineering.json").read_text())


def test_the_suite():
    assert [p.name for p in cmeta.problems.suite("engineering", dim=30)] == list(REFERENCE)


@pytest.mark.parametrize("name", REFERENCE)
def test_against_the_reference(name):
    problem, known = cmeta.problems.get(name), REFERENCE[name]
    assert problem.sense == known["sense"]
    assert problem.bounds.T.tolist() == [known["lower"], known["upper"]]
    assert (problem.steps.tolist(), problem.integrality.tolist()) == (
        known["step"],
        known["integer"],
    )
    x, f, g = (np.array([point[key] for point in known["points"]]) for key in "xfg")
    np.testing.assert_allclose(problem(x), f, rtol=1e-12)
    np.testing.assert_allclose(problem.constraints(x), g, rtol=1e-12, atol=1e-9)
    np.testing.assert_array_equal(problem.constraints(x[1]), problem.constraints(x)[1])
    assert problem.x_opt.tolist() == x[0].tolist()
    assert problem.optimum == pytest.approx(f[0], rel=1e-12)
    assert (problem.constraints(problem.x_opt) <= 0).all()


def test_the_springs_pole():
    assert cmeta.problems.get("spring").constraints([0.5, 0.5, 5])[1] == np.inf


def test_mistakes():
    with pytest.raises(ValueError, match=r"call cmeta\.maximize"):
        cmeta.minimize(cmeta.problems.get("rolling_bearing"))
    with pytest.raises(ValueError, match="dim 3 only"):
        cmeta.problems.get("spring", dim=30)
