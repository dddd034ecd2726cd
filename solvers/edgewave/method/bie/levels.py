"""The grades of mesh that a solve goes through."""

from edgewave.geometry import Outline, Shape
from edgewave.geometry.outline import once_per_outline
from edgewave.method.bie.meshing import Level
from edgewave.physics.surfaces import is_ideal

# For plain outlines. A finer one has longer panels, since a high order needs fewer nodes.
LEVELS = (
    Level(digits=2, order=6, longest=0.9, corner=1),
    Level(digits=3, order=8, longest=1.1, corner=1),
    Level(digits=4.5, order=10, longest=1.2, corner=1),
    Level(digits=6, order=12, longest=1.2, corner=1 / 3),
    Level(digits=7.5, order=15, longest=1.4, corner=1 / 3),
    Level(digits=9, order=18, longest=1.6, corner=1 / 9),
    Level(digits=10.5, order=22, longest=1.8, corner=1 / 9),
    Level(digits=12, order=26, longest=1.9, corner=1 / 27),
    Level(digits=13, order=30, longest=2.0, corner=1 / 81),
)
# Truncated, each of these gives about the digits of the level at its place in LEVELS.
TRUNCATED = (*LEVELS[1:4], Level(digits=7.5, order=13, longest=1.2, corner=1 / 3))
# In place of the last: a high order needs fewer nodes for a wavelength, but more for a corner.
LONG_FACES = Level(digits=7.5, order=16, longest=1.8, corner=1 / 3)

# For all others. Fills and arcs have many short faces, which longer panels would leave with
# fewer nodes than before. So only the order rises, and each level holds when truncated too.
STEADY_LEVELS = tuple(
    Level(digits, order, longest=1.2, corner=3.0**-shrink)
    for digits, order, shrink in (
        (2, 7, 0), (3, 9, 0), (4.5, 11, 0), (6, 14, 0), (7.5, 17, 1), (9, 20, 2), (10.5, 23, 3),
        (12, 26, 3), (13, 30, 4),
    )
)  # fmt: skip


@once_per_outline
def is_plain(outline: Outline) -> bool:
    """Whether it is made of straight soft and hard faces, with no ground and no interface."""
    return (
        is_ideal(outline) and not (outline.is_curved or outline.ground) and not _has_sheets(outline)
    )


def _has_sheets(outline: Outline) -> bool:
    return outline.shape is not Shape.THIN_STRIP and bool((outline.twins >= 0).any())


def levels_for(outline: Outline) -> tuple[Level, ...]:
    """The levels for an outline, from coarse to fine."""
    return LEVELS if is_plain(outline) else STEADY_LEVELS
