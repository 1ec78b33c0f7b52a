"""Benchmark problems: the CEC suites, classic functions, engineering designs, papers' suites.

>>> import cmeta
>>> problem = cmeta.problems.get("rastrigin", dim=3)
>>> problem([0, 0, 1])
1.0
"""

from cmeta._support import pickling as _pickling
from cmeta.problems._problem import Problem
from cmeta.problems._registry import get, names, suite, suites
from cmeta.problems._registry import shifted as _shifted

__all__ = ["Problem", "get", "names", "suite", "suites"]

_pickling.publish(__name__, Problem, get, names, suite, suites)
_pickling.publish_under(Problem, _shifted)
