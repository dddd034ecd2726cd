"""What `sweep` returns."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgewave.case.case import Case
from edgewave.case.files import read_path
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.results.result import decibels
from edgewave.sweeps import files
from edgewave.sweeps.coordinates import with_scan_coordinates

# A point of a sweep, by its place along each parameter.
Index = tuple[int, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Sweep:
    """One method's curves, for every combination of the parameters.

    Attributes:
        parameters: The values of each, in the order of the axes.
        field: One axis for each parameter, and then the scan's. NaN at a point that failed.
        error: Each point's `Result.error`. NaN for a ray method, and at a point that failed.
        notes: Each point's `Result.notes`, by its index, where there are any.
        failures: Why a point has no field, by its index.
    """

    case: Case
    method: str
    tolerance: float
    parameters: Mapping[str, NDArray[Any]]
    field: ComplexArray
    error: FloatArray
    notes: Mapping[Index, tuple[str, ...]]
    failures: Mapping[Index, str]

    @property
    def level_db(self) -> FloatArray:
        """20·log10 of the magnitude of `field`."""
        return decibels(self.field)

    def to_xarray(self) -> Any:
        """A Dataset of `field`, `level_db`, `error`, `notes` and `failure`, on labelled axes."""
        import xarray

        names = tuple(self.parameters)
        scan = ("point",) if self.field.ndim == len(names) + 1 else ("row", "column")
        notes, failure = np.full((2, *self.error.shape), "", object)
        for index, sentences in self.notes.items():
            notes[index] = " ".join(sentences)
        for index, why in self.failures.items():
            failure[index] = why
        variables = {
            "field": (names + scan, self.field),
            "level_db": (names + scan, self.level_db),
            "error": (names, self.error),
            "notes": (names, notes),
            "failure": (names, failure),
        }
        about = {
            "case": json.dumps(self.case.to_dict()),
            "method": self.method,
            "tolerance": self.tolerance,
            "source": f"edgewave {version('edgewave')}",
        }
        dataset = xarray.Dataset(variables, dict(self.parameters), about)
        return with_scan_coordinates(dataset, self.case.scan, scan)

    def save(self, path: str | os.PathLike[str]) -> None:
        """As netCDF (.nc) or CSV (.csv), by the extension. A failure leaves the old file."""
        files.save(self.to_xarray(), read_path("path", path))
