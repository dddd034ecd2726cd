"""A result as an xarray Dataset."""

import json
from collections import defaultdict
from contextlib import suppress
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import numpy as np

from edgewave.case import Case, Pattern, Scan
from edgewave.errors import InputError
from edgewave.numerics.arrays import FloatArray

if TYPE_CHECKING:
    from edgewave.results.result import Result


def scan_axes(scan: Scan) -> tuple[str, ...]:
    """The names of the axes that a scan gives a result."""
    return ("point",) if len(scan.shape) == 1 else ("row", "column")


def dataset_of(result: "Result") -> Any:
    """The Dataset of a result's `field`, `incident`, `level_db`, `error_band` and `parts`."""
    import xarray

    axes, coordinates = result.axes, dict[str, Any](result.parameters)
    variables = {name: (axes, getattr(result, name)) for name in ("field", "incident", "level_db")}
    if result.error_band is not None:
        variables["error_band"] = (axes, result.error_band)
    if result.parts:
        variables["parts"] = (("part", *axes), np.array(list(result.parts.values())))
        coordinates["part"] = list(result.parts)
    if result.components:
        coordinates["component"] = list(result.components)
    about: dict[str, Any] = {
        "case": json.dumps(result.case.to_dict()),
        "method": result.method,
        "source": f"edgewave {version('edgewave')}",
    }
    if not result.parameters:
        about |= {"notes": " ".join(result.notes)} | (
            {} if result.error is None else {"error": result.error}
        )
    return with_scan_coordinates(xarray.Dataset(variables, coordinates, about), result.case)


def with_scan_coordinates(dataset: Any, case: Case) -> Any:
    """The Dataset with labels for the scan's axes, which vary with any parameters that move it.

    An axis takes the name of the first coordinate that runs along it alone.
    """
    axes = scan_axes(case.scan)
    moving = [name for name in dataset.field.dims if name.startswith("scan.")]
    dims = (*moving, *axes)
    shape = [dataset.sizes[dim] for dim in dims]
    found: dict[str, FloatArray] = defaultdict(lambda: np.full(shape, np.nan))
    for index in np.ndindex(*shape[: len(moving)]):
        changes = {
            name: dataset[name].values[i].item() for name, i in zip(moving, index, strict=True)
        }
        with suppress(InputError):  # that point has failed
            scan = case.replace(changes).scan
            for name, values in _coordinates(scan).items():
                found[name][index] = scan.arranged(values)
    for name, values in found.items():
        dataset = dataset.assign_coords({name: _without_idle_axes(dims, values)})
    for axis in axes:
        along = [name for name in found if dataset[name].dims == (axis,)]
        if along and (case.scan.axis != "index" or len(axes) == 2):
            dataset = dataset.swap_dims({axis: along[0]})
    return dataset


def _coordinates(scan: Scan) -> dict[str, FloatArray]:
    if scan.axis == "angle":
        return {"angle_deg": scan.abscissa()}
    if isinstance(scan, Pattern):
        return dict(zip(("theta_deg", "phi_deg"), scan.angles(), strict=True))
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
