"""Where the installed Cython declarations and C headers are."""


def get_include() -> str:
    """The folder to give Cython's ``include_path`` and the C compiler's ``include_dirs``."""
    from pathlib import Path

    return str(Path(__file__).resolve().parents[2])
