"""Perceptually uniform colour scales for a map, with round ends that rest while a slider moves."""

import math
from functools import cache
from typing import Any

import numpy as np
from matplotlib import colormaps

from edgewave_app.features.map.image import MapImage
from edgewave_app.ui.plots.scales import ranked, round_up
from edgewave_app.wording import true_minus

LEVEL_SPAN_DB = 40
# The compressed scale is linear up to this share of the crest, and logarithmic beyond.
KNEE, PULSE_KNEE = 0.02, 0.15


def scales(image: MapImage) -> dict[str, Any]:
    """The colour scales of an image.

    `still` is the scale at rest, and `moving` the one while the wave plays, if it can.
    """
    shows = image.plan.shows
    if film := image.film:
        wave = _compressed(film.crest, PULSE_KNEE, "u")
        return {"still": wave, "moving": wave, "film": film.legend()}
    if shows == "error":
        ticks = ["0.01 %", "0.1 %", "1 %", "10 %", "100 %"]
        return {"still": _scale("level", "magma_r", -80, 0, ticks, "Error")}
    sizes = np.abs(image.values[np.isfinite(image.values)])
    # Next to a source, or on one of Keller's boundaries, the field has no bound.
    top = ranked(sizes[sizes > 0], 98.5) if sizes.any() else 1.0
    high = 5 * math.ceil(4 * math.log10(top))
    ticks = [f"{level}" for level in range(high - LEVEL_SPAN_DB, high + 1, 10)]
    level = _scale("level", "viridis", high - LEVEL_SPAN_DB, high, ticks, "dB")
    if not (image.resolves_waves and image.plan.case.source.has_phase):
        return {"still": level}
    crest = round_up(top / 1.02, (1, 1.5, 2, 2.4, 3, 4, 6, 8, 10))
    ticks = [f"{crest * share:.3g}" for share in (-1, -0.5, 0, 0.5, 1)]
    wave = _scale("wave", "coolwarm", -crest, crest, ticks, "Re u")
    if shows == "compressed":
        wave = _compressed(crest, KNEE, "Re u")
    phase = _scale("phase", "twilight", -180, 180, [f"{90 * i}°" for i in range(-2, 3)], "Phase")
    return {"still": {"level": level, "phase": phase}.get(shows, wave), "moving": wave}


def _compressed(crest: float, knee: float, label: str) -> dict[str, Any]:
    middle = crest * knee * math.sinh(math.asinh(1 / knee) / 2)
    ticks = [f"{value:.2g}" for value in (-crest, -middle, 0, middle, crest)]
    return _scale("wave", "coolwarm", -crest, crest, ticks, label) | {"knee": knee * crest}


def _scale(
    kind: str, palette: str, low: float, high: float, ticks: list[str], label: str
) -> dict[str, Any]:
    return {
        "kind": kind,
        "rgb": _rgb(palette),
        "ends": [low, high],
        "ticks": list(map(true_minus, ticks)),
        "label": label,
    }


@cache
def _rgb(palette: str) -> str:
    """256 colours, in hexadecimal."""
    return str(colormaps[palette](np.linspace(0, 1, 256), bytes=True)[:, :3].tobytes().hex())
