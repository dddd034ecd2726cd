"""What the scenes that are put together from bodies share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from edgewave.case.bodies import Body, CircleBody
from edgewave.case.boundary_fields import REFLECTING, BoundaryChoice
from edgewave.case.scene import Scene
from edgewave.errors import InputError
from edgewave.geometry import Outline, Shape
from edgewave.geometry.arrangement import arranged

# The shortest side, relative to the size of a scene.
_FINEST = 1e-9

GROUND = BoundaryChoice("Ground", "The plane y = 0, with the field above it", REFLECTING)


@dataclass(frozen=True)
class ComposedScene(Scene):
    """A scene that is some bodies, over the boundary in its field `ground` if it has that."""

    def parts(self) -> Sequence[Body]:
        """Its bodies, of which a later one covers an earlier one."""
        raise NotImplementedError

    def outline(self) -> Outline:
        return _outline(self)

    def free_space(self) -> str:
        above = " and above the ground" if "ground" in self.values() else ""
        return f"a place outside its solid bodies{above}"


@lru_cache(maxsize=32)
def _outline(scene: ComposedScene) -> Outline:
    bodies, ground = scene.parts(), scene.values().get("ground")
    centres = {body.centre if isinstance(body, CircleBody) else None for body in bodies}
    concentric = ground is None and len(centres) == 1 and None not in centres
    shape = Shape.CONCENTRIC_CIRCLES if concentric else Shape.GENERAL
    figures = [body.figure() for body in bodies]
    shortest = min((curve.high for each in figures for curve in each.curves), default=1.0)
    if shortest < _FINEST * max((each.reach for each in figures), default=0.0) or shortest < 1e-100:
        raise InputError(
            f"the scene has a side {shortest:.3g} long, which is lost beside the rest of it; "
            "make it longer, or leave it out"
        )
    return arranged(figures, ground, shape)
