"""A soft or hard ground, replaced by the mirror image of all that stands on it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edgewave.geometry import Outline, Places
from edgewave.method.planar_problem import PlanarProblem, Refiner
from edgewave.method.solution import Solution
from edgewave.physics.green import free_field


def by_images(
    refine: Refiner, problem: PlanarProblem, doubled: Outline, tolerance: float
) -> Iterator[Solution]:
    """The solutions over the ground, from those for the `doubled` bodies in free space.

    Those are their own mirror image, so mirroring the observers stands for the source's image.
    """
    ground, sources, observers = problem.outline.ground, problem.sources, problem.observers
    assert ground is not None
    mirrored = observers.mirrored(ground)
    in_free_space = PlanarProblem(
        doubled,
        sources if len(sources) == 1 else Places(np.tile(sources.values, 2), sources.far),
        Places(np.append(observers.values, mirrored.values), observers.far),
        problem.wavenumbers,
    )
    # F leaves out the source's own pattern, but not that of its image.
    reflected = free_field(sources, mirrored, problem.wavenumber) if observers.far else 0
    for solution in refine(in_free_space, tolerance):
        direct, image = solution.field.reshape(2, -1)
        field = direct + ground.boundary.sign * (image + reflected)
        profile = np.broadcast_to(solution.profile, 2 * len(field)).reshape(2, -1).mean(axis=0)
        yield replace(solution, field=field, error=2 * (solution.error or 0.0), profile=profile)
