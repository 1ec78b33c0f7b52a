"""Errors of the user's own code, as text."""

import traceback
from pathlib import Path


def describe(error: BaseException) -> str:
    """An error of the user's own code in one line, with the place where it arose."""
    ours = ("<frozen", "importlib", "concurrent", "loky", "cmeta/", "cmeta_ext/")
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not any(part in frame.filename for part in ours)]
    place = f" ({Path(theirs[0].filename).name}, line {theirs[0].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"
