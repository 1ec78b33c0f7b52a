import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import cmeta
from cmeta import plot


def test_the_catalogues_flags_come_from_the_audit(method):
    audit = cmeta.audit(method)
    gains = [
        max(np.median(errors["shifted"]), 1e-8) / max(np.median(errors[place]), 1e-8)
        for errors in audit.errors.values()
        for place in ("centre", "diagonal")
    ]
    is_close_call = 5 < max(gains) < 20  # another platform's last bits may tip it
    assert audit.biased == cmeta.methods()[method].biased or is_close_call


@pytest.mark.parametrize(
    ("method", "centre", "diagonal"),
    [("sca", True, False), ("fsssa", True, False), ("asca", True, True), ("lshade", False, False)],
)
def test_the_kind_of_bias_with_another_seed(method, centre, diagonal):
    audit = cmeta.audit(method, seed=1, workers=2)
    assert (audit.favours_centre, audit.favours_diagonal) == (centre, diagonal)


def test_users_own_methods():
    class Shrink(cmeta.Method):
        def propose(self):
            return self.positions * self.rng.random(self.positions.shape)

    def uniform(fun, bounds, max_evals, seed):
        fun(np.random.default_rng(seed).uniform(*bounds.T, (max_evals, len(bounds))))

    assert cmeta.audit(Shrink, max_evals=600).verdict == "favours the centre"
    audit = cmeta.audit(uniform, max_evals=600)
    assert not audit.biased
    ours, baseline = audit.errors["sphere"]["shifted"], audit.random_search["sphere"]
    assert np.median(ours) == pytest.approx(np.median(baseline), rel=0.25)
    marks = plot.audit(audit, ax=Figure().add_subplot()).lines
    assert marks[2].get_xdata().tolist() == [np.median(ours)]


def test_the_command(cli, tmp_path):
    document = json.loads(cli(f"audit SCA cmaes --max-evals 3000 --json -o {tmp_path}/audit.svg"))
    assert document["sca"]["errors"]["sphere"]["centre"] == list(
        cmeta.audit("sca", max_evals=3000).errors["sphere"]["centre"]
    )
    assert "random search" in (tmp_path / "audit.svg").read_text()
    assert "ssa: favours the diagonal" in cli("audit ssa --preset published")
    for line in ("audit scaa", "audit sca --runs 3", "audit sca -o plot.doc"):
        assert len(cli(line, status=2).splitlines()) == 1


def test_a_failing_method_is_no_verdict():
    def broken(fun, bounds, max_evals, seed):
        raise KeyError("gain")

    with pytest.raises(ValueError, match="KeyError: 'gain'"):
        cmeta.audit(broken)
