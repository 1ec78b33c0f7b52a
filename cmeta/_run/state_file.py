"""Saved states on disk: a zip of arrays and one JSON document, with no pickle inside."""

import json
import math
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from cmeta._support.files import replacing
from cmeta._support.formats import FORMAT_VERSION, check_version

_HEADER = "cmeta-state.json"
_ARRAY = "$array"
_MOST_HEADER_BYTES = 2**25  # parsed, it can be 25 times as large


def write(path: Path, state: dict[str, Any]) -> None:
    """Replace the file whole or not at all."""
    arrays: list[np.ndarray[Any, Any]] = []

    def stand_in(array: np.ndarray[Any, Any]) -> dict[str, str]:
        arrays.append(array)
        return {_ARRAY: f"{len(arrays) - 1}.npy"}

    header = json.dumps(state, default=stand_in)
    if len(header) > _MOST_HEADER_BYTES:
        raise TypeError("a method's text and plain numbers are too large to save; use arrays")
    with replacing(path, "the state") as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(_HEADER, header)
        for number, array in enumerate(arrays):
            with archive.open(f"{number}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def read(path: Path) -> dict[str, Any]:
    """It takes little more memory than the file is long, whatever the file claims."""
    with path.open("rb") as file:
        try:
            members = _Members(zipfile.ZipFile(file), path.stat().st_size)
            header = members.header()
            version = int(json.loads(header)["format"])
            is_known = version <= FORMAT_VERSION
            state = json.loads(header, object_hook=members.filled) if is_known else {}
        except MemoryError:
            raise
        except Exception as error:  # damage can surface as almost any error
            raise damaged(path) from error
    check_version(version, str(path))
    return dict(state)


class _Members:
    """A zip checks each member's checksum as its last byte is read."""

    def __init__(self, archive: zipfile.ZipFile, size: int) -> None:
        self._archive, self._bytes_left = archive, size

    def _claim(self, name: str) -> int:
        size = self._archive.getinfo(name).file_size
        self._bytes_left -= size
        if self._bytes_left < 0:  # `write` compresses nothing, and names each member once
            raise ValueError("the members are larger than the file")
        return size

    def header(self) -> bytes:
        size = self._claim(_HEADER)
        if size > _MOST_HEADER_BYTES:
            raise ValueError("the header is too large")
        with self._archive.open(_HEADER) as member:
            return member.read(size + 1)

    def filled(self, item: dict[str, Any]) -> Any:
        if _ARRAY not in item:
            return item
        size = self._claim(item[_ARRAY])
        with self._archive.open(item[_ARRAY]) as member:
            # NumPy allocates whatever shape it is told before it reads.
            is_first = npy.read_magic(member) == (1, 0)
            read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
            shape, _, dtype = read_header(member)
            if math.prod(shape) * dtype.itemsize != size - member.tell():
                raise ValueError("an array is not as long as its shape")
            member.seek(0)
            return npy.read_array(member, allow_pickle=False)


def damaged(path: Path) -> ValueError:
    return ValueError(
        f"{path} is not a cmeta checkpoint, or is damaged. It was left as it is; "
        "choose another path, or delete it to start again"
    )
