"""Methods that others write in Cython, from the docs of this release or an earlier one."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs/own-methods.md").read_text()

BUILD = """
import cmeta, cmeta_ext.methods.comparators, numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

folders = [cmeta.get_include(), numpy.get_include()]
module = Extension("NAME", ["NAME.pyx"], include_dirs=folders, extra_compile_args=["-O0"])
modules = cythonize([module], include_path=folders, language_level=3)
setup(ext_modules=modules, script_args=["build_ext", "--inplace"])

for package in (cmeta_ext.methods, cmeta_ext.methods.comparators):  # as if it were in them
    package.__path__.append(".")
"""

# It uses what the first release taught, under the names that it had there.
FIRST_RELEASE = """
from cmeta_ext.engine.cost cimport Cost, better, finite_values
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport IF_NO_WORSE, Swarm

from cmeta_ext.options import real, whole


cdef class Walk(Swarm):
    options = {"population": whole(8, "walkers"), "step": real(0.1, "the deviation", 0.0)}
    remembers = (*Swarm.remembers, "turn")

    cdef public Py_ssize_t turn

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef double deviation = uniform(self.random) * (1.0 - self.progress()) ** 4
        self.turn = i
        kernels.pull(
            y, self.dim, self.search.best, deviation, self.normals(), self.box.upper, self.box.lower
        )

    def is_sound(self, bint is_running, Py_ssize_t pending):
        return super().is_sound(is_running, pending) and self.turn < self.size
"""


def test_the_example_of_the_docs(python, tmp_path):
    (tmp_path / "hill_climb.pyx").write_text(re.search(r"```cython\n(.*?)```", PAGE, re.S)[1])
    entry = re.search(r"Add `(.*?)` to `_CLASSES`", PAGE)[1]
    program = f"""
cmeta._methods.catalogue._CLASSES.update({{{entry}}})
assert cmeta.methods()["hill_climb"].options == {{"population": 8, "step": 0.1}}
problem = cmeta.problems.get("sphere", 5, shift=0)
assert cmeta.minimize(problem, method="hill_climb", seed=0).fun < 1e-8
"""
    python(BUILD.replace("NAME", "hill_climb") + program)


def test_a_method_from_the_first_release_builds_and_its_check_is_called(python, tmp_path):
    (tmp_path / "walk.pyx").write_text(FIRST_RELEASE)
    program = """
import pytest

cmeta._catalogue._CLASSES["walk"] = "walk.Walk"
problem = cmeta.problems.get("sphere", 5, shift=0)
assert cmeta.minimize(problem, method="walk", seed=0).fun < 1e-6

optimizer = cmeta.Optimizer(problem.bounds, "walk", seed=0)
optimizer.__setstate__(optimizer.__getstate__())
for key in ("turn", "phase"):  # its own check, and the frame's
    state = optimizer.__getstate__()
    state["run"]["method"][key] = 8
    with pytest.raises(ValueError, match="damaged"):
        optimizer.__setstate__(state)
"""
    python(BUILD.replace("NAME", "walk") + program)
