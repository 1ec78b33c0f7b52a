"""The experiments of the FSASCA paper."""

from functools import partial

from cmeta import problems
from cmeta._papers import figures
from cmeta._papers.cell_tables import cells, shifted_optima
from cmeta._papers.experiment import Experiment, Paper, columns
from cmeta._papers.significance_tables import tests_on_each_problem

METHODS = columns(
    "fsasca", "FSASCA FSA CS=cuckoo FPA SA CSA=crow GPC JS=jellyfish SCA SHO=hyena", population=20
)
PLANAR = problems.suite("fsasca", 2)
LARGE = [
    problems.get(f"fsasca_f{number}", dim) for dim in (50, 100, 300) for number in range(9, 15)
]


def _benchmark(
    name: str, title: str, cases: list[problems.Problem], table: int, *remarks: str
) -> Experiment:
    items = [
        cells(table, statistics=("min", "max", "std")),
        tests_on_each_problem("rank_sum", 4),
        shifted_optima,
        figures.convergence_of_the_best_run,
        figures.boxes,
    ]
    experiment = partial(Experiment, runs=10, auto_runs=10, shifted_runs=10, printed_runs=10)
    return experiment(
        name, title, METHODS, cases, items, max_iter=500, is_fitted=True, remarks=remarks
    )


PAPER = Paper(
    "fsasca",
    "Fan, Zhang, Yang, Xu and Wang, An Improved Future Search Algorithm Based on the Sine Cosine "
    "Algorithm for Function Optimization Problems, 2023.",
    ["fsasca", "fsa"],
    [
        _benchmark(
            "planar",
            "Two variables",
            PLANAR,
            2,
            "The budget is in generations, so the methods spend different numbers of evaluations.",
        ),
        _benchmark(
            "large", "50, 100 and 300 variables", LARGE, 3, "Our copy of Table 3 lacks 49 figures."
        ),
        Experiment(
            "paths",
            "Surfaces and search paths",
            {heading: METHODS[heading] for heading in ("FSASCA", "FSA", "SCA", "CS")},
            PLANAR,
            [figures.surfaces, figures.search_paths],
            runs=1,
            max_iter=500,
            history="positions",
            remarks=[
                "The text available to us does not define the paths. We draw the best point's."
            ],
        ),
    ],
)
