"""The methods that the papers compare with: what the tests of steps and of columns leave out."""

import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from helpers import BOX, Spy, assert_inside, fingerprint, median_error, sphere

import cmeta
from cmeta._cli.reproduce import PAPERS
from cmeta.problems import get

METHODS = cmeta.methods()
COMPARATORS = [name for name, info in METHODS.items() if info.group == "comparator"]


def declared(paper):
    return import_module(f"cmeta._papers.{paper}").PAPER


def test_wca_on_the_welded_beam():
    """The ASCA paper quotes runs of it that end between 1.724856 and 1.801127."""
    assert 0 <= median_error("wca", get("welded_beam"), 50_000, 5) < 1.801127 - 1.724852


def test_every_comparator_is_in_a_reproduction_and_has_a_verdict():
    page = (Path(__file__).parents[2] / "docs/comparators.md").read_text()
    verdicts = re.findall(r"^\| `(\w+)` \| `(\w+)` \| (?:yes|partly|no|not judged) \|", page, re.M)
    columns = {
        (variant.method, paper)
        for paper in PAPERS
        for experiment in declared(paper).experiments
        for variant in experiment.columns.values()
    }
    assert set(verdicts) == {column for column in columns if column[0] in COMPARATORS}
    assert {name for name, _ in verdicts} == set(COMPARATORS)


# The means of its authors' program are 12.3, 1433 and 354.5.
@pytest.mark.parametrize(("number", "low", "high"), [(5, 8, 17), (10, 1100, 1900), (23, 345, 365)])
def test_lshade_cnepsin_on_cec2017(number, low, high):
    assert low < median_error("lshade_cnepsin", get(f"cec2017_f{number}", 30), 300_000, 3) < high


def test_rotated_crossover_follows_the_principal_axes(level):
    """A trial that takes one coordinate of its mutant moves along one of NumPy's eigenvectors."""
    dim, size = 7, 3000
    options = {"population": size, "rotation": 1.0, "neighbourhood": 1.0}
    rng = np.random.default_rng(0)
    start = rng.normal(size=(size, dim)) @ rng.normal(size=(dim, dim))
    optimizer = cmeta.Optimizer(
        [(-1e3, 1e3)] * dim, "lshade_cnepsin", x0=start, seed=0, options=options
    )
    optimizer.ask()
    optimizer.tell(np.arange(size))
    parts = (optimizer.ask() - start) @ np.linalg.eigh(np.cov(start.T)).eigenvectors
    crossed = (abs(parts) > 1e-9).sum(axis=1)
    assert crossed.min() == 1
    assert crossed.mean() == pytest.approx(1 + 0.5 * (dim - 1), abs=0.15)


@pytest.mark.parametrize("name", [n for n in COMPARATORS if "batch" in METHODS[n].options])
@pytest.mark.parametrize("batch", [1, 4])
def test_the_batch_option_bounds_what_is_asked(name, batch):
    options = {"population": 10, "batch": batch}
    spy = Spy(lambda points: (points * points).sum(axis=1))
    cmeta.minimize(spy, BOX, name, max_evals=300, vectorized=True, seed=0, options=options)
    assert max(map(len, spy.seen[1:])) == batch


@pytest.mark.parametrize(
    ("name", "evaluations"),
    [("obsca", 20), ("scade", 20), ("cdloba", 20), ("cuckoo", 20), ("clsca", 30), ("isgtoa", 21)],
)
def test_evaluations_in_a_generation(name, evaluations):
    result = cmeta.minimize(sphere, BOX, name, max_iter=7, options={"population": 10})
    assert result.nfev == 10 + 7 * evaluations


@pytest.mark.parametrize("name", COMPARATORS)
def test_extreme_options_keep_points_in_the_box(name):
    for option, default in METHODS[name].options.items():
        for value in (0.0, 1.0, 1e300) if isinstance(default, float) else ():
            spy = Spy(lambda points: (points * points).sum(axis=1))
            shared = {"max_evals": 1200, "vectorized": True, "seed": 0}
            try:
                cmeta.minimize(spy, BOX, name, options={option: value}, **shared)
            except ValueError as error:
                assert option in str(error)  # noqa: PT017
                assert not spy.seen
            else:
                assert_inside(np.vstack(spy.seen), BOX)


@pytest.mark.parametrize("name", ["gsa", "firefly", "hyena", "aho"])
def test_large_populations_move_in_slices_and_still_resume(name, tmp_path):
    problem = get("sphere", 40, shift=0)
    shared = {"method": name, "max_iter": 2, "seed": 0, "options": {"population": 700}}
    optimizer = cmeta.Optimizer(problem.bounds, **shared)
    sizes = []
    while not optimizer.done:
        sizes.append(len(points := optimizer.ask()))
        optimizer.tell(problem(points))
        optimizer.save(tmp_path / "run")
        optimizer = cmeta.Optimizer.load(tmp_path / "run")
    assert max(sizes[1:]) < 700
    assert fingerprint(optimizer.result()) == fingerprint(cmeta.minimize(problem, **shared))
