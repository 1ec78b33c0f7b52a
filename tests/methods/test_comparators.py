"""The methods that the papers compare with, against their columns and a second implementation."""

import re
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from helpers import BOX, Spy, assert_inside, fingerprint, median_error, sphere
from plain_swarms import RULES, Trial
from scipy import stats

import cmeta
from cmeta._cli.reproduce import PAPERS
from cmeta._papers.reproduction import reproduce
from cmeta.problems import get

METHODS = cmeta.methods()
COMPARATORS = list(METHODS)[list(METHODS).index("pso") :]


@pytest.mark.parametrize("name", RULES)
def test_results_follow_the_law_of_a_plain_version(name):
    for problem in (get("sphere", 10), get("rastrigin", 11, shift=1, bounds=(-4, 6))):
        assert_same_distribution(problem, name, {}, RULES[name])


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("gsa", {"decay": 20 / 30, "final_share": 1 - 0.98 / 30}),
        ("firefly", {"alpha_decay": (1e-4 / 0.9) ** (1 / 30)}),
    ],
)
def test_slow_schedules_follow_the_law_of_a_plain_version(name, settings):
    assert settings.items() <= METHODS[name].presets["asca"].items()
    assert_same_distribution(
        get("sphere", 10), name, {"preset": "asca"}, partial(RULES[name], **settings)
    )


def assert_same_distribution(problem, name, options, rule):
    plain = [Trial(problem, 12, 900, seed).run(rule) for seed in range(20)]
    shared = {"method": name, "max_evals": 900, "options": options | {"population": 12}}
    ours = [cmeta.minimize(problem, seed=seed, **shared).fun for seed in range(60)]
    assert stats.mannwhitneyu(plain, ours).pvalue > 5e-4


def declared(paper):
    return import_module(f"cmeta._papers.{paper}").PAPER


# The first functions of columns that agree, which leaves out only the slowest to rerun.
@pytest.mark.parametrize(
    ("name", "paper", "part", "functions"),
    [
        *((name, "asca", "conventional", 6) for name in ("gwo", "woa", "mfo")),
        *((name, "asca", "variants", 1) for name in ("m_sca", "asca_pso", "cba", "rcba", "cdloba")),
        *((name, "asca", "as_run", 2) for name in ("asca", "sca", "mfo")),
        ("cesca", "asca", "cec2014", 4),
        *((name, "fsasca", "planar", 4) for name in ("gpc", "jellyfish", "hyena")),
        ("aho", "fcbaisa", "cec2017", 3),
        ("ddao", "fcbaisa", "cec2017", 6),
        *((name, "fsssa", "others", 5) for name in ("white_shark", "isgtoa")),
        *((name, "fsssa", "others", 4) for name in ("runge_kutta", "weighted_mean")),
    ],
)
def test_published_columns(name, paper, part, functions, tmp_path):
    whole = next(e for e in declared(paper).experiments if e.name == part)
    column = replace(
        whole,
        columns={heading: v for heading, v in whole.columns.items() if v.method == name},
        problems=whole.problems[:functions],
        items=whole.items[:1],
        auto_runs=0,
        shifted_runs=0,
    )
    report = reproduce(replace(declared(paper), experiments=[column]), tmp_path, most_runs=6)
    (row,) = report.agreement
    assert row["share"] >= 0.75


def test_scade_on_cec2014():
    """The ASCA paper prints a mean of 4.6e8. Ours is about a sixth lower."""
    error = median_error("scade", get("cec2014_f1", 30), 300_000, 5, preset="asca")
    assert 4.6e8 / 2 < error < 4.6e8 * 2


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
