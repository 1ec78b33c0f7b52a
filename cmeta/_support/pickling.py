"""A pickle names a class or function by its module, and must outlive the internal layout."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# Modules that old pickles name, and where their contents are now.
_MOVED = {
    "cmeta._audit": "cmeta",
    "cmeta._catalogue": "cmeta._methods.catalogue",
    "cmeta._include": "cmeta",
    "cmeta._optimize": "cmeta",
}


def publish(module: str, *members: Any) -> None:
    """Make pickles name these classes and functions by the public module that exports them."""
    for member in members:
        member.__module__ = module


def publish_under(owner: Any, *members: Any) -> None:
    """The same for internals that a pickle of the published `owner` holds."""
    for member in members:
        name = "_" + member.__name__.lstrip("_")
        setattr(owner, name, member)
        member.__module__, member.__qualname__ = owner.__module__, f"{owner.__qualname__}.{name}"


class _MovedModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # tools that walk sys.modules ask for __file__ and the like
            raise AttributeError(name)
        return getattr(import_module(_MOVED[self.__name__]), name)


def register_moved_modules() -> None:
    for name in _MOVED:
        package, _, child = name.rpartition(".")
        sys.modules[name] = _MovedModule(name)
        setattr(sys.modules[package], child, sys.modules[name])
