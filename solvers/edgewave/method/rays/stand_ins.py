"""Straight faces with an impedance, to stand in for arcs and for fills that no wave gets through.

Each stand-in comes with a rival that is about as plausible, and the difference between their
fields gauges the error of either.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Outline
from edgewave.geometry.outline import once_per_outline
from edgewave.method.rays.facets import faceted
from edgewave.method.rays.layers import Layers, layers_behind
from edgewave.physics import Impedance

# A fill is opaque if it lets less than this share of the amplitude through.
_OPAQUE = 0.03
# The cosines of the grazing angles at which a fill's admittance is taken: that of the stand-in
# suits most rays, and that of the rival those that meet the face squarely.
_COSINES = 0.8, 0.0
_FACETS = "flat facets stand in for the curved faces"
FILL = "an impedance stands in for a fill, and leaves out the waves inside it"


class StandIn(NamedTuple):
    """An outline that the rays can take, and its rivals, each by the cause of the doubt."""

    outline: Outline
    rivals: dict[str, Outline]


@once_per_outline
def solid_for(outline: Outline) -> StandIn:
    """The stand-in with no fills, for an outline whose fills are opaque or backed by a solid."""
    solid = _without_fills(outline, _COSINES[0])
    return StandIn(solid, {} if solid is outline else {FILL: _without_fills(outline, _COSINES[1])})


@once_per_outline
def straight_for(outline: Outline) -> StandIn:
    """The stand-in with no arcs."""
    rivals = {_FACETS: faceted(outline, 1.17)} if outline.is_curved else {}
    return StandIn(faceted(outline, 1.0), rivals)


def is_opaque(outline: Outline) -> bool:
    """Whether no wave gets through any fill."""
    return leak_of(outline) < _OPAQUE


@once_per_outline
def _layers(outline: Outline) -> dict[int, Layers]:
    """The layers behind each face through which the wave enters a fill."""
    return {
        index: layers_behind(outline, face)
        for index, face in enumerate(outline.faces)
        if face.boundary is None and face.medium is None
    }


def leak_of(outline: Outline) -> float:
    """The largest share of the amplitude that gets through a fill, but for the ends of a coat."""
    leaks = [0.0]
    for medium in outline.media[1:]:
        faces = sorted(
            (layers.passing, outline.faces[index].high)
            for index, layers in _layers(outline).items()
            if layers.stack[0][0] == medium
        )
        lengths = np.cumsum([length for _, length in faces])
        leaks += [faces[np.searchsorted(lengths, 0.9 * lengths[-1])][0]] if faces else []
    return max(leaks)


def _without_fills(outline: Outline, cosine: float) -> Outline:
    """The surroundings alone, with an impedance on each fill."""
    if len(outline.media) == 1:
        return outline
    labels = list(outline.boundaries)
    for index, layers in _layers(outline).items():
        # Equal faces must get equal boundaries, whatever the rounding of their layers.
        labels[index] = Impedance(complex(f"{layers.admittance(cosine):.4g}"))
    starts = np.cumsum([0, *(len(chain.boundaries) for chain in outline.chains)]).tolist()
    chains = tuple(
        replace(chain, boundaries=tuple(labels[slice(*faces)]))
        for chain, faces in zip(outline.chains, pairwise(starts), strict=True)
        if chain.medium is None
    )
    return Outline(chains, ground=outline.ground)
