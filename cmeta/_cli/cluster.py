"""Where a command's runs take place: `--workers` and `--scheduler`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cmeta._cli import sources
from cmeta._cli.output import UsageError
from cmeta._support.extras import require

_SECONDS_TO_CONNECT = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--workers", type=int, metavar="N", help="runs at once; -1 for all cores (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


@contextmanager
def client(address: Any) -> Iterator[Any]:
    if address is None:
        yield None
        return
    if not isinstance(address, str) or not address.strip():
        raise UsageError(f"the scheduler must be an address like tcp://host:8786, not {address!r}")
    distributed = require("distributed", "--scheduler")
    try:
        connection = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with connection:
        if not connection.nthreads():
            sources.note(f"{address} has no workers yet; the study waits for one")
        yield connection
