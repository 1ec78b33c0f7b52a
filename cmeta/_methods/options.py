"""Turns the plain defaults of a `cmeta.Method` into checked options."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from cmeta._methods.base import Method
from cmeta_ext.checks import LARGEST_COUNT, as_count, shown
from cmeta_ext.options import Option, flag, real, whole


def options_of(kind: type[Method]) -> dict[str, Option]:
    name = kind.__name__
    for attribute in ("options", "presets"):
        if not isinstance(value := getattr(kind, attribute), Mapping):
            raise TypeError(f"{name}.{attribute} must be a dict, not {shown(value)}")
    defaults = dict(kind.options)
    minimum = as_count(f"{name}.min_population", kind.min_population)
    size = defaults.pop("population", max(30, minimum))
    population = whole(as_count(f"the population of {name}", size, minimum), "", minimum)
    others = {key: _option(f"option {key!r} of {name}", value) for key, value in defaults.items()}
    return {"population": population} | others


def _option(what: str, default: object) -> Option:
    if isinstance(default, bool):
        return flag(default, "")
    if isinstance(default, int):
        return Option(default, "", partial(as_count, minimum=-LARGEST_COUNT))
    if isinstance(default, float):
        return real(float(default), "")
    if isinstance(default, str):
        return Option(default, "", _as_text)
    raise TypeError(f"{what} must default to a bool, an int, a float or a str: {shown(default)}")


def _as_text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {shown(value)}")
    return value
