"""The work of the Spectrum tab, which a worker does for one method."""

import time
from dataclasses import dataclass, replace

import numpy as np

import edgewave as ew
from edgewave.case import Case, FarField, Pair, Points
from edgewave.numerics import FloatArray
from edgewave.results import has_total

TOLERANCE, FREQUENCIES = 1e-3, 140
# In seconds. A band takes a hundred solves or more, and holds a worker that others share.
_SLOWEST_SOLVE = 0.5


@dataclass(frozen=True)
class Band:
    """One method's level against frequency, with its bands if they have an insertion loss."""

    method: str
    frequencies: FloatArray
    level_db: FloatArray
    bands: ew.Bands | None
    notes: tuple[str, ...]


def at_point(case: Case, index: int) -> Case:
    """The case with one point of its scan alone."""
    scan = case.scan
    if isinstance(scan, FarField):
        return replace(case, scan=type(scan)(angles=(float(scan.abscissa()[index]),)))
    if isinstance(scan, Points):
        return replace(case, scan=Points([scan.points[index]]))
    place = scan.places().values[index]
    return replace(case, scan=Points([(place.real, place.imag)]))


def band(case: Case, method: str, ends: Pair, source: str) -> Band:
    """The spectrum between two frequencies, for a case of one point."""
    _check_is_quick(case, method, ends[1])
    frequencies = np.geomspace(*ends, FREQUENCIES)
    found, bands = ew.spectrum(case, frequencies, method, tolerance=TOLERANCE), None
    notes = [note for each in found.notes.values() for note in each][:1]
    if has_total(case):
        try:
            bands = found.bands(source=source, weighting="A" if case.wave == "sound" else None)
            notes[:0] = bands.notes
        except ew.InputError as error:
            notes.insert(0, str(error))
    return Band(method, frequencies, found.level_db[:, 0], bands, tuple(notes))


def pulse(case: Case, method: str, highest: float) -> ew.ImpulseResponse:
    """The impulse response that holds the frequencies up to `highest`."""
    _check_is_quick(case, method, highest)
    return ew.impulse_response(case, highest / 0.4, method, tolerance=TOLERANCE)


def _check_is_quick(case: Case, method: str, frequency: float) -> None:
    start = time.thread_time()
    result = ew.solve(case.replace({"frequency": frequency}), method, tolerance=TOLERANCE)
    if not np.isfinite(result.field).all():
        raise ew.InputError("this point has no finite field; pick another")
    # The first solve of a process also builds its tables, so a slow one gets a second try.
    if time.thread_time() - start > _SLOWEST_SOLVE:
        start = time.thread_time()
        ew.solve(case.replace({"frequency": 0.99 * frequency}), method, tolerance=TOLERANCE)
        if time.thread_time() - start > _SLOWEST_SOLVE:
            raise ew.InputError(
                "this band would take minutes; lower its top, or save the case and use "
                "'edgewave spectrum'"
            )
