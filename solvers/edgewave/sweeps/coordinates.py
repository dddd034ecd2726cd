"""Labels for the scan's axes in a Dataset. They vary with whichever parameters move the scan."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

import numpy as np

from edgewave.case.scans import Scan
from edgewave.errors import InputError
from edgewave.numerics.arrays import FloatArray
from edgewave.sweeps.parameters import changed


def with_scan_coordinates(dataset: Any, scan: Scan, axes: tuple[str, ...]) -> Any:
    """An axis takes the name of the first coordinate that runs along it alone."""
    moving = [name for name in dataset.field.dims if name.startswith("scan.")]
    dims = (*moving, *axes)
    shape = [dataset.sizes[dim] for dim in dims]
    found: dict[str, FloatArray] = defaultdict(lambda: np.full(shape, np.nan))
    for index in np.ndindex(*shape[: len(moving)]):
        point = {
            name: dataset[name].values[i].item() for name, i in zip(moving, index, strict=True)
        }
        with suppress(InputError):  # that point has failed
            moved = changed(scan, point)
            for name, values in _coordinates(moved).items():
                found[name][index] = moved.arranged(values)
    for name, values in found.items():
        dataset = dataset.assign_coords({name: _without_idle_axes(dims, values)})
    for axis in axes:
        along = [name for name in found if dataset[name].dims == (axis,)]
        if along and (scan.axis != "index" or len(axes) == 2):
            dataset = dataset.swap_dims({axis: along[0]})
    return dataset


def _coordinates(scan: Scan) -> dict[str, FloatArray]:
    if scan.axis == "angle":
        return {"angle_deg": scan.abscissa()}
    points = scan.places().values
    places = dict(zip("xyz", points.view(float).reshape(len(points), -1).T, strict=False))
    return {"distance": scan.abscissa(), **places} if scan.axis == "distance" else places


def _without_idle_axes(
    dims: tuple[str, ...], values: FloatArray
) -> tuple[tuple[str, ...], FloatArray]:
    for axis in reversed(range(len(dims))):
        low, high = np.fmin.reduce(values, axis), np.fmax.reduce(values, axis)
        if dims[axis] != "point" and np.array_equal(low, high, equal_nan=True):
            dims, values = dims[:axis] + dims[axis + 1 :], np.asarray(low)
    return dims, values
