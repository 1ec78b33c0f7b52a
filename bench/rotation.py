"""The rotation kernel against the core's peak rate of multiply-adds."""

import argparse
from functools import partial
from statistics import median

import numpy as np

from bench.tools import print_table, seconds
from cmeta.problems._cec import organisers_data
from cmeta_ext.checks import Floats
from cmeta_ext.kernels.functions.maths import multiply_adds
from cmeta_ext.problems.function import Function
from cmeta_ext.problems.plans import Component, Term

DIM, TILES, ROUNDS = 30, 2_000, 100_000
LANES = multiply_adds(1) / 12  # a round is 12 vectors


def rates(matrix: Floats) -> tuple[float, float, float]:
    """Billions a second of the kernel and of the peak, and their ratio."""
    component = Component([Term("sphere", 0, DIM)], np.zeros(DIM), matrix)
    rotate = partial(Function(DIM, [component]).objective().repeat_map, TILES)
    work, peak_work = np.count_nonzero(matrix) * LANES * TILES, multiply_adds(ROUNDS)
    pairs = [  # in turns, so that both see the same clock speed
        (work / seconds(rotate, 3), peak_work / seconds(partial(multiply_adds, ROUNDS), 3))
        for _ in range(200)
    ]
    kernel, peak = (median(column) / 1e9 for column in zip(*pairs, strict=True))
    return kernel, peak, median(ours / most for ours, most in pairs)


def main(arguments: argparse.Namespace) -> None:
    matrices = {
        "dense": np.linalg.qr(np.random.default_rng(0).normal(size=(DIM, DIM)))[0],
        "cec2014_f9, in six blocks": organisers_data("cec2014", 9, DIM)[1][0],
    }
    print_table(
        f"Rotation, D = {DIM}: billions of multiply-adds a second, zeros not counted",
        ["matrix", "kernel", "peak", "share"],
        ((name, *rates(matrix)) for name, matrix in matrices.items()),
    )
