"""A column of text. A million Python strings take longer to make than all else that is done with them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from cmms.core.numbering import numbered

from .words import clean

__all__ = ["ZEROED", "Bytes", "Cells", "Integers", "Labels", "Mask", "utf8"]

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
_Places = NDArray[np.signedinteger[Any]]

ZEROED = bytes.maketrans(b"123456789", b"000000000")
# What is made of so many rows stays in the processor's cache.
_ROWS_AT_A_TIME = 16_384
# So many bytes of each cell are compared by NumPy. Longer cells are compared one by one.
_COMPARED = 64
_MIXERS = np.cumprod(np.full(_COMPARED // 8, 0x9E3779B97F4A7C15, np.uint64))
_FIRST_BYTES = np.tri(_COMPARED + 1, _COMPARED, -1, np.uint8) * np.uint8(255)


def utf8(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


@dataclass(frozen=True, eq=False)
class Cells:
    """Stretches of UTF-8, such as a whole file's, none of which holds a zero byte."""

    data: bytes
    starts: _Places
    lengths: _Places

    @classmethod
    def of(cls, texts: Iterable[str]) -> Cells:
        listed = list(texts)
        joined = "\0".join(listed)
        if joined.count("\0") >= len(listed):
            joined = "\0".join(text.replace("\0", "") for text in listed)
        data = utf8(joined + "\0")
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)[: len(listed)]
        lengths = np.diff(ends, prepend=-1) - 1
        return cls(data, ends - lengths, lengths)

    @classmethod
    def repeated(cls, text: str, length: int) -> Cells:
        one = cls.of([text])
        return cls(one.data, np.broadcast_to(one.starts, length), np.broadcast_to(one.lengths, length))

    @classmethod
    def joined(cls, parts: Sequence[Cells]) -> Cells:
        """One below the other."""
        if len(parts) == 1:
            return parts[0]
        buffers = {id(part.data): part.data for part in parts}
        offsets = dict(zip(buffers, np.cumsum([0, *map(len, buffers.values())]), strict=False))
        return cls(
            b"".join(buffers.values()),
            np.concatenate([part.starts + offsets[id(part.data)] for part in parts]),
            np.concatenate([part.lengths for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.starts)

    @overload
    def __getitem__(self, rows: int | np.integer[Any]) -> str: ...

    @overload
    def __getitem__(self, rows: slice | Mask | Integers) -> Cells: ...

    def __getitem__(self, rows: int | np.integer[Any] | slice | Mask | Integers) -> str | Cells:
        if isinstance(rows, slice | np.ndarray):
            return Cells(self.data, self.starts[rows], self.lengths[rows])
        start = self.starts.item(rows)
        return self.data[start : start + self.lengths.item(rows)].decode(errors="surrogatepass")

    def __iter__(self) -> Iterator[str]:
        return (cell.decode("utf-8", "surrogatepass") for cell in self._each())

    def _each(self) -> Iterator[bytes]:
        slices = map(slice, self.starts.tolist(), (self.starts + self.lengths).tolist())
        return map(self.data.__getitem__, slices)

    @property
    def filled(self) -> Mask:
        return self.lengths > 0

    def emptied(self, rows: Mask) -> Cells:
        return Cells(self.data, self.starts, np.where(rows, 0, self.lengths))

    def replaced(self, rows: Integers, others: Cells) -> Cells:
        """With the others in these rows, one for each."""
        source = np.arange(len(self))
        source[rows] = len(self) + np.arange(len(others))
        return Cells.joined([self, others])[source]

    def among(self, texts: Collection[str]) -> Mask:
        found = np.zeros(len(self), bool)
        for length in {len(utf8(text)) for text in texts}:
            found |= self.lengths == length
        rows = np.flatnonzero(found)
        codes, firsts = self[rows].groups()
        found[rows] = np.array([text in texts for text in self[rows[firsts]]], bool)[codes]
        return found

    def block(self, width: int) -> Bytes:
        """A row for each cell: so many bytes from its start, whether or not they are its own."""

        def windows(data: bytes) -> NDArray[np.void]:
            return np.ndarray(len(data) - width + 1, f"V{width}", data, strides=(1,))

        data = self.data.ljust(width)
        last = len(data) - width
        block = windows(data)[np.minimum(self.starts, last)]
        late = np.flatnonzero(self.starts > last)
        block[late] = windows(data[last:] + bytes(width))[self.starts[late] - last]
        return block.view(np.uint8).reshape(len(self), width)

    def groups(self, *, any_digits: bool = False) -> tuple[Integers, Integers]:
        """Equal cells get one number, in order of appearance: each row's number, and each number's first row.

        With `any_digits`, one digit equals another.
        """
        longest = int(self.lengths.max(initial=0))
        if not longest:
            return _one_group(len(self))
        width = min(-(-longest // 8) * 8, _COMPARED)
        own = _FIRST_BYTES[:, :width].copy().view(np.uint64)
        words = np.empty((len(self), width // 8), np.uint64)
        for start in range(0, len(self), _ROWS_AT_A_TIME):
            rows = slice(start, start + _ROWS_AT_A_TIME)
            block = self[rows].block(width)
            if any_digits:
                digits = block - ord("0")
                block -= digits * (digits < 10)
            np.bitwise_and(block.view(np.uint64), own.take(self.lengths[rows], axis=0, mode="clip"), out=words[rows])
        if longest <= width and (words[1:] == words[:-1]).all():
            return _one_group(len(self))
        codes, firsts = _by_hash(words)
        # The hash only proposes. A cell that differs from the first of its group is numbered by its whole text.
        strays = self.lengths > width
        for word in words.T:
            strays |= word != word[firsts][codes]
        if not strays.any():
            return codes, firsts
        texts = (cell.translate(ZEROED if any_digits else None) for cell in self[strays]._each())
        codes[strays] = len(firsts) + numbered(texts)[1]
        return _by_appearance(codes, int(codes.max()) + 1)


def _one_group(length: int) -> tuple[Integers, Integers]:
    return np.zeros(length, np.int64), np.arange(min(length, 1))


def _by_hash(words: NDArray[np.uint64]) -> tuple[Integers, Integers]:
    bits = min(len(words).bit_length() + 2, 18)
    hashes = words @ _MIXERS[: words.shape[1]]
    hashes >>= np.uint64(64 - bits)
    return _by_appearance(hashes.view(np.int64), 2**bits)


def _by_appearance(codes: Integers, size: int) -> tuple[Integers, Integers]:
    """Codes below `size`, numbered anew in order of appearance, and the first row of each."""
    if not len(codes) or (codes == codes[0]).all():
        return _one_group(len(codes))
    first = np.full(size, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    firsts = np.sort(first[first < len(codes)])
    first[codes[firsts]] = np.arange(len(firsts))
    return first[codes], firsts


@dataclass(frozen=True)
class Labels:
    """A column with few distinct values, so that each is worked on once: row i holds `values[codes[i]]`."""

    codes: Integers
    values: list[str]

    @classmethod
    def of(cls, cells: Cells) -> Labels:
        codes, firsts = cells.groups()
        return cls(codes, list(cells[firsts])).renamed(clean)

    @classmethod
    def as_written(cls, texts: Iterable[str]) -> Labels:
        values, codes = numbered(texts)
        return cls(codes, values)

    @classmethod
    def blank(cls, length: int) -> Labels:
        return cls(np.broadcast_to(np.int64(0), length), [""])

    @classmethod
    def combined(cls, parts: Sequence[Labels], combine: Callable[..., str]) -> Labels:
        """What `combine` makes of each row's labels."""
        values, codes = numbered(zip(*(part.codes.tolist() for part in parts), strict=True))
        texts = [combine(*(part.values[code] for part, code in zip(parts, row, strict=True))) for row in values]
        return cls(codes, texts).renamed(str)

    def cells(self) -> Cells:
        return Cells.of(self.values)[self.codes]

    def renamed(self, rename: Callable[[str], str]) -> Labels:
        """Labels that come out the same become one."""
        values, moved = numbered(map(rename, self.values))
        return Labels(self.codes if len(values) == len(moved) else moved[self.codes], values)

    def map(self, convert: Callable[[str], Any], dtype: type = bool) -> NDArray[Any]:
        converted: NDArray[Any] = np.array([convert(value) for value in self.values], dtype=dtype)
        if len(converted) and (converted == converted[0]).all():
            return np.full(len(self.codes), converted[0], dtype)
        return converted[self.codes]

    def take(self, rows: Mask | Integers) -> Labels:
        size = int(np.count_nonzero(rows)) if rows.dtype == bool else len(rows)
        if len(self.values) == 1 and size:
            return Labels(np.broadcast_to(np.int64(0), size), self.values)
        taken = self.codes[rows]
        codes, firsts = _by_appearance(taken, len(self.values))
        return Labels(codes, [self.values[code] for code in taken[firsts].tolist()])

    def replaced(self, rows: Mask, other: Labels) -> Labels:
        """These labels, with the other column's in the given rows."""
        if not rows.any():
            return self
        both = Labels(np.where(rows, other.codes + len(self.values), self.codes), self.values + other.values)
        return both.renamed(str)

    def counts(self) -> dict[str, int]:
        """How often each value occurs, the most frequent first."""
        counts = np.bincount(self.codes, minlength=len(self.values))
        return {self.values[code]: int(counts[code]) for code in np.argsort(-counts, kind="stable") if counts[code]}

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]
