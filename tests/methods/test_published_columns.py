"""A method's errors are at least twice as near to its own column of a table as to any other."""

import csv
from importlib.resources import files
from typing import NamedTuple

import numpy as np
import pytest

import cmeta

RUNS = 5
FLOOR = 1e-60  # smaller errors count as equal


class Table(NamedTuple):
    paper: str
    number: int
    suite: str
    dim: int
    budget: dict[str, int]
    statistics: tuple[str, ...] = ("mean",)


CONVENTIONAL = Table("asca", 4, "asca", 30, {"max_evals": 300_000})
VARIANTS = Table("asca", 7, "asca", 30, {"max_evals": 300_000})
CEC2014 = Table("asca", 10, "cec2014", 30, {"max_evals": 300_000})
LARGE = Table("fsasca", 3, "fsasca", 50, {"max_iter": 500}, ("min", "max"))
CEC2017 = Table("fcbaisa", 4, "cec2017", 30, {"max_evals": 30_000, "max_iter": 1000})
OTHERS = Table("fsssa", 9, "fsssa", 50, {"max_evals": 20_000})

# Each with the functions on which its column is far from the others.
COLUMNS = [
    ("woa", CONVENTIONAL, "WOA", (5, 6)),
    ("gwo", CONVENTIONAL, "GWO", (4, 6)),
    ("mfo", CONVENTIONAL, "MFO", (4, 8, 9)),
    ("bat", CONVENTIONAL, "BA", (3, 6)),
    ("pso", CONVENTIONAL, "PSO", (4, 6)),
    ("asca_pso", VARIANTS, "ASCA_PSO", (3, 6)),
    ("m_sca", VARIANTS, "m_SCA", (6, 8, 12)),
    ("cba", VARIANTS, "CBA", (4, 6, 9)),
    ("rcba", VARIANTS, "RCBA", (3, 6)),
    ("cdloba", VARIANTS, "CDLOBA", (3, 6)),
    ("cesca", CEC2014, "CESCA", (1, 4)),
    ("crow", LARGE, "CSA", (11, 13)),
    ("gpc", LARGE, "GPC", (11, 13)),
    ("jellyfish", LARGE, "JS", (11,)),
    ("hyena", LARGE, "SHO", (11, 13)),
    ("aho", CEC2017, "AHO", (1, 4, 7)),
    ("ddao", CEC2017, "DDAO", (12, 13, 14)),
    ("gsa", CEC2017, "GSA", (1, 3, 10)),
    ("white_shark", OTHERS, "WSO", (1, 2, 4)),
    ("runge_kutta", OTHERS, "RUN", (1, 2, 4)),
    ("weighted_mean", OTHERS, "INFO", (1, 2, 4)),
    ("seagull", OTHERS, "SOA", (1, 2, 4)),
    ("gwo", OTHERS, "GWO", (1, 2, 4)),
]


def decades(values, problem):
    return np.log10(np.maximum(np.array(values) - problem.optimum, FLOOR))


def published(table, function):
    """Each column's figures in one row."""
    text = (files("cmeta._papers") / "data" / f"{table.paper}.csv").read_text(encoding="utf-8")
    found = {}
    for row in csv.DictReader(text.splitlines()):
        cell = row["table"], row["function"], row["dim"]
        if cell == (str(table.number), function, str(table.dim)) and (
            row["statistic"] in table.statistics
        ):
            found.setdefault(row["algorithm"], []).append(float(row["value"]))
    return found


def distances(method, table, numbers, seeds=range(RUNS)):
    """From the method's errors to each column's: the mean over the rows, in decades."""
    found = {}
    for number in numbers:
        problem = cmeta.problems.get(f"{table.suite}_f{number}", table.dim)
        shared = {"method": method, "options": {"preset": table.paper}, **table.budget}
        values = [cmeta.minimize(problem, seed=seed, **shared).fun for seed in seeds]
        ours = decades([getattr(np, each)(values) for each in table.statistics], problem).mean()
        row = problem.name if table is CEC2017 else f"F{number}"
        for heading, figures in published(table, row).items():
            found.setdefault(heading, []).append(abs(decades(figures, problem).mean() - ours))
    return {heading: np.mean(gaps) for heading, gaps in found.items()}


@pytest.mark.parametrize(
    ("method", "table", "heading", "numbers"),
    COLUMNS,
    ids=[f"{method}-{table.paper}" for method, table, *_ in COLUMNS],
)
def test_published_columns(method, table, heading, numbers):
    others = distances(method, table, numbers)
    own = others.pop(heading)
    assert own < 0.5 * min(others.values())
