import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import cmeta
from cmeta._cli.main import main
from cmeta_ext.kernels import dispatch

# For `checks`. Last, so that an installed cmeta comes before the checkout.
sys.path.append(str(Path(__file__).parents[1]))

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def use_level():
    """Switches the kernels' build, and back after the test."""
    before = cmeta.simd_level()
    yield dispatch.use
    dispatch.use(before)


@pytest.fixture(params=dispatch.available_levels())
def level(request, use_level):
    """Runs a test at every vector level that this CPU has."""
    use_level(request.param)
    return request.param


@pytest.fixture(params=list(cmeta.methods()))
def method(request):
    """Runs a test over the whole catalogue."""
    return request.param


@pytest.fixture
def python(tmp_path):
    """Runs a program in a new process and an empty folder."""

    def run(program, *arguments, check=True, **keywords):
        command = [sys.executable, "-c", textwrap.dedent(program), *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, timeout=300, **keywords
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    return run


@pytest.fixture
def cli(capsys):
    """Runs a command line, and returns its output or its error."""

    def run(line, status=0):
        assert main(line.split()) == status
        output = capsys.readouterr()
        assert (output.err if status == 0 else output.out) == ""
        return output.out or output.err

    return run
