"""Chooses a build of the kernels at import."""

from cpython.pycapsule cimport PyCapsule_GetPointer

import os
from importlib import import_module


cdef extern from "cmeta_ext/simd/cpu.h":
    bint cm_has_avx512()
    bint cm_has_avx2()
    bint cm_has_neon()


LEVELS = ("avx512", "avx2", "neon", "portable")

cdef str level_in_use
cdef dict formula_indices


def available_levels():
    """The levels that this CPU runs, fastest first."""
    wide = ["avx512"] * bool(cm_has_avx512()) + ["avx2"] * bool(cm_has_avx2())
    return (*wide, "neon" if cm_has_neon() else "portable")


def use(str level):
    """Switch the whole process to an available level. No run may be under way."""
    global kernels, level_in_use, formula_indices
    if level not in available_levels():
        raise ValueError(f"this CPU runs {', '.join(available_levels())}, not {level!r}")
    name = level if level.startswith("avx") else "baseline"
    build = import_module(f"cmeta_ext.kernels.builds.{name}")
    kernels = (<Kernels*>PyCapsule_GetPointer(build.TABLE, "cmeta_ext.kernels.table"))[0]
    formula_indices = build.FORMULA_INDEX
    level_in_use = level


def simd_level():
    """The vector build in use: "avx512", "avx2", "neon" or "portable".

    It is the fastest that the CPU runs, unless the environment variable
    ``CMETA_SIMD`` named a lower one when cmeta was imported.
    """
    return level_in_use


def formula_index(str name):
    """The number by which every build knows a basic function."""
    return formula_indices[name]


def level_for(str ceiling):
    """The fastest available level that is not above `ceiling`; "" sets none."""
    wanted = ceiling.strip().lower() or LEVELS[0]
    if wanted not in LEVELS:
        raise ValueError(f"CMETA_SIMD is {ceiling!r}; use one of {', '.join(LEVELS)}, or unset it")
    for level in available_levels():
        if LEVELS.index(level) >= LEVELS.index(wanted):
            break
    return level


use(level_for(os.environ.get("CMETA_SIMD", "")))
