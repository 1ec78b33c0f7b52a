import json
import pickle

import numpy as np
import pytest
from helpers import DATA
from matplotlib.figure import Figure

import cmeta
from cmeta import plot


def test_the_catalogues_flags_come_from_the_audit(method):
    sizes = {"dim": 4, "max_evals": 1000} if method == "lq_cmaes" else {}  # its fits are slow
    audit = cmeta.audit(method, **sizes)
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


def unbiased(fun, bounds, max_evals, seed):
    optimizer = cmeta.Optimizer(bounds, method="lshade", max_evals=max_evals, seed=seed)
    while not optimizer.done:
        optimizer.tell(fun(optimizer.ask()))


def centre_first(fun, bounds, max_evals, seed):
    fun(bounds.mean(axis=1))
    unbiased(fun, bounds, max_evals, seed)


def diagonal_first(fun, bounds, max_evals, seed):
    fun(np.linspace(*bounds.T, 200))
    unbiased(fun, bounds, max_evals, seed)


def test_speed_shows_a_bias_that_the_final_errors_hide():
    settings = {"dim": 3, "max_evals": 6000, "runs": 9}
    audit = cmeta.audit(centre_first, **settings)
    assert all(np.median(e) < 1e-8 for errors in audit.errors.values() for e in errors.values())
    assert audit.verdict == "favours the centre"
    assert (audit.sooner_at_centre, audit.sooner_on_diagonal) == (True, False)
    assert (audit.evaluations["sphere"]["centre"] == 1).all()
    slowest = np.median(audit.evaluations["sphere"]["shifted"][:, -1])
    assert next(iter(audit.table()))["centre speed-up"] == slowest
    marks = plot.audit(audit, measure="speedup", ax=Figure().add_subplot()).lines
    assert marks[0].get_xdata().tolist() == [slowest]

    assert cmeta.audit(diagonal_first, **settings).verdict == "favours the diagonal"
    assert not cmeta.audit(unbiased, **settings).biased


def test_trying_the_centre_once_is_flagged_at_the_default_settings():
    assert cmeta.audit(centre_first).sooner_at_centre


def test_the_evaluations_are_those_of_the_runs():
    def halve(fun, bounds, max_evals, seed):
        for k in range(max_evals):
            fun(bounds[:, 1] * 0.5**k)

    audit = cmeta.audit(halve, dim=2, max_evals=15, runs=8)
    values = [2 * (100 * 0.5**k) ** 2 for k in range(15)]
    first = [
        next((k for k, value in enumerate(values, 1) if value <= target), np.inf)
        for target in audit.targets["sphere"]
    ]
    assert audit.evaluations["sphere"]["centre"][0].tolist() == first
    assert first[0] < 15 < first[-1]


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("method", ["auto", "lshade", "cmaes"])
def test_the_solvers_are_cleared(method, seed):
    assert not cmeta.audit(method, seed=seed).biased


def test_an_audit_from_before_speeds_were_measured():
    stored = pickle.loads((DATA / "format-1" / "public.pickle").read_bytes())
    audit = pickle.loads(stored["objects"]["Audit"])
    assert list(audit.table().columns)[-1] == "random search"
    assert not audit.sooner_at_centre
    assert plot.audit(audit, ax=Figure().add_subplot()).lines
    with pytest.raises(ValueError, match="run it again"):
        plot.audit(audit, measure="speedup")


def test_the_command(cli, tmp_path):
    document = json.loads(cli(f"audit SCA cmaes --max-evals 3000 --json -o {tmp_path}/audit.svg"))
    assert document["sca"]["errors"]["sphere"]["centre"] == list(
        cmeta.audit("sca", max_evals=3000).errors["sphere"]["centre"]
    )
    assert document["cmaes"]["sooner_at_centre"] is False
    assert all(
        word in (tmp_path / "audit.svg").read_text() for word in ("random search", "speed-up")
    )
    assert "ssa: favours the diagonal" in cli("audit ssa --preset published")
    for line in ("audit scaa", "audit sca --runs 3", "audit sca -o plot.doc"):
        assert len(cli(line, status=2).splitlines()) == 1


def test_a_failing_method_is_no_verdict():
    def broken(fun, bounds, max_evals, seed):
        raise KeyError("gain")

    with pytest.raises(ValueError, match="KeyError: 'gain'"):
        cmeta.audit(broken)
