"""The engineering design problems: their boxes, discrete variables and best known points."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from cmeta.problems._problem import Problem
from cmeta_ext.problems.design import DESIGNS

Pairs = Sequence[tuple[float, float]]


class Variant(NamedTuple):
    design: str
    bounds: Pairs
    x_opt: Sequence[float]  # just inside its active constraints
    steps: Sequence[float] = ()
    sense: Literal["min", "max"] = "min"


_VESSEL: Pairs = [(10, 200), (10, 200)]
_WELD: Pairs = [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)]
_BEARING: Pairs = [(125, 150), (10.5, 31.5), (4, 50), (0.515, 0.6), (0.515, 0.6)]
_BEARING = [*_BEARING, (0.4, 0.5), (0.6, 0.7), (0.3, 0.4), (0.02, 0.1), (0.6, 0.85)]
_BEARING_REST = (0.515, 0.515, 0.45, 0.65, 0.3, 0.05, 0.65)


def _reducer(shortest_shaft: float, shaft: float, diameter: float) -> Variant:
    bounds = [
        (2.6, 3.6),
        (0.7, 0.8),
        (17, 28),
        (7.3, 8.3),
        (shortest_shaft, 8.3),
        (2.9, 3.9),
        (5, 5.5),
    ]
    x_opt = (3.500000000000035, 0.7, 17, 7.3, shaft, 3.3502146660964587, diameter)
    return Variant("speed_reducer", bounds, x_opt, (0, 0, 1, 0, 0, 0, 0))


VARIANTS = {
    "spring": Variant(
        "spring",
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        (0.05168906088654775, 0.3567177350790027, 11.288966028358205),
    ),
    "pressure_vessel": Variant(
        "pressure_vessel",
        [(0, 99), (0, 99), *_VESSEL],
        (0.7781686413751189, 0.3846491626279135, 40.3196187240989, 200),
    ),
    "pressure_vessel_grid": Variant(
        "pressure_vessel",
        [(0.0625, 6.1875), (0.0625, 6.1875), *_VESSEL],
        (0.8125, 0.4375, 42.0984455958544, 176.6365958424482),
        (0.0625, 0.0625, 0, 0),
    ),
    "welded_beam": Variant(
        "welded_beam",
        _WELD,
        (0.20572963978606998, 3.470488665628235, 9.036623910357667, 0.20572963978607997),
    ),
    "welded_beam_j4": Variant(
        "welded_beam_j4",
        _WELD,
        (0.20572963978606998, 3.2531200407443204, 9.036623910357667, 0.20572963978607997),
    ),
    "rolling_bearing": Variant(
        "rolling_bearing",
        _BEARING,
        (125.71905561467305, 21.42559024082809, 11, *_BEARING_REST),
        (0, 0, 1, 0, 0, 0, 0, 0, 0, 0),
        "max",
    ),
    "rolling_bearing_continuous": Variant(
        "rolling_bearing",
        _BEARING,
        (125, 21.87499999999875, 10.777009048229331, *_BEARING_REST),
        sense="max",
    ),
    "gear_train": Variant("gear_train", [(12, 60)] * 4, (16, 19, 43, 49), (1, 1, 1, 1)),
    "speed_reducer": _reducer(7.3, 7.715319911478342, 5.28665446498024),
    "speed_reducer_narrow": _reducer(7.8, 7.8, 5.286683229757934),
    "cantilever_beam": Variant(
        "cantilever_beam",
        [(0.01, 100)] * 5,
        (
            6.016015894150616,
            5.309173857413257,
            4.49432957332317,
            3.5014749704253294,
            2.1526653296728693,
        ),
    ),
    "i_beam": Variant(
        "i_beam", [(10, 50), (10, 80), (0.9, 5), (0.9, 5)], (50, 80, 0.9, 2.3217922606924337)
    ),
    "piston_lever": Variant(
        "piston_lever",
        [(0.05, 500), (0.05, 500), (0.05, 500), (0.05, 120)],
        (0.05, 2.0415135899181296, 4.083027179836239, 120),
    ),
    "piston_lever_wide": Variant(
        "piston_lever",
        [(0.05, 500), (0.05, 500), (0.05, 120), (0.05, 500)],
        (0.05, 1.0081135173579083, 2.0162270347157967, 500),
    ),
}


def build(name: str, dim: int | None) -> Problem:
    variant = VARIANTS[name]
    if dim not in (None, len(variant.bounds)):
        raise ValueError(f"{name} is defined for dim {len(variant.bounds)} only, not {dim}")
    design = DESIGNS[variant.design]
    box, x_opt = np.array(variant.bounds, dtype=float), np.array(variant.x_opt, dtype=float)
    return Problem(name, design, box, design(x_opt), x_opt, {}, variant.steps, variant.sense)
