"""Mirror symmetry, for the scenes that are drawn by users and so cannot know their own."""

from dataclasses import replace

import numpy as np

from edgewave.geometry.outline import Outline
from edgewave.numerics.arrays import EPSILON, dot


def with_mirrors(outline: Outline) -> Outline:
    """The outline, with `mirrors` set to the axes whose reversal maps its corners onto corners."""
    vertices = np.array(outline.vertices, complex)
    if not len(vertices):
        return outline
    rounding = 16 * EPSILON * outline.extent

    def is_mirror(axis: complex) -> bool:
        along = dot(vertices, axis)
        images = vertices + (along.min() + along.max() - 2 * along) * axis
        return bool(np.abs(images[:, None] - vertices).min(axis=1).max() <= rounding)

    return replace(outline, mirrors=tuple(filter(is_mirror, (1 + 0j, 1j))))
