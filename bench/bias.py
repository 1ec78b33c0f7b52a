"""What the results of the papers' own methods owe to the place of the optimum, by preset."""

import argparse
from statistics import median

import cmeta
from bench.tools import print_table
from cmeta._methods.catalogue import fast_names

DIM, BUDGET, RUNS = 30, 30_000, 15
FUNCTIONS = ("sphere", "rastrigin")


def errors(method: str, preset: str, function: str) -> list[float]:
    high = cmeta.problems.get(function).bounds[0, 1]
    placements = ([None] * RUNS, [[0.4 * high] * DIM] * RUNS, range(RUNS))
    return [
        median(
            cmeta.minimize(
                cmeta.problems.get(function, DIM, shift=shift),
                method=method,
                max_evals=BUDGET,
                seed=seed,
                options={"preset": preset},
            ).fun
            for seed, shift in enumerate(shifts)
        )
        for shifts in placements
    ]


def main(arguments: argparse.Namespace) -> None:
    print_table(
        f"D = {DIM}, {BUDGET:,} evaluations: median error of {RUNS} runs, with the optimum at the "
        "centre / elsewhere on the diagonal / anywhere",
        ["method", "preset", *FUNCTIONS],
        (
            [f"`{method}`", preset]
            + [" / ".join(f"{e:.2g}" for e in errors(method, preset, f)) for f in FUNCTIONS]
            for method, info in cmeta.methods().items()
            if method in fast_names()
            if "published" in info.presets
            for preset in info.presets
        ),
    )
