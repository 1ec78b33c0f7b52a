"""The experiments of the ASCA paper."""

from functools import partial

from cmeta import problems
from cmeta._papers import figures
from cmeta._papers.cell_tables import cells, errors_by_preset, run_times, shifted_optima
from cmeta._papers.design_tables import best_designs, published_designs
from cmeta._papers.experiment import Experiment, Paper, columns
from cmeta._papers.significance_tables import ranks, tests_on_each_problem
from cmeta.problems._registry import ASCA_AS_RUN

FUNCTIONS = problems.suite("asca", 30)
RANKED = [ranks(), shifted_optima, figures.rank_bars, figures.convergence]

_columns = partial(columns, "asca")
_benchmark = partial(
    Experiment,
    runs=30,
    auto_runs=30,
    shifted_runs=5,
    printed_runs=30,
    max_evals=300_000,
    store="benchmarks",
)


def _design(
    name: str, rivals: str, table: int, *remarks: str, generations: int = 2000
) -> Experiment:
    statistics = cells(table + 1, statistics=("best", "worst", "mean", "std"), stated_runs=False)
    return Experiment(
        name,
        f"Design: {name}",
        _columns(f"ASCA {rivals}"),
        [problems.get(name)],
        [statistics, published_designs(table), best_designs, figures.convergence],
        runs=30,
        auto_runs=30,
        printed_runs=30,
        max_iter=generations,
        remarks=[
            "We found no number of runs or handling of constraints in the paper; we take 30, "
            "and feasibility first. It quotes cgwo, epo, wca and mine_blast from other papers, "
            "whose budgets differ.",
            "We run the stated number of generations. On the spring, the vessel and the beam, "
            "asca fits 300,000 evaluations better, and the authors' runs of the others fit 2,000 "
            "evaluations. That the budgets were unequal is an inference.",
            *remarks,
        ],
    )


PAPER = Paper(
    "asca",
    "Ji, Tu, Zhou, Gui, Liang, Chen and Wang, An Adaptive Chaotic Sine Cosine Algorithm for "
    "Constrained and Unconstrained Optimization, 2020.",
    ["asca", "sca"],
    [
        _benchmark(
            "conventional",
            "Against conventional methods",
            _columns("ASCA WOA GWO MFO BA=bat GSA SCA FA=firefly PSO"),
            FUNCTIONS,
            [cells(4), tests_on_each_problem("signed_rank", 5), run_times(6), *RANKED],
            is_fitted=True,
            remarks=[
                "We found no settings for the other methods in the paper. Their presets follow "
                "public programs that fit its numbers, faults included. That the authors ran "
                "those programs is an inference.",
                "It gives F22 to F31 as CEC2017 f21 to f30, which we run here. Its figures there "
                "seem to be of other functions: see the next section.",
                "It prints a critical difference of 1.89, where we get 1.90.",
            ],
        ),
        Experiment(
            "as_run",
            "F24 to F31 as they seem to have been run",
            _columns("ASCA WOA GWO MFO SCA PSO"),
            [problems.get(name) for name in ASCA_AS_RUN],
            [cells(4)],
            runs=30,
            max_evals=300_000,
            history=None,
            remarks=[
                "CEC2017's code reads its shifts and matrices from files with the same names as "
                "CEC2014's. Here it gets CEC2014's, in which each composition's third component "
                "lies at the origin, 200 above the optimum. For F22 and F23 it would read past "
                "the end of those files, which cannot be repeated. The three slowest methods are "
                "left out.",
                "That the authors ran these functions is an inference from this very table. So "
                "its cells count only as the paper states them, in the section above.",
            ],
        ),
        _benchmark(
            "variants",
            "Against variants",
            _columns("ASCA OBSCA ASCA_PSO m_SCA CBA RCBA CDLOBA"),
            FUNCTIONS,
            [cells(7), tests_on_each_problem("signed_rank"), run_times(9), *RANKED],
            remarks=["Our copy of the paper lacks Table 8, and F27 to F31 of Table 7."],
        ),
        _benchmark(
            "cec2014",
            "CEC2014",
            _columns("ASCA OBSCA SCADE CESCA CLSCA"),
            problems.suite("cec2014", 30),
            [cells(10), tests_on_each_problem("signed_rank", 11), *RANKED],
            inferred={"CESCA": {"overflow": "halt"}},
            is_fitted=True,
            remarks=[
                "2500, 2600, 2700, 2900 and 3000 are these functions' values at the origin.",
                "A public program of cesca stops searching when its tent map overflows, as "
                "overflow=halt does. That the authors' did so is an inference.",
            ],
        ),
        Experiment(
            "ablation",
            "The two changes, one at a time",
            _columns("ASCA ADSCA CLSSCA SCA"),
            [FUNCTIONS[number - 1] for number in (1, 5, 8, 10, 12)],
            [
                errors_by_preset,
                figures.search_history,
                figures.convergence,
                figures.balance_and_diversity,
            ],
            runs=1,
            printed_runs=1,
            max_evals=30_000,
            history="positions",
            remarks=["The functions and budget of Figure 6 are not in the text available to us."],
        ),
        _design("spring", "PSO GSA SCA CGWO EPO", 12),
        _design("pressure_vessel", "GWO CBA SCA SCADE CGWO EPO", 14),
        _design(
            "welded_beam_j4",
            "SCA SCADE RCBA EPO WCA MBA=mine_blast",
            16,
            "The figures of wca and mine_blast fit the standard beam, whose optimum is 1.7249.",
        ),
        _design(
            "rolling_bearing_continuous",
            "SCA m_SCA MFO SCADE EPO MBA=mine_blast",
            18,
            generations=3000,
        ),
        Experiment(
            "scaling",
            "100 to 2,000 variables",
            _columns("ASCA SCA"),
            [problems.get(p.name, dim) for dim in (100, 200, 1000, 2000) for p in FUNCTIONS[:13]],
            [cells(3), shifted_optima],
            runs=30,
            auto_runs=1,
            shifted_runs=1,
            printed_runs=3,
            is_fitted=True,
            max_evals=1_000_000,
            history=None,
            remarks=[
                "The stated budget, 10,000 per variable, does not fit Table 3. We infer this one "
                "from the table.",
                "From 1,000 variables on, F2 overflows nearly everywhere, so a run may find no "
                "finite value.",
            ],
        ),
    ],
)
