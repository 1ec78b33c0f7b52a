"""The experiments of the FSSSA paper."""

from functools import partial

from cmeta import problems
from cmeta._papers import figures
from cmeta._papers.cell_tables import cells, shifted_optima
from cmeta._papers.design_tables import best_designs
from cmeta._papers.experiment import Experiment, Paper, columns
from cmeta._papers.significance_tables import ranks, tests_of_the_means
from cmeta._study.variant import Variant

VARIANTS = columns("fsssa", "FSSSA SSA FSSA SSSA")
RIVALS = "WSO=white_shark RUN=runge_kutta INFO=weighted_mean PSO ISGTOA SOA=seagull GWO"
HOLM = (
    "The printed corrections multiply the smallest p by 1 and the largest by m; Holm does the "
    "reverse."
)

_experiment = partial(Experiment, runs=30, printed_runs=30, max_evals=20_000)
_benchmark = partial(_experiment, auto_runs=30, shifted_runs=30)


def _design(name: str, table: int, *remarks: str) -> Experiment:
    statistics = cells(table, statistics=("best", "worst", "mean", "std"))
    return _experiment(
        name,
        f"Design: {name}",
        columns("fsssa", "FSSSA SSA BBO"),
        [problems.get(name)],
        [statistics, best_designs, figures.convergence],
        auto_runs=30,
        remarks=[
            "We found no handling of constraints in the paper, and put feasibility first.",
            *remarks,
        ],
    )


PAPER = Paper(
    "fsssa",
    "Chen, Zhao and Ma, FSSSA: A Fuzzy Squirrel Search Algorithm Based on Wide-Area Search for "
    "Numerical and Engineering Optimization Problems, 2023.",
    ["fsssa", "fssa", "sssa", "ssa"],
    [
        _experiment(
            "scaling_factor",
            "The fuzzy system and the scaling factor",
            {
                f"sf={factor}": Variant(f"sf={factor}", "fsssa", {"scaling_factor": factor})
                for factor in (10, 15, 18, 20, 30, 40)
            },
            [problems.get(name, 30) for name in ("fsssa_f8", "fsssa_f9")],
            [figures.fuzzy_system, cells(4), figures.convergence, figures.boxes],
            remarks=[
                "The paper draws its rules and sets in Figures 3 and 4, which are not in the text "
                "available to us. So the fuzzy system is ours, with a fitted range of the weight.",
                "We found no dimension for Table 4, and take 30. Its columns for 10 and 30 are the "
                "same.",
            ],
        ),
        _benchmark(
            "variants",
            "The four variants",
            VARIANTS,
            problems.suite("fsssa", 30),
            [cells(6), tests_of_the_means(8, "SSA"), shifted_optima, figures.convergence],
            is_fitted=True,
            remarks=[HOLM],
        ),
        _experiment(
            "target",
            "Evaluations to reach 1e-100",
            VARIANTS,
            problems.suite("fsssa", 50),
            [cells(7, statistics=("max", "min", "mean"), counts_evaluations=True)],
            target=1e-100,
            is_fitted=True,
            auto_runs=30,
            remarks=["A run that fails counts as 20,000. The published maxima of F20 exceed that."],
        ),
        _experiment(
            "balance",
            "Balance and diversity",
            columns("fsssa", "FSSSA SSA"),
            problems.suite("fsssa", 30),
            [figures.balance_and_diversity],
            runs=1,
            printed_runs=0,
            history="generations",
        ),
        _benchmark(
            "others",
            "Against eight other methods",
            columns("fsssa", f"FSSSA {RIVALS} LSHADE-cnEpSin=lshade_cnepsin"),
            problems.suite("fsssa", 50),
            [
                cells(9),
                tests_of_the_means(10, "FSSSA"),
                ranks(friedman=11),
                shifted_optima,
                figures.rank_bars,
                figures.convergence,
            ],
            is_fitted=True,
            remarks=[
                f"{HOLM} With Holm's, its differences from RUN and INFO are significant.",
                "Table 11 has a critical difference of 2.1535, where we get 2.1617. Its statistic, "
                "19.2375, fits neither its p nor its ranks, which give 161.",
                "On F17 eight of nine methods print 0, unlike on F11, which is also Rastrigin's "
                "function. We infer that this row is of an easier problem, but judge it as stated.",
                "The ranks of fsssa are those of our interpretation, with our own fuzzy system.",
            ],
        ),
        _design("speed_reducer", 12),
        _design("cantilever_beam", 13),
        _design("i_beam", 14),
        _design("piston_lever", 15, "These are the standard bounds."),
        _design(
            "piston_lever_wide", 15, "These are the bounds as printed; either may have been run."
        ),
    ],
)
