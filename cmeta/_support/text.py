"""Names and other text from users: how they are matched and cleaned."""

import unicodedata

_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in some scripts


def folded(name: str) -> str:
    """What names are matched by: neither letter case nor the way of encoding accents counts."""
    return unicodedata.normalize("NFKC", name).casefold()


def clean_text(text: str) -> str:
    """One line, with nothing in it that a terminal would obey."""
    if not text.isprintable():
        text = "".join(
            letter if letter.isprintable() or letter in _JOINERS else " " for letter in text
        )
    return " ".join(text.split())
