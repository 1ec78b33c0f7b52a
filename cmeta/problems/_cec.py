"""Assembles the CEC functions from their tables and the organisers' data."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from cmeta.problems import _cec_tables as tables
from cmeta.problems._formulas import term
from cmeta.problems._problem import Problem
from cmeta.problems._shifts import seeded_uniform
from cmeta_ext.checks import Floats
from cmeta_ext.problems.function import Function
from cmeta_ext.problems.plans import Component

DEFAULT_DIMS = {"cec2014": 30, "cec2017": 30, "cec2022": 20}


def build(name: str, suite: str, number: int, dim: int | None) -> Problem:
    """A CEC function as a problem called `name`."""
    dim = dim or DEFAULT_DIMS[suite]
    defined = tables.dimensions(suite, number)
    if dim not in defined:
        raise ValueError(f"{name} is defined for dim {', '.join(map(str, defined))}, not {dim}")
    function, x_opt = _compile(suite, number, dim, suite)
    return Problem(name, function, _box(dim), tables.optimum(suite, number), x_opt, {})


def on_2014_data(name: str, number: int, dim: int | None) -> Problem:
    """A CEC2017 function with the shifts and matrices of CEC2014's of that number."""
    if dim not in (None, tables.MIXED_DIM):
        raise ValueError(f"{name} is defined for dim {tables.MIXED_DIM}, not {dim}")
    function, x_opt = _compile("cec2017", number, tables.MIXED_DIM, tables.MIXED)
    return Problem(name, function, _box(len(x_opt)), tables.optimum("cec2017", number), x_opt, {})


def moved(name: str, suite: str, number: int, dim: int, seed: int) -> Problem:
    """The same landscape, slid within the box so that its optimum lies at a random point.

    The compositions have a component at the origin, which this moves too.
    """
    components, x_opt = _components(suite, number, dim, suite)
    target = seeded_uniform(seed, -80, 80, dim)
    origins = organisers_data(suite, number, dim)[0] - x_opt + target
    components = [replace(part, origin=origins[k]) for k, part in enumerate(components)]
    optimum, box = tables.optimum(suite, number), _box(dim)
    return Problem(name, Function(dim, components, optimum), box, optimum, target, {"moved": seed})


def _box(dim: int) -> Floats:
    return np.tile([-100.0, 100.0], (dim, 1))


def organisers_data(archive: str, number: int, dim: int) -> tuple[Floats, Floats]:
    """Each component's shift and matrix. A hybrid's shuffle is folded into the matrix's rows."""
    from importlib.resources import files

    with (files(__package__) / "data" / f"{archive}.npz").open("rb") as file, np.load(file) as data:
        origins = data[f"f{number}_shifts"][:, :dim]
        matrices = data[f"f{number}_d{dim}_matrices"]
        if (shuffles := data.get(f"f{number}_d{dim}_shuffles")) is not None:
            matrices = np.take_along_axis(matrices, shuffles[:, :, None], axis=1)
    return origins, matrices


@lru_cache(maxsize=128)
def _compile(suite: str, number: int, dim: int, archive: str) -> tuple[Function, Floats]:
    components, x_opt = _components(suite, number, dim, archive)
    return Function(dim, components, tables.optimum(suite, number)), x_opt


def _components(suite: str, number: int, dim: int, archive: str) -> tuple[list[Component], Floats]:
    origins, matrices = organisers_data(archive, number, dim)
    components = [
        (_hybrid if ":" in definition else _simple)(definition, origins[k], matrices[k])
        for k, definition in enumerate(tables.components(suite, number))
    ]
    definition = tables.FUNCTIONS[suite][number]
    if isinstance(definition, tables.Composition):
        components = [
            replace(
                component,
                sharpness=1 / (2 * dim * definition.sigmas[k] ** 2),
                height=definition.heights[k],
                bias=definition.biases[k],
            )
            for k, component in enumerate(components)
        ]
    x_opt = origins[0].copy()
    if definition == "lev17":  # its minimum is at z = 1
        x_opt += np.linalg.solve(matrices[0], np.ones(dim))
    return components, x_opt


def _signs(origin: Floats) -> Floats:
    return np.where(origin < 0, -1.0, 1.0)


def _simple(key: str, origin: Floats, rotation: Floats) -> Component:
    name, scale = tables.BASICS[key.rstrip("*")]
    identity = np.eye(len(origin))
    matrix = identity if key.endswith("*") else rotation
    if key == "lun":  # only the argument of its cosines is rotated
        matrix = np.vstack([identity, rotation]) * _signs(origin)
    return Component([term(name, 0, len(matrix))], origin, scale * matrix)


def _hybrid(groups: str, origin: Floats, shuffled_rotation: Floats) -> Component:
    terms, blocks = [], []
    first = start = 0
    for group in groups.split():
        key, tenths = group.split(":")
        name, scale = tables.BASICS[key]
        size = int(tenths) * len(origin) // 10
        block = shuffled_rotation[first : first + size]
        # Two bugs in the organisers' code, which published results depend on.
        if key == "sf7":
            block = shuffled_rotation[:size]
        elif key == "lun":
            block = np.tile(block * _signs(origin[:size, None]), (2, 1))
        terms.append(term(name, start, len(block)))
        blocks.append(scale * block)
        first += size
        start += len(block)
    return Component(terms, origin, np.vstack(blocks))
