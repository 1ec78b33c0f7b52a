"""What each CEC function is made of, as in the organisers' code.

The build reads this file too, so it imports nothing from cmeta.
"""

from typing import NamedTuple

# Key: the basic function, and the scale that goes with it wherever it is used.
BASICS = {
    "ell": ("elliptic", 1.0),
    "cig": ("bent_cigar", 1.0),
    "dis": ("discus", 1.0),
    "pow": ("different_powers", 1.0),
    "zak": ("zakharov", 1.0),
    "ros": ("centred_rosenbrock", 0.02048),
    "ack": ("ackley", 1.0),
    "wei": ("weierstrass", 0.005),
    "gri": ("griewank", 6.0),
    "ras": ("cec_rastrigin", 0.0512),
    "sch": ("modified_schwefel", 10.0),
    "kat": ("katsuura", 0.05),
    "hap": ("happy_cat", 0.05),
    "hgb": ("hgbat", 0.05),
    "grr": ("griewank_rosenbrock", 0.05),
    "sf6": ("schaffer_f6", 1.0),
    "sf7": ("schaffer_f7", 1.0),
    "lev17": ("levy_2017", 1.0),
    "lev22": ("levy_2022", 1.0),
    "lun": ("lunacek", 0.2),
}


class Composition(NamedTuple):
    components: str  # basic functions, or H and the id of a hybrid
    sigmas: tuple[float, ...]
    heights: tuple[float, ...]
    biases: tuple[float, ...] = (0, 100, 200, 300, 400, 500)


# A simple function is a key, with a star if it is not rotated. A hybrid lists its
# groups as key:tenths of the variables.
Definition = str | Composition

_FIVE = (10, 20, 30, 40, 50)
_SIX = (*_FIVE, 60)

SOLVED = 1e-8  # an error that the competitions count as 0

