"""What `solve` returns, and what sweeps and spectra extend with more axes."""

import dataclasses
import importlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from edgewave.case import METRES, Case, FarField, Number, PlaneWave, PointSource, PointSource2D
from edgewave.errors import InputError
from edgewave.method import Problem, problem_of
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.results.datasets import dataset_of, scan_axes
from edgewave.results.polarization import component_weights

_HEIGHT = Number("", "", (0, 1), low=0, exclusive=True)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result:
    """One method's curve for one case, or with `parameters` for a family of cases.

    Every array has an axis for each of `parameters`, then the scan's, and last one for the
    `components` of a vector. A scan has one axis, but a grid has two: (ny, nx).

    Attributes:
        field: The total field at each scan point, or F(φ) for a far-field or backscatter scan.
            NaN inside a solid and at a source; infinite where the quantity really diverges.
        incident: The source's free-space field at each scan point; zero where `field` is F.
        parts: For a ray method, the named rays that sum to `field`. Otherwise empty.
        error: For a rigorous method, the estimated error as a fraction of the largest magnitude.
            Otherwise None.
        error_band: For "utd" in 2-D, its estimate of the absolute error of each value of `field`.
            Otherwise None.
        notes: Plain sentences, such as where an approximation is out of its range.
        parameters: The values along each leading axis, by the path that `Case.replace` takes.
        components: The names of a vector's components; empty for a scalar field.
        taken_from: For the result of `component`, the vector result and the component's name.

    Examples:
        >>> result = ew.solve(case, "exact")
        >>> result.axes, result.field.shape
        (('point',), (361,))
    """

    case: Case
    method: str
    field: ComplexArray
    incident: ComplexArray
    parts: Mapping[str, ComplexArray]
    error: float | None
    notes: tuple[str, ...]
    parameters: Mapping[str, NDArray[Any]] = dataclasses.field(default_factory=dict)
    components: tuple[str, ...] = ()
    taken_from: "tuple[Result, str] | None" = None
    error_band: FloatArray | None = None

    @property
    def axes(self) -> tuple[str, ...]:
        """The name of each axis of `field`."""
        return (
            *self.parameters,
            *scan_axes(self.case.scan),
            *["component"] * bool(self.components),
        )

    @property
    def abscissa(self) -> FloatArray:
        """Degrees for an angular scan, distance along a line, or the index in a list of points."""
        return self.case.scan.arranged(self.case.scan.abscissa())

    @property
    def scattered(self) -> ComplexArray:
        """The field less the source's own in free space."""
        return self.field - self.incident

    @property
    def level_db(self) -> FloatArray:
        """20·log10 of the magnitude of `field`."""
        return decibels(self.field)

    def component(self, name: str) -> Self:
        """One component of a vector result, as a scalar result.

        It is "co" or "cross" for the co- and cross-polar parts, or one of `components`; "theta"
        and "phi" stand for θ and φ. Co-polar is along the source's E, made transverse to the ray.

        Examples:
            >>> radar = ew.Backscatter3D(phi=30, start=0, stop=60, count=7)
            >>> echo = ew.solve(ew.Case(1, ew.Plate(1, 1, "metal"), ew.PlaneWave3D(0, 0), radar))
            >>> echo.field.shape, echo.component("cross").field.shape
            ((7, 2), (7,))
        """
        if not self.components:
            raise InputError("this field is a scalar; only that of a metal scene has components")
        weights = self._weights(name)
        field, incident, *parts = (
            (weights * each).sum(axis=-1)
            for each in (self.field, self.incident, *self.parts.values())
        )
        named = dict(zip(self.parts, parts, strict=True))
        scalar: dict[str, Any] = {"components": (), "taken_from": (self, name)}
        return dataclasses.replace(self, field=field, incident=incident, parts=named, **scalar)

    def _weights(self, name: str) -> FloatArray:
        weights = np.full(self.field.shape, np.nan)
        for index, case in self._cases():
            weights[index] = component_weights(case, name)
        return weights

    def _in_size(self, field: ComplexArray) -> FloatArray:
        """The magnitude of a field in the shape of `field`, which for a vector is its length."""
        return np.asarray(np.linalg.norm(field, axis=-1) if self.components else np.abs(field))

    @property
    def insertion_loss_db(self) -> FloatArray:
        """20·log10(|u0|/|u|), where u0 is the field with the ground alone, or in free space.

        Far away it compares the total patterns of a line source. A plane wave has none, and
        gives NaN there. On metal it compares the lengths of E, also for one `component`.
        """
        if self.taken_from:
            return self.taken_from[0].insertion_loss_db
        total, unobstructed = map(self._in_size, self._with_and_without())
        with np.errstate(invalid="ignore"):
            return decibels(unobstructed) - decibels(total)

    @property
    def path_loss_db(self) -> FloatArray:
        """The loss between isotropic antennas: free space's 20·log10(4πR/λ), plus the scene's.

        It needs a point source and a near scan.
        """
        if not isinstance(self.case.source, PointSource2D | PointSource):
            raise InputError("a path loss needs a point source; use insertion_loss_db for others")
        return -decibels(self._in_size(self.field * self._wavelengths()))

    @property
    def diffraction_coefficient(self) -> ComplexArray:
        """D in scattered → D·exp(-jkρ)/sqrt(ρ), in the root of the case's unit of length.

        It needs a plane wave and a far-field or backscatter scan, as the next two do.
        """
        if not (isinstance(self.case.scan, FarField) and isinstance(self.case.source, PlaneWave)):
            raise InputError(
                "this needs a 2-D scene, a plane wave, and a far-field or backscatter scan"
            )
        with np.errstate(invalid="ignore"):
            found = self.field * np.sqrt(1j * self._wavelengths()) / np.pi
        return np.where(np.isinf(self.field), np.inf, found)

    @property
    def echo_width(self) -> FloatArray:
        """The scattering width σ = (2λ/π)·abs(F)², in the case's unit."""
        return np.asarray(2 * np.pi * np.abs(self.diffraction_coefficient) ** 2)

    @property
    def radar_cross_section(self) -> FloatArray:
        """σ = 4π·abs(F)² of a 3-D scene, in the square of the case's unit.

        For a vector it is that of both components together, and so lacks their axis.
        """
        if not has_rcs(self.case):
            raise InputError(
                "this needs a 3-D scene, a plane wave, and a far-field or backscatter scan"
            )
        return np.asarray(4 * np.pi * self._in_size(self.field) ** 2)

    @property
    def radar_cross_section_dbsm(self) -> FloatArray:
        """The `radar_cross_section` in dB(m²). It needs a case with a unit."""
        return decibels(self.radar_cross_section * self._metres() ** 2) / 2

    def _metres(self) -> float:
        if self.case.unit is None:
            raise InputError("dBsm need the unit of the case's lengths; give one, as unit = 'm'")
        return METRES[self.case.unit]

    def rcs_dbsm(self, height: float) -> FloatArray:
        """The radar cross-section in dB(m²) of a length `height` of a 2-D scene, seen square on.

        It is 2·height²·σ/λ, which holds for a height of several wavelengths. The height is in
        the case's unit.

        Examples:
            >>> radar = case.replace({"unit": "cm", "scan": ew.Backscatter(angles=[90.0])})
            >>> ew.solve(radar).rcs_dbsm(height=20).round()
            array([9.])
        """
        if self.case.scene.dimensions == 3:
            raise InputError("a 3-D scene has its own height; use radar_cross_section_dbsm")
        metres = self._metres() * _HEIGHT.read("height", height)
        return decibels(2 * metres**2 * self.echo_width / self._wavelengths()) / 2

    def _wavelengths(self) -> FloatArray:
        """The wavelength of each value of `field`."""
        found = np.full(self.field.shape, np.nan)
        for index, case in self._cases():
            found[index] = case.wavelength
        return found

    def _with_and_without(self) -> tuple[ComplexArray, ComplexArray]:
        """The total field with the bodies, and with the ground alone."""
        total = self.field
        if self.case.scan.far:
            if self.case.source.place().far:
                return total, np.full(total.shape, np.nan)
            total = total + self._for_each_case(lambda problem: problem.free_field())
        return total, self._for_each_case(lambda problem: problem.unobstructed_field())

    def plot(
        self, kind: str | None = None, *, quantity: str = "level", scattered: bool = False
    ) -> Any:
        """The curve as a HoloViews element, which overlays with * and saves with `hv.save`.

        Args:
            kind: "linear", "polar" or "map". By default a grid is a map, and the rest linear.
            quantity: "level" in dB, "magnitude", "phase" in degrees, "real" or "insertion-loss".
            scattered: Whether to take the source's own field away.

        A vector is drawn by its co-polar part. `component` gives the others.

        Examples:
            >>> both = ew.solve(case, "exact").plot("polar") * ew.solve(case, "utd").plot("polar")
        """
        plotting = importlib.import_module("edgewave.plotting")
        return plotting.result_figure(self, kind, quantity, scattered)

    def to_xarray(self) -> Any:
        """The result as an xarray Dataset, with labelled axes and the case among its attributes.

        Examples:
            >>> ew.solve(case, "utd").to_xarray().level_db.dims
            ('angle_deg',)
        """
        return dataset_of(self)

    def __repr__(self) -> str:
        case = self.case
        shape = ", ".join(
            f"{name}: {n}" for name, n in zip(self.axes, self.field.shape, strict=True)
        )
        words = [
            f"{self.method!r} on {case.scene.kind}, {case.source.kind} source, {case.scan.kind}",
            shape,
        ]
        if self.error is not None and np.isfinite(self.error).any():
            words.append(f"error {np.nanmax(self.error):.0e}")
        words += [
            f"{len(each)} {name}"
            for name, each in (("parts", self.parts), ("notes", self.notes))
            if each
        ]
        return f"<{type(self).__name__} {'; '.join(words)}>"

    def _cases(self) -> Iterator[tuple[tuple[int, ...], Case]]:
        """The case at each index of the leading axes, unless it is impossible."""
        values = {name: each.tolist() for name, each in self.parameters.items()}
        for index in np.ndindex(*map(len, values.values())):
            changes = {name: values[name][i] for name, i in zip(values, index, strict=True)}
            with suppress(InputError):
                yield index, self.case.replace(changes) if changes else self.case

    def _for_each_case(self, compute: Callable[[Problem], ComplexArray]) -> ComplexArray:
        """A field that the problem alone decides, in the shape of `field`."""
        if self.taken_from:
            whole, name = self.taken_from
            return np.asarray((whole._weights(name) * whole._for_each_case(compute)).sum(axis=-1))
        found = np.full(self.field.shape, complex(np.nan, np.nan))
        for index, case in self._cases():
            problem = problem_of(case)
            if (defined := problem.has_field()).any():
                found[index] = on_scan(case, defined, compute(problem.select(defined)))
        return found


def has_rcs(case: Case) -> bool:
    """Whether a case's result is the F of a finite body under a plane wave, and so a length."""
    return case.scene.dimensions == 3 and case.scan.far and case.source.place().far


def dbsm_of_pattern(case: Case) -> float | None:
    """The dB to add to 20·log10|F| for dBsm, if the case alone says so."""
    if not (case.unit and has_rcs(case)):
        return None
    return float(10 * np.log10(4 * np.pi * METRES[case.unit] ** 2))


def on_scan(case: Case, defined: NDArray[np.bool_], values: ComplexArray) -> ComplexArray:
    """Values at the `defined` points of a case's scan in the shape of a result, NaN elsewhere."""
    spread = np.full((len(defined), *values.shape[1:]), complex(np.nan, np.nan))
    spread[defined] = values
    return spread.reshape(*case.scan.shape, *values.shape[1:])


def decibels(field: ComplexArray | FloatArray) -> FloatArray:
    """20·log10 of the magnitude."""
    with np.errstate(divide="ignore"):
        return np.asarray(20 * np.log10(np.abs(field)))
