import multiprocessing
import os
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from helpers import BOX, fingerprint, sphere

import cmeta


@pytest.fixture(scope="module")
def spawned():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        yield pool


def test_any_workers_give_the_same_bits(method, spawned):
    centre = np.arange(4)

    def run(workers):
        return fingerprint(
            cmeta.minimize(
                lambda x: ((x - centre) ** 2).sum(),
                BOX,
                method,
                constraints=lambda x: x[0] + 1,
                max_evals=250,
                seed=0,
                workers=workers,
            )
        )

    with ThreadPoolExecutor(4) as threads:
        # Starting processes takes seconds, and how many there are is no method's concern.
        counts = (2, 4) if method in ("auto", "asca") else (2,)
        assert {run(workers) for workers in (*counts, threads, spawned, spawned.map)} == {run(1)}


def test_threads_for_a_native_objective(method):
    problem = cmeta.problems.get("cec2014_f27", 100)
    shared = {"method": method, "max_evals": 2000, "seed": 0, "options": {"population": 200}}
    runs = {fingerprint(cmeta.minimize(problem, workers=n, **shared)) for n in (1, 2, -1)}
    assert len(runs) == 1


def test_both_processes_are_used_and_then_end(tmp_path):
    def leaves_a_mark(x):
        (tmp_path / str(os.getpid())).touch()
        deadline = time.monotonic() + 60
        while len(list(tmp_path.iterdir())) < 2 and time.monotonic() < deadline:
            time.sleep(0.01)
        return 0.0

    cmeta.minimize(leaves_a_mark, BOX, "sca", max_evals=300, workers=2)
    workers = [int(path.name) for path in tmp_path.iterdir()]
    assert len(workers) == 2
    for worker in workers:
        with pytest.raises(ProcessLookupError):
            os.kill(worker, 0)


@pytest.mark.parametrize("dies", [False, True])
def test_a_failing_worker_leaves_the_result_and_the_checkpoint(dies, tmp_path):
    def fails_near_the_optimum(x):
        value = float((x * x).sum())
        if value < 0.1:
            os._exit(1) if dies else {}["missing"]
        return value

    shared = {"method": "sca", "max_evals": 3000, "seed": 0}
    with pytest.raises(BrokenExecutor if dies else KeyError) as caught:
        cmeta.minimize(
            fails_near_the_optimum, BOX, workers=2, checkpoint=tmp_path / "run", **shared
        )
    assert 0.1 <= caught.value.cmeta_result.fun == sphere(caught.value.cmeta_result.x)
    resumed = cmeta.minimize(sphere, BOX, checkpoint=tmp_path / "run", **shared)
    assert fingerprint(resumed) == fingerprint(cmeta.minimize(sphere, BOX, **shared))


def test_an_objective_that_cannot_travel():
    lock = threading.Lock()
    with pytest.raises(TypeError, match="must be picklable"):
        cmeta.minimize(lambda x: lock.locked(), BOX, workers=2)


def test_a_map_that_loses_results():
    with pytest.raises(ValueError, match="returned 1 results"):
        cmeta.minimize(sphere, BOX, workers=lambda work, items: [work(items[0])])


@pytest.mark.parametrize("workers", [0, -2, 1.5, True, "2", None, 10**9, ThreadPoolExecutor])
def test_bad_workers(workers):
    with pytest.raises((ValueError, TypeError), match="workers must be a count"):
        cmeta.minimize(pytest.fail, BOX, workers=workers)
