"""Array types and the plane geometry of complex numbers: the point (x, y) is x + jy."""

import copy
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

# numpy's stubs lose the element type in mixed arithmetic, so these names inform the reader only.
FloatArray = NDArray[Any]
ComplexArray = NDArray[Any]
IntArray = NDArray[Any]
BoolArray = NDArray[Any]

T = TypeVar("T")

EPSILON = float(np.finfo(float).eps)

# Once glibc has freed a block this large, it reuses the memory of smaller ones and no longer gets
# each temporary array afresh from the system. That is a third of the time of a small solve.
np.empty(24 << 20, np.uint8)


def dot(a: Any, b: Any) -> Any:
    """The scalar product of vectors written as complex numbers."""
    return a.real * b.real + a.imag * b.imag


def cross(a: Any, b: Any) -> Any:
    """The cross product of vectors as complex numbers: positive if b is to the left of a."""
    return a.real * b.imag - a.imag * b.real


def direction(degrees: Any) -> Any:
    """Unit vectors at angles in degrees.

    Their rounding is useful: 360° falls just below the x axis, and 0° on it.
    """
    return np.exp(1j * np.radians(degrees))


def peak(values: ComplexArray) -> float:
    """The largest finite magnitude, or 0."""
    return float(np.abs(values[np.isfinite(values)]).max(initial=0.0))


def batches(count: int, size: int) -> Iterator[slice]:
    """Slices that cover range(count), to bound the size of temporary arrays."""
    size = max(size, 1)
    return (slice(start, start + size) for start in range(0, count, size))


def groups(labels: IntArray) -> list[IntArray]:
    """The indices of each of the small whole numbers that occur among the labels."""
    return [(labels == label).nonzero()[0] for label in np.bincount(labels).nonzero()[0]]


def distinct(*columns: NDArray[Any]) -> tuple[IntArray, IntArray]:
    """One index for each different row of the columns, and which of those each row is."""
    seen: dict[Any, int] = {}
    rows = zip(*(column.tolist() for column in columns), strict=True)
    kinds = np.array([seen.setdefault(row, len(seen)) for row in rows])
    examples = np.empty(len(seen), int)
    examples[kinds] = np.arange(len(kinds))
    return examples, kinds


def runs(mask: BoolArray) -> IntArray:
    """The first and the last index of each run of true values, shape (runs, 2)."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges.reshape(-1, 2) - np.arange(2)


def even_points(count: int, most: int) -> IntArray:
    """At most `most` evenly spread indices into `count` items, with both ends."""
    if count <= most:
        return np.arange(count)
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


def block_extremes(values: FloatArray, size: int) -> IntArray:
    """The indices of the least and the greatest value in each block of that size."""
    blocks = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(blocks))
    return np.concatenate([starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1)])


def in_single_precision(holder: T) -> T:
    """A copy of an object whose complex arrays have half the digits, and so twice the speed."""
    rough = copy.copy(holder)
    for name, value in vars(holder).items():
        if isinstance(value, np.ndarray) and value.dtype == complex:
            setattr(rough, name, value.astype(np.complex64))
    return rough


def add_rows(total: NDArray[Any], index: IntArray, rows: NDArray[Any]) -> None:
    """Add rows to those of `total` at some sorted indices, more quickly than `np.add.at` does."""
    starts = np.flatnonzero(np.append(True, index[1:] != index[:-1]))
    total[index[starts]] += np.add.reduceat(rows, starts)


def ragged(counts: IntArray) -> tuple[IntArray, IntArray]:
    """Each item's group and its place in it, for groups of the given sizes laid end to end."""
    group = np.repeat(np.arange(counts.size), counts)
    return group, np.arange(group.size) - (counts.cumsum() - counts)[group]
