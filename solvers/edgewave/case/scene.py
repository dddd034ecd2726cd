"""What every scene provides. Each file in `edgewave.scenes` adds one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from edgewave.case.boundary_fields import as_boundary
from edgewave.case.component import Component
from edgewave.case.compound_sources import SOURCES
from edgewave.case.limits import SMALLEST_SIDE
from edgewave.case.scans import SCANS, Backscatter, FarField, Points, Scan
from edgewave.case.sources import PlaneWave, PointSource2D, Source
from edgewave.case.space import SCANS_3D, SOURCES_3D, Dipole, PlaneWave3D
from edgewave.case.surface import Surface, caveats_on_a_body
from edgewave.errors import InputError, shown
from edgewave.geometry import Face, Outline
from edgewave.numerics.arrays import ComplexArray
from edgewave.physics import Wave

# Every class of scene by its `kind`. Defining the class enters it.
SCENES: dict[str, type["Scene"]] = {}


@dataclass(frozen=True)
class Scene(Component):
    """What the wave meets. Unless it is a `SpatialScene`, it runs on without end along z."""

    section = "scene"

    # A finished case: its scene's fields, its source, its scan and any further entries of a case.
    # Unless those say otherwise, the wavelength is 1.
    example: ClassVar[Mapping[str, Any]]
    # The tolerance of a curve that is only to be looked at, and must follow a slider.
    plot_tolerance: ClassVar[float] = 1e-6

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" in vars(cls):
            SCENES[cls.kind] = cls

    @classmethod
    def sources(cls) -> Mapping[str, type[Source]]:
        """The kinds of source that can light it."""
        return SOURCES

    @classmethod
    def scans(cls) -> Mapping[str, type[Scan]]:
        """The kinds of scan that can observe it."""
        return SCANS

    @property
    def is_vector(self) -> bool:
        """Whether its field is the vector E, and not a scalar."""
        return False

    def outline(self) -> Outline:
        """Its cross-section in the case's unit, labelled with its boundaries and materials."""
        raise InputError(f"scene.kind = {self.kind!r} is three-dimensional; this needs a 2-D scene")

    def landmarks(self) -> ComplexArray:
        """Points x + jy whose convex hull holds all of its corners."""
        return self.outline().hull

    @property
    def extent(self) -> float:
        """How far its corners reach from the origin."""
        return self.outline().extent

    def ray_outline(self, wavelength: float) -> Outline:
        """The cross-section that the ray methods see, which may be idealized."""
        return self.outline()

    def ray_caveats(self, wavelength: float) -> Iterator[str]:
        """Sentences that say what the rays' outline idealizes, where it matters."""
        yield from ()

    def ray_rivals(self, wavelength: float) -> dict[str, Outline]:
        """Other idealizations than `ray_outline`, each by the clause that says what is idealized.

        How far their fields differ gauges the error of the rays.
        """
        return {}

    def free_space(self) -> str:
        """Where a source may stand, to end the sentence that refuses one: "use ..."."""
        return "a place outside it"

    def _completed(self, source: Source) -> Source:
        """The source with any value that it may leave out and this scene needs."""
        return source

    def _check_with(self, source: Source, scan: Scan, wave: Wave) -> None:
        """Raise InputError if the scene does not fit the rest of its case."""
        chords = [chord for chain in self.outline().chains for chord in chain.chords]
        shortest = min((abs(end - start) for start, end in chords), default=np.inf)
        if (shortest := shortest / wave.wavelength) < SMALLEST_SIDE:
            raise InputError(
                f"the scene has a side of {shortest:.3g} wavelengths; use {SMALLEST_SIDE:g} "
                "or more, and give it in the same unit as the wavelength"
            )
        outline = outline_at(self, wave)
        _check_point_source(outline, source, scan, wave)
        if isinstance(scan, Backscatter):
            if not isinstance(source, PlaneWave):
                raise InputError(
                    f"source.kind = {source.kind!r} does not fit a backscatter scan, "
                    "which sends a plane wave from each angle; use 'plane'"
                )
            return
        for path, each in source.singles().items():
            if outline.hides(place := each.place().in_units_of(wave.wavelength))[0]:
                names = [n for n in ("angle",) * place.far or "xyz" if n in each.fields()]
                where = ", ".join(f"{path}.{n} = {shown(getattr(each, n))}" for n in names)
                title = self.title.lower()
                raise InputError(f"{where} is inside the {title}; use {self.free_space()}")
            if why := each.misfit(outline, wave.wavelength, isinstance(scan, FarField)):
                raise InputError(why.replace("source.", f"{path}."))


