"""Every batch of a whole run, against the method's plain version in `plain/`."""

from importlib import import_module
from pathlib import Path

import pytest
from replay import NAMES, cases, compare

import cmeta

PLAIN = {name: import_module(f"plain.{name}") for name in NAMES}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        pytest.param(name, options, id=f"{name}-{label}")
        for name in NAMES
        for label, options in cases(name, PLAIN[name]).items()
    ],
)
def test_the_same_draws_give_the_same_batches(name, options):
    compare(name, PLAIN[name], options)


def test_every_method_has_a_step_test():
    """It has a plain version, or else a file `test_<name>.py` or `test_<name>_steps.py`."""
    files = Path(__file__).parent.glob("test_*.py")
    apart = {path.stem.removeprefix("test_").removesuffix("_steps") for path in files}
    assert set(cmeta.methods()) - set(NAMES) - apart == set()
