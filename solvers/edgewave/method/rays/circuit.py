"""The waves on the links between edges, as one linear system."""

import math

import numpy as np

from edgewave.method.rays.links import GRAZING
from edgewave.method.rays.paths import Paths
from edgewave.method.rays.reflections import Reflections
from edgewave.method.rays.taper import Taper
from edgewave.method.rays.travel import LinkTravel, Setting
from edgewave.method.rays.turning import Directions, Turning
from edgewave.numerics.arrays import ComplexArray
from edgewave.numerics.neumann import neumann_sum

# The residuals of the linear system, for the fine sum and for the cruder that only gauges it.
_RESIDUALS = 1e-10, 1e-4
# Unknowns times steps. A larger system gets fewer of both digits and steps.
_LARGE, _WORK = 20_000, 6_000_000


class Circuit:
    """The links of a network, once for each source, and the waves that go round them.

    `view` is 0 for the fine sum over reflections, and 1 for the cruder.
    """

    def __init__(
        self,
        setting: Setting,
        reflections: Reflections,
        paths: Paths,
        lit: Directions,
        taper: Taper,
    ) -> None:
        (edges, basis, _), links = setting, paths.network.links
        self._shape = len(paths.sources), len(links.first)
        source, self.link = np.divmod(np.arange(math.prod(self._shape)), len(links.first))
        leaving = Directions(source, links.first[self.link], links.departure[self.link])
        self.arriving = Directions(source, links.second[self.link], links.arrival[self.link])
        self._travel = LinkTravel(setting, reflections, links)
        self._weights = taper(links.order) if taper.cuts else None
        self.coherence = taper.coherence(links, self._travel.gains)
        self._launch, self._onward = (
            Turning(edges, basis, lit, 0.0),
            Turning(edges, basis, self.arriving, GRAZING),
        )
        self._first, self._later = self._launch.outlets(leaving), self._onward.outlets(leaving)

    def _carried(self, leaving: ComplexArray, view: int) -> ComplexArray:
        arriving = self._travel(leaving.reshape(*self._shape, *leaving.shape[1:]))
        if self._weights is not None:
            arriving *= self._weights[:, view, None, None, None]
        return arriving.reshape(leaving.shape)

    def launched(self, lit: ComplexArray, view: int) -> ComplexArray:
        """The waves that arrive along the links after one diffraction, from the sources' waves."""
        return self._carried(self._launch.leaving(lit, self._first), view)

    def summed(self, launched: ComplexArray, view: int) -> tuple[ComplexArray, float]:
        """The waves that arrive along the links after any number, and the system's residual."""
        return neumann_sum(
            lambda waves: self._carried(self._onward.leaving(waves, self._later), view),
            launched,
            max(_RESIDUALS[view], 1e-6 * (launched.size > _LARGE)),
            min(max(_WORK // launched.size, 80), 1200) // (1 + 2 * view),
        )