@dataclass(frozen=True)
class SpatialScene(Scene):
    """A scene in three dimensions, which has no outline."""

    dimensions = 3

    @classmethod
    def sources(cls) -> Mapping[str, type[Source]]:
        return SOURCES_3D

    @classmethod
    def scans(cls) -> Mapping[str, type[Scan]]:
        return SCANS_3D

    @property
    def is_vector(self) -> bool:
        return as_boundary(self.values()["boundary"]).is_vector

    def landmarks(self) -> ComplexArray:
        return np.zeros(1, complex)

    @property
    def extent(self) -> float:
        return float(np.abs(self.landmarks()).max())

    def _completed(self, source: Source) -> Source:
        if self.is_vector and isinstance(source, PlaneWave3D) and source.polarization is None:
            return replace(source, polarization=0.0)
        return source

    def _check_with(self, source: Source, scan: Scan, wave: Wave) -> None:
        if not source.place().far and isinstance(source, Dipole) != self.is_vector:
            sent, other = ("scalar", "dipole") if self.is_vector else ("vector", "point")
            raise InputError(
                f"source.kind = {source.kind!r} sends a {sent} wave, which does not fit "
                f"scene.boundary = {shown(str(self.values()['boundary']))}; "
                f"use {other!r} or 'plane'"
            )
        if self.is_vector and wave.kind == "sound":
            raise InputError(
                "scene.boundary = 'metal' is for an electromagnetic wave; for sound, use 'hard'"
            )


def _check_point_source(outline: Outline, source: Source, scan: Scan, wave: Wave) -> None:
    if not isinstance(next(iter(source.singles().values())), PointSource2D):
        for i, point in enumerate(scan.points if isinstance(scan, Points) else ()):
            if len(point) > 2:
                raise InputError(
                    f"scan.points[{i}] has 3 entries, and only a point source varies along z; "
                    "give [x, y]"
                )
    if isinstance(scan, FarField) and (source.varies_along_z or not source.has_phase):
        under = "a point source" if source.has_phase else "independent sources"
        raise InputError(
            f"scan.kind = {scan.kind!r} is the pattern of a wave that spreads in the plane; "
            f"under {under}, use an arc, a line, points or a grid"
        )
    if source.varies_along_z and len(outline.media) > 1 and wave.kind != "sound":
        raise InputError(
            "a point source over a fill is for wave = 'sound', since there an electromagnetic "
            "wave's two polarizations couple; use a line source, or a boundary"
        )


@lru_cache(maxsize=32)
def outline_at(scene: Scene, wave: Wave, for_rays: bool = False) -> Outline:
    """A scene's outline as the solvers take it: in wavelengths, with each material's constants.

    The same scene gives the same object, which keeps the faces and corners that it has found.
    """
    return _resolved(scene.ray_outline(wave.wavelength) if for_rays else scene.outline(), wave)


def ray_rivals_at(scene: Scene, wave: Wave) -> dict[str, Outline]:
    """A scene's `ray_rivals` as the solvers take them."""
    rivals = scene.ray_rivals(wave.wavelength)
    return {cause: _resolved(outline, wave) for cause, outline in rivals.items()}


def _resolved(outline: Outline, wave: Wave) -> Outline:
    resolved = outline.relabelled(lambda face: face.at(wave), lambda fill: fill.medium(wave))
    return resolved.in_units_of(wave.wavelength)


def material_caveats(scene: Scene, wave: Wave) -> tuple[str, ...]:
    """Sentences that say what a scene's materials stand in for, and where that is poor."""
    outline = scene.outline()
    labels = [each for each in dict.fromkeys((*outline.boundaries, *outline.media)) if each]
    notes = [note for each in labels for note in each.caveats(wave)]
    has_ground = "ground" in scene.values()
    on_bodies = (f.boundary for f in outline.faces if not (has_ground and _lies_on_the_ground(f)))
    for boundary in dict.fromkeys(on_bodies):
        if isinstance(boundary, Surface):
            notes += caveats_on_a_body(boundary, wave)
    return tuple(dict.fromkeys(notes))


def _lies_on_the_ground(face: Face) -> bool:
    return not (face.origin.imag or face.heading.imag or face.bend)
