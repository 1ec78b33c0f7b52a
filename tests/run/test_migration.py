"""What users stored of the first release's `auto`, whose stages were different."""

import pickle
import shutil

import numpy as np
import pytest
from helpers import DATA

import cmeta

VERSION_1 = DATA / "format-1"
STAGES = pickle.loads((VERSION_1 / "auto-stages.pickle").read_bytes())


@pytest.mark.parametrize("stage", STAGES)
def test_an_optimizer_goes_on_from_every_stage(stage):
    stored, name, dim, budget, nfev, fun, asked = STAGES[stage]
    problem = cmeta.problems.get(name, dim)
    optimizer = pickle.loads(stored)
    np.testing.assert_equal((optimizer.result().nfev, optimizer.result().fun), (nfev, fun))
    optimizer = pickle.loads(pickle.dumps(optimizer))
    if asked is not None:  # the caller may be evaluating them
        np.testing.assert_array_equal(optimizer.ask(), asked)
    told = 0
    while not optimizer.done:
        points = optimizer.ask()
        optimizer.tell(problem(points), problem.constraints(points))
        told += len(points)
    result = optimizer.result()
    assert result.nfev == nfev + told == budget
    assert result.fun == pytest.approx(problem.optimum, rel=1e-4, abs=1e-4)


def test_a_long_run_of_differential_evolution_keeps_its_population():
    optimizer = pickle.loads(STAGES["long DE"][0])
    problem = cmeta.problems.get("cec2022_f4", 2)
    for _ in range(4):
        optimizer.tell(problem(optimizer.ask()))
    assert len(optimizer._solver.run.population()[0]) > 30


def test_a_store_extends_and_its_report_names_the_versions(tmp_path):
    store = shutil.copy(VERSION_1 / "auto-study.db", tmp_path / "study.db")
    before = cmeta.Results.load(store)
    assert not [remark for remark in before.compare().remarks if "versions" in remark]
    problem = cmeta.problems.get("sphere", 2, shift=1)
    cmeta.Study("auto", problem, 3, max_evals=100, seed=1, store=store).run()
    after = cmeta.Results.load(store)
    assert after.values("auto", "sphere")[:2].tolist() == before.values("auto", "sphere").tolist()
    page = after.report(tmp_path / "report.html").read_text()
    assert f"The runs of auto come from different versions, 0.1.0 and {cmeta.__version__}" in page
    assert "The runs of sca" not in page
