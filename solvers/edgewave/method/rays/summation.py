"""What every sum of rays shares: its paths, its named parts and the direct ray."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.network import Network
from edgewave.method.rays.paths import Paths
from edgewave.numerics.arrays import ComplexArray, IntArray


class RaySum:
    """The named rays of some problems on one outline, with their observers laid end to end.

    It has the direct ray. A subclass adds the others, and then calls `finish`.

    Attributes:
        parts: The field of each kind of ray.
        doubtful: The observers at which the parts mean nothing: those within the angle `margin`
            of a pole, or on the edge of a beam.
        slices: The observers of each problem.
        left_out: An estimate of the reflected rays that the sum lacks, if it makes one.
        accuracy: The error of its own arithmetic, as a fraction of the rays' sizes.
    """

    def __init__(
        self, problems: Sequence[PlanarProblem], network: Network, margin: float, diffracted: bool
    ) -> None:
        self.margin = margin
        groups = [(each.sources, each.observers) for each in problems]
        self.paths = paths = Paths(network, groups, diffracted)
        self.slices = [slice(*pair) for pair in pairwise(paths.starts)]
        self.doubtful = paths.doubtful
        self.left_out, self.accuracy = np.zeros(len(self.doubtful), complex), 0.0
        free = np.concatenate([each.free_field() for each in problems])
        # F is a scattered field, so there the direct ray counts only by its absence.
        self.parts = {"direct": -free if paths.observers.far else np.zeros_like(free)}
        for _, legs in paths.optical:
            in_sight = legs.place[legs.order == 0]
            self.parts["direct"][in_sight] += free[in_sight]

    def add(self, name: str, place: IntArray, rays: ComplexArray) -> None:
        """Add rays to a part, each at its observer."""
        if name not in self.parts:
            self.parts[name] = np.zeros(len(self.doubtful), complex)
        np.add.at(self.parts[name], place, rays)

    def finish(self) -> None:
        """Mark the observers at which a ray has divided by zero."""
        self.doubtful |= ~np.isfinite(sum(self.parts.values()))
