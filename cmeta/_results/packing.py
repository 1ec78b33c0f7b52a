"""A history as bytes: little-endian doubles, deflated.

They are the numbers of entries, columns and populations; the table, column by column;
the size of each population; and their points.
"""

import zlib

import numpy as np

from cmeta._run.history import History
from cmeta_ext.checks import Floats
from cmeta_ext.memory import require_memory


class DamageError(Exception):
    pass


def packed(history: History) -> bytes:
    columns = [history.evals, history.best]
    if history.mean is not None and history.diversity is not None and history.path is not None:
        columns += [history.mean, history.diversity, *history.path.T]
    populations = history.positions or []
    parts = [
        np.array([len(history.evals), len(columns), len(populations)]),
        *columns,
        np.array([len(population) for population in populations]),
        *(population.ravel() for population in populations),
    ]
    return zlib.compress(np.concatenate(parts, dtype="<f8").tobytes(), level=1)


class Unpacker:
    """Deflated data can be a thousandth of its size, so it adds the sizes up before inflating."""

    def __init__(self, source: str) -> None:
        self._source, self._size = source, 0

    def unpacked(self, blob: bytes) -> History:
        self._stream, self._rest = zlib.decompressobj(), blob
        entries, columns, populations = self._counts(3)
        if columns < (5 if populations else 2) or columns in (3, 4) or populations > entries:
            raise DamageError("a history has an impossible shape")
        table = self._numbers(entries * columns).reshape(columns, entries)
        with np.errstate(all="ignore"):
            history = History(table[0].astype(np.int64), table[1])
        if columns > 2:
            history.mean, history.diversity, history.path = table[2], table[3], table[4:].T
        if populations:
            self._reserve(200 * populations)  # for the array objects
            sizes = self._counts(populations)
            points = self._numbers(sum(sizes) * (columns - 4)).reshape(-1, columns - 4)
            history.positions = np.split(points, np.cumsum(sizes)[:-1])
        if self._inflated(1) or not self._stream.eof:  # the checksum is at the end
            raise DamageError("a history does not end where it should")
        return history

    def _reserve(self, size: int) -> None:
        self._size += size
        remedy = "load it with history=False"
        require_memory(self._size + size, f"reading the histories of {self._source}", remedy)

    def _inflated(self, size: int) -> bytes:
        try:
            content = self._stream.decompress(self._rest, size) if size else b""
        except zlib.error as error:
            raise DamageError(error) from None
        self._rest = self._stream.unconsumed_tail if size else self._rest
        return content

    def _numbers(self, count: int) -> Floats:
        if 8 * count <= 1032 * (len(self._rest) + 8):  # the most that deflate can achieve
            self._reserve(8 * count)
            if len(content := self._inflated(8 * count)) == 8 * count:
                return np.frombuffer(content, "<f8").astype(float)
        raise DamageError("a history is cut short")

    def _counts(self, count: int) -> list[int]:
        numbers = self._numbers(count).tolist()
        if not all(0 <= number < 2**40 and number.is_integer() for number in numbers):
            raise DamageError("a history has an impossible size")
        return [int(number) for number in numbers]
