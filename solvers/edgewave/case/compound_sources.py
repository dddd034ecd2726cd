"""Sources that are sums of plane waves, line sources or point sources."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np

from edgewave.case.component import reach_of, read_component, settings_of
from edgewave.case.fields import (
    Angle,
    Choice,
    ComplexNumber,
    Coordinate,
    Field,
    Length,
    ListOf,
    Number,
    PointList,
    Setting,
)
from edgewave.case.limits import LARGEST_SOURCE_RADIUS, MOST_PATTERN_ROWS, MOST_SOURCES
from edgewave.case.sources import LineSource, PlaneWave, PointSource2D, Source
from edgewave.case.space import PointSource
from edgewave.errors import InputError, shown
from edgewave.geometry import Outline, Places
from edgewave.numerics.arrays import ComplexArray, FloatArray, direction

_X = Coordinate("Source x", "In the plane of the drawing", (-10, 10))
_Y = Coordinate("Source y", "In the plane of the drawing", (-10, 10))
_LEVEL = Number("", "", (0, 0), -1000, 1000)


@dataclass(frozen=True)
class Road(Source):
    """An endless line of incoherent point sources along z, one for each unit of length.

    Its field is the root of the mean square, which is 1/sqrt(16π·distance) in free space.
    """

    kind = "road"
    title = "Road (incoherent line)"
    has_phase = False
    varies_along_z = True

    x: Annotated[float, _X]
    y: Annotated[float, _Y]


@dataclass(frozen=True)
class GaussianBeam(Source):
    """A beam that arrives from `angle`, and is exp(-(s/waist)²) across its focus at (x, y).

    It is a sum of plane waves, so it solves the wave equation exactly, and the focus may be in a
    body. The waves that would come from inside a ground or a wedge are left out.
    """

    kind = "beam"
    title = "Gaussian beam"

    angle: Annotated[float, Angle("Arrives from", "Counter-clockwise from +x", (0, 360))]
    waist: Annotated[float, Length("Waist", "From the axis to 1/e of the field", (0.5, 10))]
    x: Annotated[float, Coordinate("Focus x", "Where the beam is narrowest", (-10, 10))] = 0.0
    y: Annotated[float, Coordinate("Focus y", "Where the beam is narrowest", (-10, 10))] = 0.0

    def place(self) -> Places:
        return Places(direction(np.array([self.angle])), far=True)

    def misfit(self, outline: Outline, wavelength: float, far_scan: bool) -> str | None:
        if far_scan and outline.ends:
            return "a beam's far field needs a scene with no endless face; use a near scan"
        return None


@dataclass(frozen=True)
class PatternTable(PointList):
    """Rows of an angle in degrees, a level in decibels, and perhaps a phase in degrees."""

    columns = "degrees, dB"

    def read(self, name: str, value: object) -> tuple[tuple[float, ...], ...]:
        try:
            rows = super().read(name, value)
        except InputError as error:
            form = "numbers, [degrees, dB] or [degrees, dB, phase]"
            raise InputError(str(error).replace("coordinates, [x, y]", form)) from None
        for i, row in enumerate(rows):
            _LEVEL.read(f"{name}[{i}][1]", row[1])
        return rows

    def scaled(self, value: Sequence[Sequence[float]], factor: float) -> Any:
        return value

    def reach(self, value: Sequence[Sequence[float]]) -> float:
        return 0.0


@dataclass(frozen=True)
class DirectionalSource(Source):
    """A line source with a given pattern, such as an antenna's measured one.

    It fills a circle of `radius`, which decides how sharp the pattern can be, and scatters nothing.

    Attributes:
        heading: Where the pattern's 0° points.
        pattern: Rows [degrees, dB] or [degrees, dB, phase]; 0 dB is a plain line source.
    """

    kind = "directional"
    title = "Directional source"

    x: Annotated[float, _X]
    y: Annotated[float, _Y]
    heading: Annotated[float, Angle("Points to", "Where the pattern's 0° lies", (0, 360))]
    radius: Annotated[float, Length("Half-size", "The radius of a circle that holds it", (0.1, 3))]
    pattern: Annotated[
        Sequence[Sequence[float]],
        PatternTable("Pattern", "A row for each angle", 1, MOST_PATTERN_ROWS, lifted=True),
    ]

    @classmethod
    def measured(cls, data: Any, x: float, y: float, heading: float, radius: float) -> Self:
        """The source with the pattern of a `Measurement` against angle, its peak set to 0 dB."""
        if getattr(data, "axis", None) != "angle":
            raise InputError(f"{shown(data)} is not a measurement against angle")
        columns = [data.abscissa, data.level_db - data.level_db.max(), data.phase_deg]
        rows = np.column_stack([each for each in columns if each is not None])
        return cls(x, y, heading, radius, rows.tolist())

    def misfit(self, outline: Outline, wavelength: float, far_scan: bool) -> str | None:
        place, radius = self.place().in_units_of(wavelength), self.radius / wavelength
        if radius > LARGEST_SOURCE_RADIUS:
            return f"source.radius is {radius:.3g} wavelengths; use {LARGEST_SOURCE_RADIUS} at most"
        if outline.regions_at(place)[0]:
            return "a directional source cannot stand in a fill; move it out"
        if (room := float(outline.locate(place.values).distance[0])) < radius * (1 - 1e-9):
            return (
                f"source.radius = {shown(self.radius)} reaches into the scene, which is "
                f"{room * wavelength:.3g} away; make it smaller, or move the source"
            )
        return None


_MEMBERS: Mapping[str, type[Source]] = {
    each.kind: each
    for each in (PlaneWave, LineSource, PointSource2D, Road, GaussianBeam, DirectionalSource)
}


@dataclass(frozen=True)
class _Member(Field):
    """One source of several: a table whose `kind` tells what it is."""

    def read(self, name: str, value: object) -> Source:
        if isinstance(value, PointSource):
            return PointSource2D(**value.values())
        if isinstance(value, Source):
            if type(value) in _MEMBERS.values():
                return value
            value = value.to_dict()
        return read_component(name, _MEMBERS, value)

    def scaled(self, value: Source, factor: float) -> Source:
        return value.scaled(factor)

    def reach(self, value: Source) -> float:
        return max(reach_of(value).values())

    def plain(self, value: Source) -> dict[str, Any]:
        return value.to_dict()

    def settings(self, path: str, value: Source) -> Iterator[Setting]:
        return settings_of(value, path)


_AMPLITUDE = ComplexNumber(
    "Amplitude",
    "",
    Number("Real part", "Of what multiplies this source's field", (-2, 2), -1e12, 1e12),
    Number("Imaginary part", "Of what multiplies this source's field", (-2, 2), -1e12, 1e12),
)


@dataclass(frozen=True)
class SeveralSources(Source):
    """Sources of one kind, which shine at once.

    Attributes:
        amplitudes: What multiplies the field of each; 1 if absent.
        add: "fields" for sources in step, which interfere. "powers" for independent ones, as
            roads always are; the result is then the root of the mean square.
    """

    kind = "several"
    title = "Several sources"

    members: Annotated[
        Sequence[Source], ListOf("Sources", "", _Member("Source", ""), 1, MOST_SOURCES)
    ]
    amplitudes: Annotated[
        Sequence[complex] | None, ListOf("Amplitudes", "", _AMPLITUDE, 1, MOST_SOURCES)
    ] = None
    add: Annotated[
        str, Choice("Add their", "Fields interfere, and powers do not", ("fields", "powers"))
    ] = "fields"

    def check(self) -> None:
        if len(kinds := dict.fromkeys(each.kind for each in self.members)) > 1:
            raise InputError(f"source.members mixes {' and '.join(map(repr, kinds))}; use one kind")
        if self.amplitudes and len(self.amplitudes) != len(self.members):
            raise InputError(
                f"source.amplitudes has {len(self.amplitudes)} entries; "
                f"give one for each of the {len(self.members)} members"
            )

    @property
    def has_phase(self) -> bool:  # type: ignore[override]
        return self.add == "fields" and self.members[0].has_phase

    @property
    def varies_along_z(self) -> bool:  # type: ignore[override]
        return self.members[0].varies_along_z

    def place(self) -> Places:
        return self.members[0].place()

    def singles(self) -> Mapping[str, Source]:
        return {f"source.members[{i}]": each for i, each in enumerate(self.members)}

    def moved(self, degrees: float, shift: complex = 0j) -> Self:
        if shift and isinstance(self.members[0], PlaneWave):
            raise InputError("a body cannot be shifted under several plane waves; use one")
        return replace(self, members=[each.moved(degrees, shift) for each in self.members])


SOURCES: Mapping[str, type[Source]] = {**_MEMBERS, SeveralSources.kind: SeveralSources}


def pattern_values(source: DirectionalSource) -> tuple[FloatArray, ComplexArray]:
    """A source's table as directions in radians, and the complex pattern towards each."""
    rows = [(*row, 0.0)[:3] for row in source.pattern]
    values = [cmath.rect(10 ** (level / 20), math.radians(phase)) for _, level, phase in rows]
    return np.radians([row[0] % 360 + source.heading for row in rows]), np.array(values)
