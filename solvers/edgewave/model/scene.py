"""What every scene provides. Each file in `scenes` adds one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from edgewave.model.component import Component
from edgewave.model.outline import Outline


@dataclass(frozen=True)
class Scene(Component):
    section = "scene"

    # A finished case with lengths in wavelengths: its scene's fields, its source and its scan.
    example: ClassVar[Mapping[str, Mapping[str, Any]]]

    def outline(self) -> Outline:
        raise NotImplementedError

    def ray_outline(self, wavelength: float) -> Outline:
        """What the ray methods see, where they idealize the scene."""
        return self.outline()

    def ray_caveats(self, wavelength: float) -> Iterator[str]:
        """Sentences that say what was idealized, where it matters."""
        yield from ()

    def free_space(self) -> str:
        """Where a source may stand, to end the sentence that refuses one: "use ..."."""
        return "a place outside it"
