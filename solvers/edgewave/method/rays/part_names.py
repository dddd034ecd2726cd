"""The names under which rays are summed and shown."""

import numpy as np

from edgewave.method.rays.network import Network
from edgewave.numerics.arrays import BoolArray, IntArray

# The end of the name of diffracted rays that are reflected too.
REFLECTED = ", reflected"
HIGHER_ORDERS, OTHER_PAIRS = "higher orders", "other pairs of edges"
# The rays over two edges are named for this many of the edges nearest to the second.
_NAMED = 4


def ray_name(network: Network, *edges: int) -> str:
    """The name of the rays over one edge or two."""
    numbers = "→".join(str(network.obstacles.outline.number(edge)) for edge in edges)
    return f"edge {numbers}" if len(edges) == 1 else f"edges {numbers}"


class PartNames:
    """The parts of a network's diffracted rays, by number. An odd number is that of reflected rays.

    Attributes:
        of_edge: For each corner, the number of the rays that it alone diffracts.
        of_link: For each link, the number of the rays over its two edges.
        higher_orders: The number of the rays over three edges or more.
    """

    def __init__(self, network: Network) -> None:
        names = [ray_name(network, edge) for edge in network.edges.tolist()]
        self.of_edge = np.zeros(len(network.obstacles.vertices), int)
        self.of_edge[network.edges] = 2 * np.arange(len(names))
        links, nearest = network.links, {edge: list[int]() for edge in network.edges.tolist()}
        shortest_first = np.argsort(links.length, kind="stable")
        for link in () if network.is_large else links.take(shortest_first).each():
            if link.first not in (known := nearest[link.second]) and len(known) < _NAMED:
                known.append(link.first)
        pairs = sorted((first, second) for second, known in nearest.items() for first in known)
        numbers = {pair: 2 * (len(names) + i) for i, pair in enumerate(pairs)}
        names += [ray_name(network, *pair) for pair in pairs]
        self._others, self.higher_orders = 2 * len(names), 2 * len(names) + 2
        self._names = [*names, OTHER_PAIRS, HIGHER_ORDERS]
        ends = zip(links.first.tolist(), links.second.tolist(), strict=True)
        plain = np.array([numbers.get(pair, self._others) for pair in ends], int)
        self.of_link = self.reflected(plain, links.order > 0)

    def __len__(self) -> int:
        return 2 * len(self._names)

    def __getitem__(self, number: int) -> str:
        return self._names[number // 2] + REFLECTED * (number % 2)

    def reflected(self, numbers: IntArray, chosen: BoolArray | bool) -> IntArray:
        """The numbers of some rays, once the chosen ones have been reflected."""
        return np.asarray(numbers | (chosen & (numbers < self._others)))
