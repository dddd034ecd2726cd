"""What `sweep` returns."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Self

import numpy as np

from edgewave.case import Case
from edgewave.case.files import read_path
from edgewave.errors import InputError, shown
from edgewave.method import problem_of
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.results.result import Result, on_scan
from edgewave.sweeps import files

# A point of a sweep, by its place along each parameter.
Index = tuple[int, ...]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Sweep(Result):
    """A `Result` with a leading axis for each swept parameter.

    Attributes:
        parameters: The values of each, in the order of the axes.
        field, incident: One axis for each parameter, and then the scan's. NaN where a point failed.
        parts: For a ray method, the rays that sum to `field`; 0 at a point that lacks one.
        error: Each point's `Result.error`. NaN for a ray method, and at a point that failed.
        notes: Each point's `Result.notes`, by its index, where there are any.
        failures: Why a point has no field, by its index.

    Examples:
        >>> widths = ew.sweep(case, {"scene.width": [1.0, 2.0, 3.0]}, method="utd")
        >>> widths.axes, widths.scattered.shape
        (('scene.width', 'point'), (3, 361))
        >>> widths.result(1).case.scene.width
        2.0
        >>> figure = widths.plot()
        >>> widths.to_xarray().level_db.dims
        ('scene.width', 'angle_deg')
        >>> widths.save("widths.nc")
        >>> ew.Sweep.load("widths.nc").parameters["scene.width"].tolist()
        [1.0, 2.0, 3.0]
    """

    tolerance: float
    error: FloatArray  # type: ignore[assignment]
    notes: Mapping[Index, tuple[str, ...]]  # type: ignore[assignment]
    failures: Mapping[Index, str]

    def __repr__(self) -> str:
        failed = f"; {len(self.failures):,} failed" * bool(self.failures)
        return f"{super().__repr__()[:-1]}{failed}>"

    def result(self, index: Index | int) -> Result:
        """One point as `solve` would give it. A point that failed raises its InputError."""
        try:
            places = zip(np.atleast_1d(index), self.error.shape, strict=True)
            index = tuple(range(size)[place] for place, size in places)
        except (TypeError, ValueError, IndexError):
            shape = self.error.shape
            raise InputError(
                f"index = {shown(index)} is not a point of a sweep of {shape}"
            ) from None
        if index in self.failures:
            raise InputError(self.failures[index])
        if self.taken_from and isinstance(whole := self.taken_from[0], Sweep):
            return whole.result(index).component(self.taken_from[1])
        values = zip(self.parameters.items(), index, strict=True)
        return Result(
            case=self.case.replace({name: each[place].item() for (name, each), place in values}),
            method=self.method,
            field=self.field[index],
            incident=self.incident[index],
            parts={name: part[index] for name, part in self.parts.items()},
            error=None if np.isnan(self.error[index]) else float(self.error[index]),
            notes=self.notes.get(index, ()),
            components=self.components,
        )

    def plot(
        self, kind: str | None = None, *, quantity: str = "level", scattered: bool = False
    ) -> Any:
        """The sweep as a HoloViews object. Each parameter that is not drawn gets a slider.

        Args:
            kind: "linear" overlays a curve for each value of one parameter, "map" colours that
                parameter against the scan, and "polar" has a slider for it too. By default, a
                few values give curves and more give a map.
            quantity, scattered: As for `Result.plot`.
        """
        plotting = import_module("edgewave.plotting.sweeps")
        return plotting.sweep_figure(self, kind, quantity, scattered)

    def to_xarray(self) -> Any:
        """The Dataset of `Result.to_xarray`, with each point's `error`, `notes` and `failure`."""
        notes, failure = np.full((2, *self.error.shape), "", object)
        for index, sentences in self.notes.items():
            notes[index] = " ".join(sentences)
        for index, why in self.failures.items():
            failure[index] = why
        names, each = (
            tuple(self.parameters),
            {"error": self.error, "notes": notes, "failure": failure},
        )
        dataset = super().to_xarray().assign({key: (names, value) for key, value in each.items()})
        return dataset.assign_attrs(tolerance=self.tolerance)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write netCDF (.nc) or CSV (.csv), by the extension. A failure leaves the old file."""
        files.save(self.to_xarray(), read_path("path", path))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """The sweep in a netCDF file that `save` wrote."""
        with files.opened(read_path("path", path)) as dataset:
            case = Case.from_dict(json.loads(dataset.attrs["case"]))
            shape, parts = dataset.error.shape, dataset.get("parts")
            values = {name: np.array(dataset[name].values.tolist()) for name in dataset.error.dims}
            notes, failures = (
                {index: str(text) for index, text in np.ndenumerate(dataset[key].values) if text}
                for key in ("notes", "failure")
            )
            incident = dataset.get("incident", dataset.field * np.nan).values
            for index in () if "incident" in dataset else set(np.ndindex(shape)) - set(failures):
                point = {
                    name: values[name][i].item() for name, i in zip(values, index, strict=True)
                }
                incident[index] = incident_of(case.replace(point))
            return cls(
                case=case,
                method=dataset.attrs["method"],
                tolerance=float(dataset.attrs["tolerance"]),
                parameters=values,
                field=dataset.field.values,
                incident=incident,
                parts={}
                if parts is None
                else {str(each.part.item()): each.values for each in parts},
                error=dataset.error.values,
                notes={index: (text,) for index, text in notes.items()},
                failures=failures,
                components=tuple(map(str, dataset.component.values))
                if "component" in dataset
                else (),
            )


def incident_of(case: Case) -> ComplexArray:
    """A case's `Result.incident`, which needs no solution."""
    problem = problem_of(case)
    defined = problem.has_field()
    return on_scan(case, defined, problem.select(defined).incident())
