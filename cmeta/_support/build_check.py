"""Turns the import error of an unbuilt checkout into advice."""

from importlib.util import find_spec

if find_spec("cmeta_ext.kernels.dispatch") is None:
    from pathlib import Path

    raise ImportError(
        f"cmeta was imported from {Path(__file__).parents[2]}, where it has not been built for "
        "this Python. Run `make build` or `pip install -e .` there. If you have installed it "
        "with `pip install .`, start Python in another folder."
    )
