import csv
import json
import pickle
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import cmeta
from cmeta._cli.reproduce import PAPERS
from cmeta._papers import published
from cmeta._papers.design_tables import faults_of
from cmeta._papers.reproduction import reproduce
from cmeta.problems._registry import shifted


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def row_of(method, path):
    return next(row for row in rows(path) if row["method"] == method)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_quick_reproduction(paper, cli, tmp_path):
    document = json.loads(cli(f"reproduce {paper} --quick -o {tmp_path} --json"))
    page = Path(document["report"]).read_text()
    assert "quick preview" in document["conclusion"][0]
    assert document["conclusion"][0] in page
    assert all(e.title in page for e in import_module(f"cmeta._papers.{paper}").PAPER.experiments)
    for table in tmp_path.glob("tables/*-cells.csv"):
        verdicts = {row["method"]: row["verdict"] for row in rows(table)}
        assert verdicts.pop("auto", "") == ""
        judged = [verdict for verdict in verdicts.values() if not verdict.startswith("not judged")]
        assert judged in ([], ["no published value"]), table.name
    assert list(tmp_path.glob("tables/*-shifted.csv"))
    assert f"{paper} printed" in page
    assert document["agreement"] == document["summary"] == []


def test_a_real_experiment_is_judged_and_resumes(tmp_path):
    paper = import_module("cmeta._papers.asca").PAPER
    whole = paper.experiments[0]
    part = replace(
        whole,
        problems=whole.problems[5:6],
        columns={heading: whole.columns[heading] for heading in ("ASCA", "SCA")},
        items=[*whole.items[:2], whole.items[4]],
        auto_runs=1,
    )
    first = reproduce(replace(paper, experiments=[part]), tmp_path, most_runs=8, workers=2)
    ours = cmeta.Results.load(tmp_path / "runs/asca/benchmarks.db").values("sca", "asca_f6")
    row = row_of("sca", tmp_path / "tables/conventional-cells.csv")
    assert float(row["published mean"]) == pytest.approx(3.63, abs=0.01)
    assert (row["verdict"], float(row["our mean"])) == ("agrees", pytest.approx(ours.mean()))
    assert rows(tmp_path / "tables/conventional-tests.csv")[0]["verdict"] == "agrees"
    assert "first then: auto" in first.conclusion[-2]
    assert "Only 8 runs" in first.conclusion[-1]

    stores = {path: path.read_bytes() for path in tmp_path.glob("runs/*/*.db")}
    again = reproduce(replace(paper, experiments=[part]), tmp_path, most_runs=8)
    assert again.conclusion == first.conclusion
    assert all(path.read_bytes() == content for path, content in stores.items())


@pytest.mark.filterwarnings("error")
def test_runs_that_only_overflow(tmp_path):
    paper = import_module("cmeta._papers.asca").PAPER
    overflowing = [cmeta.problems.get("asca_f2", 1000)]
    part = replace(paper.experiments[-1], problems=overflowing, max_evals=60, auto_runs=0)
    reproduce(replace(paper, experiments=[part]), tmp_path, most_runs=3)
    assert "infinity" in row_of("sca", tmp_path / "tables/scaling-cells.csv")["verdict"]
    assert rows(tmp_path / "tables/scaling-shifted.csv")[1]["shifted"] == "inf"


@pytest.mark.parametrize(
    ("paper", "table", "heading", "name", "fault"),
    [
        ("asca", 12, "ASCA", "spring", None),
        ("asca", 12, "CGWO", "spring", "infeasible: g2 = +0.9"),
        ("asca", 14, "EPO", "pressure_vessel", "infeasible: g3 = +3.2e+02"),
        ("asca", 16, "ASCA", "welded_beam_j4", None),
        ("asca", 16, "MBA", "welded_beam_j4", None),  # infeasible by rounding alone
        ("asca", 18, "MBA", "rolling_bearing_continuous", "does not give the printed value"),
        ("fcbaisa", 12, "FCBAISA", "gear_train", "x2 is not a multiple of 1"),
    ],
)
def test_published_designs_are_checked(paper, table, heading, name, fault):
    (figures,) = published.column(paper, table, heading).values()
    faults = faults_of(cmeta.problems.get(name), figures)
    assert fault in "; ".join(faults) if fault else not faults


@pytest.mark.parametrize("name", ["cec2017_f7", "cec2017_f9", "cec2022_f12", "asca_f14"])
def test_a_shifted_cec_function_is_the_same_landscape(name):
    usual, moved = cmeta.problems.get(name, 10), pickle.loads(pickle.dumps(shifted(name, 10, 3)))
    offsets = np.random.default_rng(0).normal(0, 20, (9, 10))
    assert np.abs(moved.x_opt - usual.x_opt).mean() > 10
    assert moved(moved.x_opt + offsets) == pytest.approx(usual(usual.x_opt + offsets), rel=1e-9)


def test_mistakes(cli, tmp_path):
    assert "scaling" in cli(f"reproduce asca --skip scale -o {tmp_path}/out", status=2)
    assert "fsssa" in cli("reproduce ssa", status=2)
    assert not list(tmp_path.iterdir())
