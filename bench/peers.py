"""Other libraries' solvers behind one signature, with their own defaults unless stated."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from scipy import optimize

from bench.counting import BudgetSpentError, Counter


def minion(algorithm: str, task: Counter, seed: int, clip: bool = False) -> None:
    import minionpy

    options = None
    if algorithm == "LSHADE":  # its defaults are not the paper's
        size = 18 * len(task.bounds)
        options = {"population_size": size, "memory_size": 5, "archive_size_ratio": 1.4}
    box = [(low, high) for low, high in task.bounds.tolist()]
    minionpy.Minimizer(
        lambda points: task(np.clip(points, *task.bounds.T) if clip else points).tolist(),
        box,
        algo=algorithm,
        maxevals=task.budget,
        seed=seed,
        options=options,
    ).optimize()


def pycma(task: Counter, seed: int, bipop: bool = False, surrogate: bool = False) -> None:
    """In the unit box, since it takes one deviation for all variables."""
    import cma

    low, width = task.bounds[:, 0], np.ptp(task.bounds, axis=1)
    start = partial(np.random.default_rng(seed).uniform, 0.1, 0.9, len(low))
    options = {"bounds": [0, 1], "maxfevals": task.budget, "seed": seed, "verbose": -9}
    if surrogate:
        cma.fmin_lq_surr2(lambda u: task.value(low + width * u), start, 0.2, options, restarts=99)
        return
    cma.fmin2(
        None,
        start,
        0.2,
        options,
        parallel_objective=lambda points: task(low + width * np.array(points)).tolist(),
        restarts=9,
        incpopsize=2 if bipop else 1,
        bipop=bipop,
    )


def scipy_de(task: Counter, seed: int) -> None:
    """Without its final polish, which would never be reached within the budget."""
    feasible = optimize.NonlinearConstraint(task.excesses, -np.inf, 0)
    optimize.differential_evolution(
        task.value,
        task.bounds,
        constraints=feasible if task.case.constraints else (),
        maxiter=task.budget,
        tol=0,
        polish=False,
        seed=seed,
    )


def scipy_annealing(task: Counter, seed: int) -> None:
    optimize.dual_annealing(task.value, task.bounds, maxiter=task.budget, seed=seed)


def scipy_local(method: str, task: Counter, seed: int, scaled: bool = True) -> None:
    """From a random point, by default in the unit box, with tolerances that let it converge."""
    low, width = (task.bounds[:, 0], np.ptp(task.bounds, axis=1)) if scaled else (0.0, 1.0)
    box = np.tile([0.0, 1.0], (len(task.bounds), 1)) if scaled else task.bounds
    margin = 1e-9  # feasible means <= 0 exactly
    feasible = {"type": "ineq", "fun": lambda u: -task.excesses(low + width * u) - margin}
    options = {"SLSQP": {"ftol": 1e-12}, "COBYLA": {"rhobeg": 0.2, "tol": 1e-10}}[method]
    optimize.minimize(
        lambda u: task.value(low + width * u),
        np.random.default_rng(seed).uniform(*box.T),
        method=method,
        bounds=box,
        constraints=feasible if task.case.constraints else (),
        options=options | {"maxiter": task.budget},
    )


PEERS: dict[str, Callable[[Counter, int], None]] = {
    "minionpy L-SHADE": partial(minion, "LSHADE"),
    "minionpy jSO": partial(minion, "jSO"),
    "minionpy L-SRTDE": partial(minion, "LSRTDE"),
    "minionpy RDEx": partial(minion, "RDEX"),
    # Its noise takes points out of the box, where some CEC functions have better local minima.
    "minionpy RDEx, in the box": partial(minion, "RDEX", clip=True),
    "minionpy ARRDE": partial(minion, "ARRDE"),
    "pycma": pycma,
    "pycma BIPOP": partial(pycma, bipop=True),
    "pycma lq-CMA-ES": partial(pycma, surrogate=True),
    "SciPy DE": scipy_de,
    "SciPy dual annealing": scipy_annealing,
    "SciPy SLSQP": partial(scipy_local, "SLSQP"),
    "SciPy SLSQP, unscaled": partial(scipy_local, "SLSQP", scaled=False),
    "SciPy COBYLA": partial(scipy_local, "COBYLA"),
}


def run_peer(name: str, task: Counter, seed: int) -> None:
    """Restarts it until the budget is spent."""
    with suppress(BudgetSpentError), warnings.catch_warnings(action="ignore"):
        for restart in range(task.budget):
            PEERS[name](task, seed + 1000 * restart)
            if task.spent >= task.budget:
                return
