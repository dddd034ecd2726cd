"""MATLAB files. Vectors of one length form a table, with their names as its labels."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import File, check_unpacked, damage_refused
from edgewave.measurements.formats.labels import Label, Role
from edgewave.measurements.formats.matlab_elements import plain_variables
from edgewave.measurements.formats.table import Table, check_size
from edgewave.measurements.limits import MOST_MEMBERS
from edgewave.numerics.arrays import FloatArray

Arrays = dict[str, FloatArray]

_NUMBER_CLASS = re.compile(r"double|single|u?int\d+|struct")


def matches(file: File) -> bool:
    """Whether a file is a MAT-file of version 5 to 7.3."""
    return file.content.startswith((b"MATLAB 5.0 MAT-file", b"MATLAB 7."))


def tables(file: File) -> dict[str, Table]:
    """A table for each matrix, and for each set of vectors of one length."""
    with damage_refused(file.name, "a MATLAB file"):
        variables = _hdf5(file) if file.content.startswith(b"MATLAB 7.") else _classic(file)
        arrays = {name: np.squeeze(array + 0.0) for name, array in variables if array.size}
    vectors = {name: array for name, array in arrays.items() if array.ndim == 1}
    settings = {
        name: array
        for name, array in arrays.items()
        if array.ndim == 0 and Label.read(name).role == "frequency"
    }
    found: dict[str, Arrays] = {}
    for length in sorted({len(vector) for vector in vectors.values()}, reverse=True):
        alike = {name: vector for name, vector in vectors.items() if len(vector) == length}
        if len(alike) > 1:
            found[", ".join(alike)] = alike | {n: np.full(length, v) for n, v in settings.items()}
    matrices = {name: array for name, array in arrays.items() if array.ndim == 2}
    # A matrix of phases goes with each other one of its shape.
    seconds = {n: m for n, m in matrices.items() if Label.read(n).role in ("phase", "imaginary")}
    for name, matrix in matrices.items():
        own = {name: matrix} | {n: m for n, m in seconds.items() if m.shape == matrix.shape}
        if grid := _on_grid(own, vectors, file):
            found = found | {name: grid} if name in seconds else {name: grid} | found
        else:
            found[name] = _side_by_side(name, matrix, vectors, file)
    if not found:
        raise InputError(
            f"{shown(file.name)} has no matrix, and no two vectors of one length; save the "
            "abscissa and the values as plain arrays, with names such as angle_deg and level_db"
        )
    return {name: _table(file.name, columns) for name, columns in found.items()}


def _having(vectors: Arrays, length: int, *roles: Role) -> Arrays:
    return {n: v for n, v in vectors.items() if len(v) == length and Label.read(n).role in roles}


def _on_grid(matrices: Arrays, vectors: Arrays, file: File) -> Arrays | None:
    """Matrices over a vector of angles or positions and one of frequencies, as a long table."""
    name, first = next(iter(matrices.items()))
    for rows, columns in (first.shape, first.T.shape):
        places = _having(vectors, rows, "angle", "position")
        frequencies = _having(vectors, columns, "frequency")
        if not places or not frequencies:
            continue
        if rows == columns:
            raise InputError(
                f"{shown(name)} in {shown(file.name)} is square, so either of its sides may be the "
                "frequency; save one frequency at a time"
            )
        return {
            **{n: np.repeat(vector, columns) for n, vector in places.items()},
            **{n: np.tile(vector, rows) for n, vector in frequencies.items()},
            **{n: (m if len(m) == rows else m.T).ravel() for n, m in matrices.items()},
        }
    return None


def _side_by_side(name: str, matrix: FloatArray, vectors: Arrays, file: File) -> Arrays:
    """A matrix's columns: a table of their own, or curves over an abscissa beside the matrix."""
    columns = matrix if matrix.shape[0] < matrix.shape[1] else matrix.T
    check_size(columns.shape[1], len(columns), file.name)
    axes = _having(vectors, columns.shape[1], "angle", "position", "frequency")
    if axes and not any(np.array_equal(c, axis) for c in columns for axis in axes.values()):
        return axes | {f"{name} {i}": column for i, column in enumerate(columns, 1)}
    return {f"#{i}": column for i, column in enumerate(columns)}


def _table(name: str, arrays: Arrays) -> Table:
    columns: list[tuple[str, FloatArray]] = []
    for key, array in arrays.items():
        label = "" if key.startswith("#") else key
        if np.iscomplexobj(array) and array.imag.any():
            columns += [(f"{label} re".strip(), array.real), (f"{label} im".strip(), array.imag)]
        else:
            columns.append((label, array.real))
    labels, values = zip(*columns, strict=True)
    check_size(len(values[0]), len(values), name)
    numbers = tuple(column.astype(float) for column in values)
    return Table(name, labels if any(labels) else (), numbers, range(1, len(values[0]) + 1))


def _classic(file: File) -> Iterator[tuple[str, FloatArray]]:
    from scipy.io import loadmat

    variables = loadmat(io.BytesIO(plain_variables(file)), simplify_cells=True)
    return _numeric({k: v for k, v in variables.items() if not k.startswith("__")}, "")


def _numeric(variables: dict[str, Any], parent: str) -> Iterator[tuple[str, FloatArray]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _numeric(value, f"{parent}{name}.")
        elif np.asarray(value).dtype.kind in "fciu":
            yield parent + name, np.asarray(value)


def _hdf5(file: File) -> Iterator[tuple[str, FloatArray]]:
    """The numeric arrays of a version 7.3 file, by their dotted names."""
    try:
        import h5py as hdf5
    except ImportError:  # it has no wheel for the newest Python
        import pyfive as hdf5

    with hdf5.File(io.BytesIO(file.content)) as root:
        names: list[str] = []
        root.visit(names.append)  # follows no link to another file
        total, skipped = 0, ["#"]
        for name in sorted(names)[:MOST_MEMBERS]:
            if name.startswith(tuple(skipped)):
                continue
            item = root[name]
            if not _holds_numbers(item.attrs):
                skipped.append(f"{name}/")
                continue
            is_elsewhere = getattr(item, "external", None) or getattr(item, "is_virtual", False)
            if not isinstance(item, hdf5.Dataset) or is_elsewhere:
                continue
            check_unpacked(total := total + item.size * item.dtype.itemsize, file.name)
            if item.dtype.names == ("real", "imag"):
                parts = item[...]
                yield name.replace("/", "."), (parts["real"] + 1j * parts["imag"]).T
            elif item.dtype.kind in "fciu":
                yield name.replace("/", "."), np.asarray(item[...]).T


def _holds_numbers(attributes: Mapping[str, Any]) -> bool:
    """Whether a 7.3 variable's stored integers or floats are its values.

    A string, date or table is stored as indices into a hidden store, an empty array as its shape,
    and a sparse matrix as three vectors.
    """
    kind = attributes.get("MATLAB_class", "double")
    kind = kind.decode(errors="replace") if isinstance(kind, bytes) else str(kind)
    is_coded = any(key in attributes for key in ("MATLAB_object_decode", "MATLAB_sparse"))
    is_empty = bool(np.any(attributes.get("MATLAB_empty", 0)))
    return bool(_NUMBER_CLASS.fullmatch(kind)) and not is_coded and not is_empty
