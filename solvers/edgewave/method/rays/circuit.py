"""The waves on the links between edges, as one linear system."""

from functools import cached_property

import numpy as np

from edgewave.method.rays.links import GRAZING
from edgewave.method.rays.paths import Paths
from edgewave.method.rays.reflections import Reflections
from edgewave.method.rays.taper import Taper
from edgewave.method.rays.travel import LinkTravel, Setting
from edgewave.method.rays.turning import Directions, Turn, Turning
from edgewave.numerics.arrays import ComplexArray, in_single_precision
from edgewave.numerics.neumann import Step, neumann_sum

# The residuals of the linear system, for the fine sum and for the cruder that only gauges it.
_FINE, _CRUDE = 1e-10, 1e-4
# Unknowns times steps. A larger system gets fewer of both digits and steps.
_LARGE, _WORK = 20_000, 6_000_000
# Up to this many unknowns the calls are the cost, and single precision saves nothing.
_SMALL = 4000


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
        self._travel, self._links = LinkTravel(setting, reflections, links), links
        self._taper = taper
        self.coherence = taper.coherence(links, self._travel.gains)
        self.turning = Turning(edges, basis, self.arriving, sources)
        self._launch = Turn(self.turning, leaving)
        self._onward = Turn(Turning(edges, basis, arriving, sources, GRAZING), leaving)
        self._is_far = paths.sources.far and paths.observers.far

    def _step(self, turn: Turn, travel: LinkTravel, view: int) -> Step:
        """From the waves that arrive at the edges to those that arrive after one more link."""
        weights = self._taper(self._links.order)[:, view, None, None, None, None]

        def step(waves: ComplexArray) -> ComplexArray:
            leaving = turn(waves).reshape(*self._shape, *waves.shape[1:])
            if self._taper.cuts:
                real = leaving.view(leaving.real.dtype)
                real *= weights.astype(real.dtype)
            return travel(leaving).reshape(-1, *waves.shape[1:])

        return step

    def launched(self, lit: ComplexArray, view: int) -> ComplexArray:
        """The waves that arrive along the links after one diffraction, from the sources' waves."""
        waves = np.zeros((len(self.arriving.edge), *lit.shape[1:]), complex)
        waves[: len(lit)] = lit
        return self._step(self._launch, self._travel, view)(waves)

    def summed(self, launched: ComplexArray) -> tuple[ComplexArray, float]:
        """The waves that arrive along the links after any number, and the system's residual."""
        return self._sum(launched, 0, 1e-6 if self._size > _LARGE else _FINE)

    def cruder(self, launched: ComplexArray, fine: ComplexArray) -> ComplexArray:
        """The waves on the links in the cruder sum, which is found as a change of the fine one."""
        left = launched + self._step(self._onward, self._travel, 1)(fine) - fine
        if not (size := np.linalg.norm(left)):
            return fine
        # However small the change is, it is wanted to a digit or two.
        tolerance = min(max(_CRUDE * float(np.linalg.norm(launched) / size), _CRUDE), 0.03)
        return fine + self._sum(left, 1, tolerance, fine)[0]

    def _sum(
        self, first: ComplexArray, view: int, tolerance: float, beside: ComplexArray | float = 0.0
    ) -> tuple[ComplexArray, float]:
        turn, travel = self._onward, self._travel
        # Between plane waves the poles of two orders must cancel, which takes all digits.
        if tolerance >= 1e-6 and self._size > _SMALL and not self._is_far:
            (turn, travel), first = self._rough, first.astype(np.complex64)
        most = min(max(_WORK // self._size, 80), 1200) // (1 + 2 * view)
        return neumann_sum(self._step(turn, travel, view), first, tolerance, most, beside)

    @cached_property
    def _rough(self) -> tuple[Turn, LinkTravel]:
        return self._onward.rough(), in_single_precision(self._travel)
