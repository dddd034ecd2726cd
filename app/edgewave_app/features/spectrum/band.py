"""The work of the Spectrum tab, which a worker does for one method."""

from dataclasses import dataclass, replace

import numpy as np

import edgewave as ew
from edgewave.case import Arc, Case, FarField, Pair, Points
from edgewave.numerics import ComplexArray, FloatArray, direction
from edgewave.results import has_total
from edgewave.spectra import Crossover

TOLERANCE, FREQUENCIES = 1e-3, 280


@dataclass(frozen=True)
class Band:
    """One method's field against frequency, with its bands if they have an insertion loss."""

    method: str
    frequencies: FloatArray
    field: ComplexArray
    level_db: FloatArray
    bands: ew.Bands | None
    crossover: Crossover | None
    notes: tuple[str, ...]


def at_place(case: Case, place: float) -> Case:
    """The case with one place on its scan's axis alone."""
    scan, abscissa = case.scan, case.scan.abscissa()
    if isinstance(scan, FarField):
        return replace(case, scan=type(scan)(angles=(place,)))
    if isinstance(scan, Points):
        return replace(case, scan=Points([scan.points[int(np.abs(abscissa - place).argmin())]]))
    if isinstance(scan, Arc):
        point = scan.radius * direction(place)
    else:
        point = np.interp(place, abscissa, scan.places().values)
    return replace(case, scan=Points([(point.real, point.imag)]))


def band(case: Case, method: str, ends: Pair, source: str) -> Band:
    """The spectrum between two frequencies, for a case of one point."""
    frequencies = np.geomspace(*ends, FREQUENCIES)
    found, bands = ew.spectrum(case, frequencies, method, tolerance=TOLERANCE), None
    _check_has_field(found.field)
    notes = [n for each in found.notes.values() for n in each if n != str(found.crossover)][:1]
    if has_total(case):
        try:
            bands = found.bands(source=source, weighting="A" if case.wave == "sound" else None)
            notes[:0] = bands.notes
        except ew.InputError as error:
            notes.insert(0, str(error))
    field, level = found.field[:, 0], found.level_db[:, 0]
    return Band(found.method, frequencies, field, level, bands, found.crossover, tuple(notes))


def pulse(case: Case, method: str, highest: float) -> ew.ImpulseResponse:
    """The impulse response that holds the frequencies up to `highest`."""
    found = ew.impulse_response(case, highest / 0.4, method, tolerance=TOLERANCE)
    _check_has_field(found.values)
    return found


def _check_has_field(values: ComplexArray) -> None:
    if not np.isfinite(values).all():
        raise ew.InputError("this point has no finite field; pick another")
