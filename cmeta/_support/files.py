"""Paths, and writes that replace a file whole or not at all."""

import contextlib
import glob
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from cmeta_ext.checks import shown

AnyPath: TypeAlias = str | os.PathLike[str]


def as_path(name: str, path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{name} must be a path, not {shown(path)}")
    # Absolute, as the objective may change folder. Links are followed rather than replaced.
    return with_home(path).resolve()


def with_home(path: AnyPath) -> Path:
    try:
        return Path(path).expanduser()
    except RuntimeError:  # as in a shell, a ~ that names no user is part of the name
        return Path(path)


@contextlib.contextmanager
def replacing(path: Path, what: str) -> Iterator[BinaryIO]:
    """A draft that takes the file's place once it is complete."""
    draft = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_native_id()}.cmeta-draft")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        message = f"could not save {what} ({error.strerror}); any earlier file is intact"
        raise OSError(error.errno, message, str(path)) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def remove_drafts(path: Path) -> None:
    """Remove what processes that were killed while saving left behind."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.*.cmeta-draft"):
        with contextlib.suppress(OSError):
            draft.unlink()
