"""The waves on the links between edges, as one linear system."""

import numpy as np

from edgewave.method.rays.links import GRAZING
from edgewave.method.rays.paths import Paths
from edgewave.method.rays.reflections import Reflections
from edgewave.method.rays.taper import Taper
from edgewave.method.rays.travel import LinkTravel, Setting
from edgewave.method.rays.turning import Directions, Turn, Turning
from edgewave.numerics.arrays import ComplexArray
from edgewave.numerics.neumann import neumann_sum

# The residuals of the linear system, for the fine sum and for the cruder that only gauges it.
_RESIDUALS = 1e-10, 1e-4
# Unknowns times steps. A larger system gets fewer of both digits and steps.
_LARGE, _WORK = 20_000, 6_000_000


class Circuit:
    """The links of a network, once for each source, and the waves that go round them.

    `view` is 0 for the fine sum over reflections, and 1 for the cruder.

    Attributes:
        link: The link of each row of the waves.
        turning: The marks of the sources' rays, followed by those of the links.
    """

    def __init__(
        self,
        setting: Setting,
        reflections: Reflections,
        paths: Paths,
        lit: Directions,
        taper: Taper,
    ) -> None:
        (edges, basis, _), sources = setting, len(paths.sources)
        by_hand = (paths.network.links.order % 2).argsort(kind="stable")
        links = paths.network.links.take(by_hand)
        row, source = np.divmod(np.arange(len(by_hand) * sources), sources)
        self.link, self._shape = by_hand[row], (len(by_hand), sources)
        leaving = Directions(source, links.first[row], links.departure[row])
        arriving = Directions(source, links.second[row], links.arrival[row])
        self.arriving = Directions(*map(np.concatenate, zip(lit, arriving, strict=True)))
        self._size = len(row) * edges.channels * 2 * len(basis.orders)
        # Single precision holds a large system's few digits, unless poles must cancel.
        is_far = paths.sources.far and paths.observers.far
        self._kind = kind = np.complex64 if self._size > _LARGE and not is_far else complex
        self._travel = LinkTravel(setting, reflections, links, kind)
        self._weights = None
        if taper.cuts:
            self._weights = taper(links.order[row]).T[..., None, None, None].astype(kind)
        self.coherence = taper.coherence(links, self._travel.gains)
        self.turning = Turning(edges, basis, self.arriving, sources)
        self._launch = Turn(self.turning, basis, leaving, kind)
        onward = Turning(edges, basis, arriving, sources, GRAZING, kind)
        self._onward = Turn(onward, basis, leaving, kind)

    def _carried(self, leaving: ComplexArray, view: int) -> ComplexArray:
        if self._weights is not None:
            leaving *= self._weights[view]
        arriving = self._travel(leaving.reshape(*self._shape, *leaving.shape[1:]))
        return arriving.reshape(leaving.shape)

    def launched(self, lit: ComplexArray, view: int) -> ComplexArray:
        """The waves that arrive along the links after one diffraction, from the sources' waves."""
        waves = np.zeros((len(self.arriving.edge), *lit.shape[1:]), complex)
        waves[: len(lit)] = lit
        return self._carried(self._launch(waves).astype(self._kind, copy=False), view)

    def summed(self, launched: ComplexArray, view: int) -> tuple[ComplexArray, float]:
        """The waves that arrive along the links after any number, and the system's residual."""
        return neumann_sum(
            lambda waves: self._carried(self._onward(waves), view),
            launched,
            max(_RESIDUALS[view], 1e-6 * (self._size > _LARGE)),
            min(max(_WORK // self._size, 80), 1200) // (1 + 2 * view),
        )
