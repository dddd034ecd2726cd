"""A short pulse on its way across a grid, as a picture for each instant."""

import math
from dataclasses import dataclass, replace

import numpy as np

from edgewave.case import Case, Grid
from edgewave.errors import InputError
from edgewave.numerics.arrays import FloatArray
from edgewave.numerics.progress import steps
from edgewave.results.solving import solve
from edgewave.spectra.delays import direct_paths, scattered_paths

# The pulse's wavelength is kept between these shares of the grid's diagonal.
_SHORTEST, _LONGEST = 1 / 16, 1 / 10
# In the pulse's wavelengths: half of its length, and the step between pictures.
_HALF, _STEP = 1.6, 1 / 7
_MOST_FREQUENCIES, _MOST_PICTURES = 240, 260
# A frequency with less weight may be left out, if a material is not known there.
_FAINT = 0.02


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshots:
    """The field of a pulse of about one cycle, whose spectrum is sin³ up to twice its middle.

    Attributes:
        ways: For each picture, how far the wave has gone since the source sent it, in the case's
            unit. For a plane wave, since it passed the origin.
        values: With shape (ways, ny, nx), and NaN where there is no field.
        wavelength: At the middle of the pulse's spectrum.
        parts: The names of a ray method's parts.
    """

    ways: FloatArray
    values: FloatArray
    wavelength: float
    parts: tuple[str, ...]
    notes: tuple[str, ...]


def snapshots(case: Case, method: str, part: str = "total") -> Snapshots:
    """The pulse over a case's grid: of the "total" or the "scattered" field, or of one ray."""
    if not isinstance(grid := case.scan, Grid):
        raise InputError("pictures of a pulse need a scan of the kind 'grid'")
    if not case.source.has_phase:
        raise InputError("independent sources send no single pulse; use one source, or add fields")
    diagonal = math.hypot(np.ptp(grid.x), np.ptp(grid.y))
    middle = float(np.clip(case.wavelength, _SHORTEST * diagonal, _LONGEST * diagonal))
    cases = [replace(case, source=each) for each in case.source.singles().values()]
    start = min(direct_paths(each).min() for each in cases) - _HALF * middle
    latest = max(scattered_paths(each)[1].max() for each in cases)
    # The pulse comes again after this way, by when its echoes must have left.
    period = max(latest - start, diagonal) + diagonal
    if (count := math.ceil(2 * period / middle)) > _MOST_FREQUENCIES:
        raise InputError("the echoes come from too far outside this view for a pulse; zoom out")
    shares = np.arange(count - 1, 0, -1) / count
    weights, cycles = np.sin(np.pi * shares) ** 3, shares * count / period
    fields = np.zeros((len(shares), *grid.shape), np.complex64)
    parts, notes = dict[str, None](), list[str]()
    for i in steps(range(len(shares)), "solving the band", (0.5 + shares).tolist()):
        try:
            result = solve(case.replace({"wavelength": 1 / cycles[i]}), method, tolerance=1e-3)
        except InputError:
            if weights[i] > _FAINT:
                raise
            continue
        named = {"total": result.field, "scattered": result.scattered, **result.parts}
        field = named.get(part, np.where(np.isnan(result.field), np.nan, 0))
        fields[i] = np.where(np.isfinite(field), field, np.nan)
        parts |= dict.fromkeys(result.parts)
        notes += result.notes if i == len(shares) // 2 else ()
    shown = min(period - diagonal / 2, _MOST_PICTURES * _STEP * middle)
    ways = np.append(start + np.arange(0, shown, _STEP * middle), start + period - _HALF * middle)
    phases = np.exp(2j * np.pi * np.outer(ways, cycles)) * weights / weights.sum()
    values = np.tensordot(phases.astype(np.complex64), fields, 1).real
    finite = np.abs(np.nan_to_num(values))
    if finite[-1].max() > 0.1 * np.quantile(finite.max(axis=0), 0.9):
        notes.append("The scene still rings at the end, and that shows again before the pulse.")
    return Snapshots(
        ways=ways[:-1],
        values=values[:-1],
        wavelength=middle,
        parts=tuple(parts),
        notes=tuple(notes),
    )