FUNCTIONS: dict[str, dict[int, Definition]] = {
    "cec2014": {
        **dict(enumerate(["ell", "cig", "dis", "ros", "ack", "wei", "gri", "ras*"], 1)),
        **dict(enumerate(["ras", "sch*", "sch", "kat", "hap", "hgb", "grr", "sf6"], 9)),
        17: "sch:3 ras:3 ell:4",
        18: "cig:3 hgb:3 ras:4",
        19: "gri:2 wei:2 ros:3 sf6:3",
        20: "hgb:2 dis:2 grr:3 ras:3",
        21: "sf6:1 hgb:2 ros:2 sch:2 ell:3",
        22: "kat:1 hap:2 grr:2 sch:2 ack:3",
        23: Composition("ros ell cig dis ell*", _FIVE, (1, 1e-6, 1e-26, 1e-6, 1e-6)),
        24: Composition("sch* ras hgb", (20, 20, 20), (1, 1, 1)),
        25: Composition("sch ras ell", (10, 30, 50), (0.25, 1, 1e-7)),
        26: Composition("sch hap ell wei gri", (10, 10, 10, 10, 10), (0.25, 1, 1e-7, 2.5, 10)),
        27: Composition("hgb ras sch wei ell", (10, 10, 10, 20, 20), (10, 10, 2.5, 25, 1e-6)),
        28: Composition("grr hap sch sf6 ell", _FIVE, (2.5, 10, 2.5, 5e-4, 1e-6)),
        29: Composition("H17 H18 H19", (10, 30, 50), (1, 1, 1)),
        30: Composition("H20 H21 H22", (10, 30, 50), (1, 1, 1)),
    },
    "cec2017": {
        **dict(enumerate(["cig", "pow", "zak", "ros", "ras"], 1)),
        **dict(enumerate(["sf7*", "lun", "ras", "lev17", "sch"], 6)),
        11: "zak:2 ros:4 ras:4",
        12: "ell:3 sch:3 cig:4",
        13: "cig:3 ros:3 lun:4",
        14: "ell:2 ack:2 sf7:2 ras:4",
        15: "cig:2 hgb:2 ras:3 ros:3",
        16: "sf6:2 hgb:2 ros:3 sch:3",
        17: "kat:1 ack:2 grr:2 sch:2 ras:3",
        18: "ell:2 ack:2 ras:2 hgb:2 dis:2",
        19: "cig:2 ras:2 grr:2 wei:2 sf6:2",
        20: "hgb:1 kat:1 ack:2 ras:2 sch:2 sf7:2",
        21: Composition("ros ell ras", (10, 20, 30), (1, 1e-6, 1)),
        22: Composition("ras gri sch", (10, 20, 30), (1, 10, 1)),
        23: Composition("ros ack sch ras", (10, 20, 30, 40), (1, 10, 1, 1)),
        24: Composition("ack ell gri ras", (10, 20, 30, 40), (10, 1e-6, 10, 1)),
        25: Composition("ras hap ack dis ros", _FIVE, (10, 1, 10, 1e-6, 1)),
        26: Composition("sf6 sch gri ros ras", (10, 20, 20, 30, 40), (5e-4, 1, 10, 1, 10)),
        27: Composition("hgb ras sch cig ell sf6", _SIX, (10, 10, 2.5, 1e-26, 1e-6, 5e-4)),
        28: Composition("ack gri dis ros hap sf6", _SIX, (10, 10, 1e-6, 1, 1, 5e-4)),
        29: Composition("H15 H16 H17", (10, 30, 50), (1, 1, 1)),
        30: Composition("H15 H18 H19", (10, 30, 50), (1, 1, 1)),
    },
    "cec2022": {
        **dict(enumerate(["zak", "ros", "sf7*", "ras", "lev22"], 1)),
        6: "cig:4 hgb:4 ras:2",
        7: "hgb:1 kat:2 ack:2 ras:2 sch:1 sf7:2",
        8: "kat:3 hap:2 grr:2 sch:1 ack:2",
        9: Composition(
            "ros ell cig dis ell*", _FIVE, (1, 1e-6, 1e-26, 1e-6, 1e-6), (0, 200, 300, 100, 400)
        ),
        10: Composition("sch* ras hgb", (20, 10, 10), (1, 1, 1), (0, 200, 100)),
        11: Composition(
            "sf6 sch gri ros ras",
            (20, 20, 30, 30, 20),
            (5e-4, 1, 10, 1, 10),
            (0, 200, 300, 400, 200),
        ),
        12: Composition(
            "hgb ras sch cig ell sf6",
            _SIX,
            (10, 10, 2.5, 1e-26, 1e-6, 5e-4),
            (0, 300, 500, 100, 400, 200),
        ),
    },
}

WITHDRAWN = {("cec2017", 2)}

_OPTIMA_2022 = (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700)


def optimum(suite: str, number: int) -> float:
    return float(_OPTIMA_2022[number - 1] if suite == "cec2022" else 100 * number)


# CEC2017's code, left to read CEC2014's files of the same names, as the ASCA paper ran it.
# For f21 and f22 it would read past their end.
MIXED, MIXED_NUMBERS, MIXED_DIM = "cec2017_on_2014", range(23, 31), 30


def components(suite: str, number: int) -> list[str]:
    """Each component's definition as a simple function or a hybrid."""
    definition = FUNCTIONS[suite][number]
    if isinstance(definition, str):
        return [definition]
    keys = definition.components.split()
    return [components(suite, int(key[1:]))[0] if key[0] == "H" else key for key in keys]


def has_hybrids(suite: str, number: int) -> bool:
    return ":" in components(suite, number)[0]


def dimensions(suite: str, number: int) -> list[int]:
    dims = [10, 20] if suite == "cec2022" else [10, 20, 30, 50, 100]
    if not has_hybrids(suite, number):
        return [2, *dims]
    if suite == "cec2017" and number != 20:
        dims.remove(20)
    return dims
