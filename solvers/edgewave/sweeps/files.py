"""A sweep's Dataset as netCDF or CSV. Neither format has complex numbers."""

from pathlib import Path
from typing import Any, TextIO

import numpy as np

from edgewave.case.files import cannot_write, replacing
from edgewave.errors import InputError, shown
from edgewave.numerics.arrays import batches


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".nc", ".csv"):
        raise InputError(f"a sweep cannot be saved as {shown(path.name)}; use .nc or .csv")
    try:
        is_folder, has_folder = path.is_dir(), path.parent.is_dir()
    except OSError as error:
        raise cannot_write(path, error) from error
    if is_folder or not has_folder:
        problem = "it is a folder" if is_folder else "its folder does not exist"
        raise InputError(f"cannot write {str(path)!r}: {problem}")


def save(dataset: Any, path: Path) -> None:
    check_name(path)
    with replacing(path) as draft:
        if path.suffix.lower() == ".nc":
            _in_parts(dataset).to_netcdf(draft, engine="h5netcdf")
        else:
            with draft.open("w", encoding="utf-8", newline="") as file:
                write_csv(dataset, file)


def write_csv(dataset: Any, file: TextIO) -> None:
    """A row for each point of each curve."""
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
    return dataset.assign(re=dataset.field.real, im=dataset.field.imag).drop_vars("field")
