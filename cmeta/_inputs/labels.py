"""Names that users give to methods and problems."""

from collections.abc import Iterable, Mapping
from typing import Any

from cmeta._support.text import clean_text, folded
from cmeta_ext.checks import shown


def as_label(name: str, label: Any) -> str:
    if not isinstance(label, str):
        raise TypeError(f"{name} must be a string, not {shown(label)}")
    if not label or label != clean_text(label):
        raise ValueError(
            f"{name} must be one line of visible text with single spaces, not {shown(label)}"
        )
    return label


def labelled(name: str, given: Any) -> list[tuple[str | None, Any]]:
    """One item, a list of them, or a dict from labels to them."""
    if isinstance(given, Mapping):
        items: list[tuple[str | None, Any]] = [
            (as_label(f"each label in {name}", label), item) for label, item in given.items()
        ]
    elif isinstance(given, Iterable) and not isinstance(given, str):
        items = [(None, item) for item in given]
    else:
        items = [(None, given)]
    if not items:
        raise ValueError(f"{name} is empty; a study needs at least one")
    return items


def require_distinct(name: str, labels: Iterable[str]) -> None:
    seen = set()
    for label in labels:
        if folded(label) in seen:
            raise ValueError(
                f"{name} has {label!r} twice; pass a dict that gives each a label of its own"
            )
        seen.add(folded(label))
