"""The numbers and plain structures of a MATLAB 5 file, unpacked and checked.

scipy trusts the types that a file states, and one wrong byte there crashes the whole process.
"""

import struct
import zlib
from collections.abc import Iterator

from edgewave.measurements.formats.archives import File, check_unpacked
from edgewave.measurements.limits import MOST_MEMBERS, MOST_UNPACKED_BYTES

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = frozenset((1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16))
_STRUCTURE, _NUMBER_CLASSES, _COMPLEX = 2, range(6, 16), 0x800
_DEEPEST = 3

Element = tuple[int, memoryview]


def plain_variables(file: File) -> bytes:
    """A MAT-file's bytes less its text, cells and objects. Damage raises a ValueError."""
    order = "<" if file.content[_HEADER - 2 : _HEADER] == b"IM" else ">"
    kept, unpacked = [file.content[:_HEADER]], 0
    for kind, content in _elements(memoryview(file.content)[_HEADER:], order):
        if kind == _COMPRESSED:
            whole = zlib.decompressobj().decompress(content, MOST_UNPACKED_BYTES + 1 - unpacked)
            check_unpacked(unpacked := unpacked + len(whole), file.name)
            ((kind, content),) = _elements(memoryview(whole), order)
        if kind == _MATRIX and (matrix := _plain(content, order, _DEEPEST)):
            kept.append(_packed(_MATRIX, matrix, order))
    return b"".join(kept)


def _elements(content: memoryview, order: str) -> Iterator[Element]:
    place = 0
    for _ in range(MOST_MEMBERS):
        if place + 8 > len(content):
            return
        kind, size = struct.unpack_from(f"{order}II", content, place)
        if kind >> 16:  # four bytes or fewer lie in the tag itself
            yield kind & 0xFFFF, content[place + 4 : place + 4 + min(kind >> 16, 4)]
            size = 0
        elif place + 8 + size > len(content):
            raise ValueError("it is cut short")
        else:
            yield kind, content[place + 8 : place + 8 + size]
        place += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
    raise ValueError(f"it has more variables than the limit of {MOST_MEMBERS:,}")


def _packed(kind: int, content: bytes | memoryview, order: str) -> bytes:
    tag = struct.pack(f"{order}II", kind, len(content))
    return b"".join([tag, content, bytes(-len(content) % 8)])


def _plain(matrix: memoryview, order: str, depth: int) -> bytes:
    """A numeric or structure variable, repacked and checked; empty for any other kind."""
    if not matrix:
        return b""
    (flags,) = struct.unpack_from(f"{order}I", matrix, 8)
    if flags & 0xFF != _STRUCTURE and flags & 0xFF not in _NUMBER_CLASSES:
        return b""
    parts: list[tuple[int, bytes | memoryview]] = list(_elements(matrix, order))
    if flags & 0xFF == _STRUCTURE:
        if not depth or parts[1][1] != struct.pack(f"{order}ii", 1, 1):
            return b""
        heads = parts[:5]
        fields = [(_MATRIX, _plain(memoryview(part), order, depth - 1)) for _, part in parts[5:]]
    else:
        heads, fields = parts, []
    count = 5 if flags & _COMPLEX or flags & 0xFF == _STRUCTURE else 4
    if len(heads) != count or len(heads[0][1]) != 8 or {k for k, _ in heads} - _NUMBER_TYPES:
        raise ValueError("a variable is damaged")
    return b"".join(_packed(kind, part, order) for kind, part in heads + fields)
