"""Tells the kinds of source apart by their content."""

import codecs
from contextlib import closing
from pathlib import Path
from typing import Any

from cmeta._inputs.arguments import Sense
from cmeta._results.reading.cec_folder import folder_records
from cmeta._results.reading.layouts import records_in
from cmeta._results.reading.source import Hints, Source
from cmeta._results.reading.text import decoded, split_rows
from cmeta._results.reading.workbook import workbook_rows
from cmeta._results.record import RunRecord
from cmeta._results.store import Store, is_database
from cmeta_ext.checks import as_choice, shown

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def checked_hints(sense: Sense, encoding: Any, decimal: Any, sheet: Any, suite: Any) -> Hints:
    if encoding is not None:
        try:
            "a".encode(encoding)
        except (LookupError, TypeError):
            raise ValueError(f"unknown encoding {shown(encoding)}; try cp1252 or utf-16") from None
        encoding = codecs.lookup(encoding).name
    return Hints(
        as_choice("sense", sense, ("min", "max")),
        encoding,
        as_choice("decimal", decimal, (".", ",", None)),
        None if sheet is None else str(sheet),
        as_choice("suite", suite and str(suite).lower(), ("cec2014", "cec2017", "cec2022", None)),
    )


def read(
    path: Path, hints: Hints, history: bool, notes: list[str]
) -> tuple[list[RunRecord], dict[str, Any]]:
    """The runs, and the study's settings if it is a store."""
    if not path.exists():
        raise FileNotFoundError(f"there is no file or folder {path}")
    if path.is_dir():
        return folder_records(path, hints, notes), {}
    if is_database(path):
        with closing(Store(path, create=False)) as store:
            return store.records(history), store.settings()
    source = Source(path, hints, notes)
    content = source.content()
    if content.startswith(_OLD_EXCEL):
        raise source.error("an .xls or password-protected workbook; save it as plain .xlsx or CSV")
    if content.startswith(_ZIP):
        return records_in(workbook_rows(content, source), source), {}
    return records_in(split_rows(decoded(content, source), source), source), {}
