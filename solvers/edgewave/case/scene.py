"""What every scene provides. Each file in `scenes` adds one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from edgewave.case.component import Component
from edgewave.case.scans import SCANS, Scan
from edgewave.case.sources import SOURCES, Source
from edgewave.case.space import SCANS_3D, SOURCES_3D
from edgewave.errors import InputError
from edgewave.geometry.outline import Outline

# Every class of scene by its `kind`. Defining the class enters it.
SCENES: dict[str, type["Scene"]] = {}


@dataclass(frozen=True)
class Scene(Component):
    section = "scene"

    # A finished case with lengths in wavelengths: its scene's fields, its source and its scan.
    example: ClassVar[Mapping[str, Mapping[str, Any]]]

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            SCENES[cls.kind] = cls

    @classmethod
    def sources(cls) -> Mapping[str, type[Source]]:
        """The kinds of source that can light it."""
        return SOURCES if cls.dimensions == 2 else SOURCES_3D

    @classmethod
    def scans(cls) -> Mapping[str, type[Scan]]:
        return SCANS if cls.dimensions == 2 else SCANS_3D

    def outline(self) -> Outline:
        """Every 2-D scene has one."""
        raise InputError(f"scene.kind = {self.kind!r} is three-dimensional; this needs a 2-D scene")

    def ray_outline(self, wavelength: float) -> Outline:
        """What the ray methods see, where they idealize the scene."""
        return self.outline()

    def ray_caveats(self, wavelength: float) -> Iterator[str]:
        """Sentences that say what was idealized, where it matters."""
        yield from ()

    def free_space(self) -> str:
        """Where a source may stand, to end the sentence that refuses one: "use ..."."""
        return "a place outside it"
