"""Loads `module:function` or `file.py:function`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any

from cmeta._cli.output import UsageError
from cmeta._support.errors import describe


@contextmanager
def output_to_stderr() -> Iterator[None]:
    """Keeps what the user's code prints, also in workers and in C, out of the JSON."""
    sys.stdout.flush()
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(original, 1)
        os.close(original)


def load(spec: str, base: Path | None = None) -> Any:
    location, _, attribute = spec.rpartition(":")
    folder, module_name = (base or Path()).resolve(), location
    if location.endswith(".py"):
        path = (folder / location).resolve()
        if not path.is_file():
            raise UsageError(f"there is no file {location}")
        folder, module_name = path.parent, path.stem
    sys.path.insert(0, str(folder))  # as `python -m` does; worker processes inherit it
    try:
        module = import_module(module_name)
    except Exception as error:
        raise UsageError(f"cannot import {location!r}: {describe(error)}") from None
    try:
        return reduce(getattr, attribute.split("."), module)
    except AttributeError:
        raise UsageError(f"{location} has no {attribute!r}; write MODULE:FUNCTION") from None
