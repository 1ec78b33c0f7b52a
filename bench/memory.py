"""Peak memory of a whole process, at one budget and at 100 times that."""

import argparse
import subprocess
import sys

from bench.tools import print_table

# VmHWM starts afresh in a new program; getrusage would report this process's peak too.
_PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
_CMETA = (
    "import cmeta; cmeta.minimize(cmeta.problems.get('cec2014_f9', 100), method={method!r}, "
    "max_iter={generations}, options={{'population': 100}}, seed=1)"
)
_PYGMO = (
    "import pygmo as p; p.algorithm(p.de({generations}, ftol=0, xtol=0))"
    ".evolve(p.population(p.cec2014(9, 100), 100))"
)


def peak_megabytes(program: str) -> float:
    return int(subprocess.check_output([sys.executable, "-c", f"{program}\n{_PEAK}"])) / 1024


def main(arguments: argparse.Namespace) -> None:
    programs = {"sca": _CMETA, "asca": _CMETA, "lsrtde": _CMETA, "auto": _CMETA, "pygmo de": _PYGMO}
    rows = []
    for method, program in programs.items():
        short, long = (
            peak_megabytes(program.format(method=method, generations=count))
            for count in (100, 10_000)
        )
        rows.append((method, short, long, long / short))
    print_table(
        "Peak memory in MB, 100 points in 100 variables",
        ["method", "100 generations", "10,000 generations", "ratio"],
        rows,
    )
    large = (
        "import cmeta; problem = cmeta.problems.get({!r}, 2000, shift=1)\n"
        "cmeta.minimize(problem, max_evals=2e7, callback=lambda result: result.nfev > 1.2e6)"
    )
    print_table(
        "Peak memory in MB of `auto`, D = 2,000, after 1.2 of 20 million evaluations",
        ["function", "MB"],
        ((name, peak_megabytes(large.format(name))) for name in ("rastrigin", "ackley")),
    )
    constrained = (
        "import cmeta, numpy; rows = numpy.random.default_rng(0).normal(size=(100, 2000))\n"
        "cmeta.minimize(cmeta.problems.get('rastrigin', 2000, shift=1), max_evals={}, seed=1,\n"
        "    constraints=lambda x: rows @ x + 1, callback=lambda result: result.nfev > 1e5)"
    )
    print_table(
        "The same with 100 constraints, after 100,000 evaluations",
        ["budget", "MB"],
        ((budget, peak_megabytes(constrained.format(budget))) for budget in (1e6, 2e7)),
    )
