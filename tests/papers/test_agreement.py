"""What a report counts, on real runs."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import cmeta
from cmeta._papers import asca, fcbaisa, fsasca, fsssa
from cmeta._papers.experiment import PRINTED
from cmeta._papers.reproduction import reproduce

PAPERS = [module.PAPER for module in (fsasca, asca, fcbaisa, fsssa)]


def part(paper, name, problems=None, headings=None, **changes):
    """An experiment with only its table of cells, and with fewer problems and columns."""
    whole = next(experiment for experiment in paper.experiments if experiment.name == name)
    fewer = {
        "problems": whole.problems[problems or slice(None)],
        "columns": {heading: whole.columns[heading] for heading in headings or whole.columns},
        "items": whole.items[:1],
        "auto_runs": 0,
        "shifted_runs": 0,
    }
    return replace(whole, **fewer | changes)


def report_of(paper, folder, *experiments, **settings):
    return reproduce(replace(paper, experiments=experiments), folder, **settings)


def cell_rows(folder, name):
    return list(csv.DictReader((folder / "tables" / f"{name}-cells.csv").read_text().splitlines()))


def test_a_cell_counts_once(tmp_path):
    same_runs = [
        part(asca.PAPER, name, slice(5, 6), ["ASCA"], printed_runs=0)
        for name in ("conventional", "variants")
    ]
    (row,) = report_of(asca.PAPER, tmp_path, *same_runs, most_runs=3).agreement
    assert row["cells"] == 1
    assert [cell_rows(tmp_path, e.name)[0]["counted"] for e in same_runs] == ["yes", "no"]

    same_figures = [
        part(fsssa.PAPER, name, headings=["BBO"]) for name in ("piston_lever", "piston_lever_wide")
    ]
    (row,) = report_of(fsssa.PAPER, tmp_path, *same_figures, most_runs=3).agreement
    assert row["cells"] == 1


def test_the_wrong_methods_share_is_what_they_get_in_the_columns_place(tmp_path):
    honest = part(fsssa.PAPER, "target", slice(8), ["FSSSA", "SSSA", "FSSA"], printed_runs=0)
    sssa, fssa = honest.columns["SSSA"], honest.columns["FSSA"]
    ours, *impostors = (
        next(iter(report_of(fsssa.PAPER, tmp_path, replace(honest, columns=columns)).agreement))
        for columns in (
            honest.columns,
            {"FSSSA": sssa, "FSSA": fssa},
            {"FSSSA": fssa, "SSSA": sssa},
        )
    )
    assert ours["wrong methods"] == np.mean([impostor["share"] for impostor in impostors]) > 0
    # The paper prints much the same for FSSSA and SSSA, so a match with one says little.
    assert ours["cannot tell"] > ours["cells"] / 2


def test_wrong_methods_and_the_stub_seldom_agree(tmp_path):
    planar = part(fsasca.PAPER, "planar", printed_runs=0)
    own, _, compared = report_of(fsasca.PAPER, tmp_path, planar).summary
    for row in (own, compared):
        assert row["stub"] == 0 < row["wrong methods"] < min(0.1, row["share"] / 2)
        assert row["agree"] + row["disagree"] + row["cannot tell"] == row["cells"]
    assert own["stub not refuted"] > own["cells"] / 2


def test_presets_and_fitted_tables_are_reported_apart(tmp_path):
    fitted = part(fsssa.PAPER, "variants", slice(3), ["SSA"])
    design = part(fsssa.PAPER, "cantilever_beam", headings=["SSA"])
    report = report_of(fsssa.PAPER, tmp_path, fitted, design, most_runs=5)
    assert [(row["preset"], row["tables"], row["cells"]) for row in report.summary] == [
        (preset, tables, cells)
        for preset in ("published", "printed")
        for tables, cells in (("all", 4), ("fitted", 3), ("not fitted", 1))
    ]
    assert [row["method"] for row in report.agreement] == ["ssa", "ssa printed"]

    run = next(iter(cmeta.Results.load(tmp_path / "runs/fsssa/variants-printed.db")))
    again = cmeta.minimize(
        cmeta.problems.get(run.problem, run.dim),
        method="ssa",
        options={"preset": "printed"},
        max_evals=20_000,
        seed=run.seed,
    )
    assert again.fun == run.value


def test_twelve_methods_are_run_as_printed():
    columns = [c for p in PAPERS for e in p.experiments for c in e.all_columns()]
    assert {column.variant.method for column in columns if column.preset == PRINTED} == {
        *("sca", "asca", "adsca", "clssca", "fsa", "fsasca", "aisa", "fcbaisa"),
        *("ssa", "fssa", "sssa", "fsssa"),
    }


def test_a_store_without_the_new_columns_resumes(tmp_path):
    experiment = part(fcbaisa.PAPER, "cec2017", slice(1), ["AISA", "OSA"])
    store = tmp_path / "runs/fcbaisa/cec2017-capped.db"
    store.parent.mkdir(parents=True)
    methods = [
        cmeta.Variant("aisa", "aisa", {"preset": "published"}),
        cmeta.Variant("owl", "owl", {"preset": "fcbaisa"}),
    ]
    cmeta.Study(methods, experiment.problems, 3, max_evals=30_000, max_iter=1000, store=store).run()
    before = store.read_bytes()
    report = report_of(fcbaisa.PAPER, tmp_path, experiment, most_runs=3)
    assert store.read_bytes() == before
    labels = ["aisa", "aisa printed", "owl", "owl alpha=generation"]
    assert [row["method"] for row in report.agreement] == labels


def batches(method, options, generations):
    optimizer = cmeta.Optimizer(
        [(-100, 100)] * 4, method=method, options=options, seed=0, max_evals=10**6
    )
    for _ in range(generations):
        points = optimizer.ask()
        yield points.copy()
        optimizer.tell(((points - 7) ** 2).sum(axis=1))


def test_cesca_halts_where_its_tent_map_overflows():
    term, terms = 0.7, 0
    while np.isfinite(term):
        term, terms = term / 0.7 if term < 0.7 else 10 / 3 * (1 - term), terms + 1
    clamped, halted = (
        np.array(list(batches("cesca", {"preset": "asca", "overflow": overflow}, terms + 5)))
        for overflow in ("clamp", "halt")
    )
    assert np.array_equal(clamped[: terms + 1], halted[: terms + 1])
    assert (halted[terms + 1 :] == halted[terms]).all()
    assert (clamped[terms + 1] != clamped[terms]).any()


@pytest.mark.parametrize("alpha", ["move", "generation"])
def test_owl_can_share_alpha(alpha):
    before, after = batches("owl", {"alpha": alpha, "beta": 1e-3, "population": 12}, 2)
    vole = before[((before - 7) ** 2).sum(axis=1).argmin()]
    # A move is a multiple of |alpha vole - x|, so its direction gives alpha away.
    grid, found = np.linspace(0, 0.5, 5001), []
    for x, step in zip(before, np.abs(after - before), strict=True):
        if (x != vole).any():
            ways = np.abs(grid[:, None] * vole - x)
            found.append(grid[(ways @ step / np.linalg.norm(ways, axis=1)).argmax()])
    assert (np.ptp(found) < 0.002) == (alpha == "generation")
