"""The experiments of the FCBAISA paper."""

from functools import partial
from typing import Any

from cmeta import problems
from cmeta._papers import figures
from cmeta._papers.cell_tables import cells, shifted_optima
from cmeta._papers.design_tables import best_designs, published_designs
from cmeta._papers.experiment import Experiment, Paper, columns
from cmeta._papers.significance_tables import ranks, tests_on_each_problem

METHODS = columns("fcbaisa", "FCBAISA AISA TSO=transient AHO BOA=butterfly DDAO PSO OSA=owl GSA")
SLOW_AS_PRINTED = {"fcbaisa": 5}  # its recursion has 900 weights at 30 variables
INFERRED = {"OSA": {"alpha": "generation"}}
SHIFT = "The CEC optima are off centre already. To shift one, we slide its whole landscape."

_cells = partial(cells, statistics=("mean", "std", "best"))


def _experiment(name: str, *parts: Any, **rules: Any) -> Experiment:
    # A folder may hold runs without the cap on generations, in a store of the plain name.
    return Experiment(
        name, *parts, runs=50, auto_runs=50, printed_runs=50, store=f"{name}-capped", **rules
    )


def _design(name: str, table: int, *remarks: str) -> Experiment:
    statistics = cells(table, statistics=("mean", "best"), read_as={"min": "mean"})
    return _experiment(
        name,
        f"Design: {name}",
        METHODS,
        [problems.get(name)],
        [statistics, published_designs(table), best_designs, figures.convergence],
        max_evals=30_000,
        max_iter=1000,
        remarks=[
            "We found no budget in the paper, so we take that of CEC2017. We infer that its row "
            "Min is a mean of penalised values, and judge it as a mean with no known spread. Its "
            "points do not give that row; they may be each variable's lowest value over the runs.",
            *remarks,
        ],
    )


PAPER = Paper(
    "fcbaisa",
    "Wang, Liu and He, Adolescent Identity Search Algorithm Based on Fast Search and Balance "
    "Optimization for Numerical and Engineering Design Problems, 2022.",
    ["fcbaisa", "aisa"],
    [
        _experiment(
            "cec2017",
            "CEC2017",
            METHODS,
            problems.suite("cec2017", 30),
            [
                _cells(4),
                tests_on_each_problem("signed_rank", 6, 7),
                ranks(friedman=8, quade=9),
                shifted_optima,
                figures.rank_bars,
                figures.convergence,
            ],
            max_evals=30_000,
            max_iter=1000,
            shifted_runs=10,
            most_printed_runs=SLOW_AS_PRINTED,
            inferred=INFERRED,
            is_fitted=True,
            remarks=[
                "The cap on generations binds only ddao, which then spends 11,030 evaluations.",
                "That the authors' owl drew one alpha for each generation is an inference from "
                "this table.",
                SHIFT,
                "The paper prints p = 1.2942e-10 for Friedman's test, where its own means give "
                "1.1e-34. The ranks in Table 4 contradict its means on f10 and f20.",
            ],
        ),
        _experiment(
            "cec2022",
            "CEC2022",
            METHODS,
            problems.suite("cec2022", 20),
            [
                _cells(5),
                tests_on_each_problem("signed_rank"),
                ranks(),
                shifted_optima,
                figures.convergence,
            ],
            max_evals=100_000,
            max_iter=3334,
            shifted_runs=10,
            most_printed_runs=SLOW_AS_PRINTED,
            inferred=INFERRED,
            is_fitted=True,
            remarks=[SHIFT],
        ),
        _design("pressure_vessel_grid", 10),
        _design(
            "welded_beam",
            11,
            "No formulation that we know has the paper's 2.0632 as its optimum, so we cannot "
            "reproduce Table 11. This is the standard problem.",
        ),
        _design("gear_train", 12),
        _design("speed_reducer_narrow", 13),
    ],
)
