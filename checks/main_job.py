"""What a newcomer does with a fresh install, with the answers checked."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy

import cmeta


def main() -> None:
    result = cmeta.minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 5, seed=1)
    assert result.fun < 1e-12, result

    problem = cmeta.problems.get("cec2017_f5", 10)
    assert problem.x_opt is not None
    assert abs(problem(problem.x_opt) - 500) < 1e-8
    for method in cmeta.methods():
        result = cmeta.minimize(problem, method=method, max_evals=500, seed=1)
        assert result.fun == problem(result.x), method

    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "study.db")
        study = cmeta.Study(["auto", "sca"], [problem, "spring"], 6, max_evals=3000, store=store)
        assert study.run().compare().methods[0] == "auto"
        command = [str(Path(sys.executable).with_name("cmeta")), "compare", str(store)]
        assert "auto" in subprocess.check_output(command, text=True)
    print(
        f"NumPy {np.__version__}, SciPy {scipy.__version__}, {cmeta.simd_level()} kernels: passed"
    )


if __name__ == "__main__":
    main()
