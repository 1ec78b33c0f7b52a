import json

import numpy as np
import pytest
from scipy import stats

import cmeta
from cmeta._cli import bench
from cmeta._cli.bench_cases import cases
from cmeta._cli.main import main


@pytest.mark.parametrize("case", list(cases()), ids=lambda case: case.name)
def test_both_sides_do_the_same_job(case):
    if case.is_random:
        assert stats.ks_2samp(case.ours().ravel(), case.plain().ravel()).pvalue > 1e-4
    else:
        np.testing.assert_allclose(case.ours(), case.plain(), rtol=1e-7, atol=1e-9)


def test_the_report(capsys, monkeypatch):
    monkeypatch.setattr(bench, "_ROUNDS", 1)
    assert main(["bench", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["simd_level"] == cmeta.simd_level()
    names = {result["name"].split(".")[0] for result in document["results"]}
    assert names >= set(cmeta.kernels.__all__)
    assert main(["bench"]) == 0
    assert document["cpu"] in capsys.readouterr().out
