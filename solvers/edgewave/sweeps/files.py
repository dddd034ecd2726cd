"""A sweep's Dataset as netCDF or CSV. Neither format has complex numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from edgewave.case.files import check_writable, replacing
from edgewave.errors import InputError, shown
from edgewave.numerics.arrays import batches

# The names of each complex variable's real and imaginary part.
_PARTS = {
    "field": ("re", "im"),
    "incident": ("incident_re", "incident_im"),
    "parts": ("parts_re", "parts_im"),
}


def check_name(path: Path) -> None:
    """Raise InputError unless a sweep could be saved under this name."""
    if path.suffix.lower() not in (".nc", ".csv"):
        raise InputError(f"a sweep cannot be saved as {shown(path.name)}; use .nc or .csv")
    check_writable(path)


def save(dataset: Any, path: Path) -> None:
    """Write a sweep's Dataset as netCDF or CSV, by the name's ending."""
    check_name(path)
    with replacing(path) as draft:
        if path.suffix.lower() == ".nc":
            # HDF5 crashes the process when a write fails, so it writes to memory only.
            draft.write_bytes(_in_parts(dataset).to_netcdf(engine=_engine()))
        else:
            with draft.open("w", encoding="utf-8", newline="") as file:
                write_csv(dataset, file)


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """The Dataset that `save` was given, from its netCDF file. Any fault becomes an InputError."""
    import xarray

    try:
        dataset = xarray.load_dataset(path, engine=_engine())
        for name, (real, imaginary) in _PARTS.items():
            if real in dataset:
                values = np.stack([dataset[real], dataset[imaginary]], -1).view(complex)[..., 0]
                dataset[name] = dataset[real].dims, values
        yield dataset
    except (OSError, KeyError, AttributeError, TypeError, ValueError) as error:
        why = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"cannot read {str(path)!r} as a sweep's netCDF file: {why}") from error


def _engine() -> Any:
    return "h5netcdf" if find_spec("h5py") and find_spec("h5netcdf") else "netcdf4"


def write_csv(dataset: Any, file: TextIO) -> None:
    """Write a sweep's Dataset as CSV, with a row for each point of each curve."""
    dataset = dataset.drop_vars(["incident", "parts", "part"], errors="ignore")
    phase = dataset.field.copy(data=np.angle(dataset.field.values, deg=True))
    table = _in_parts(dataset).assign(phase_deg=phase)
    dims = list(dataset.field.dims)
    places = [name for name in table.coords if name not in dims]
    columns = [*places, "re", "im", "level_db", "phase_deg", "error", "failure"]
    table = table.assign_coords({dim: table[dim] for dim in dims})
    first = dataset.sizes[dims[0]]
    for rows in batches(first, 200_000 * first // dataset.field.size):
        frame = table.isel({dims[0]: rows}).to_dataframe(dims)
        frame[columns].to_csv(file, header=not rows.start, na_rep="nan", lineterminator="\n")


def _in_parts(dataset: Any) -> Any:
    for name, (real, imaginary) in _PARTS.items():
        if name in dataset:
            halves = {real: dataset[name].real, imaginary: dataset[name].imag}
            dataset = dataset.assign(halves).drop_vars(name)
    return dataset
