"""What a worker computes for the 3-D drawing: the pattern about the scene, or a plate's current."""

from dataclasses import dataclass, replace

import numpy as np

import edgewave as ew
from edgewave.case import FarSphere, Points3D, unit_vectors
from edgewave.numerics import FloatArray, IntArray, peak
from edgewave.results import decibels, field_of
from edgewave_app.session.traces import Display

# In dB. The pattern's radius falls from 1 to 0 over one of the first three.
ECHO_RANGE, FAR_RANGE, NEAR_RANGE, CURRENT_RANGE = 50, 35, 15, 20
# The finest and the coarsest step of the pattern, in degrees.
_STEPS = 2.5, 5.0
_CELLS = 110
TOO_FINE = "The lobes are finer than the drawn pattern's mesh, which only samples them."


@dataclass(frozen=True, eq=False)
class Dressing:
    """Levels as shares from 0 to 1 of the `span` that ends at `top`, in `unit`.

    Attributes:
        shares: Of a pattern, with rows of θ and columns of φ; or of a current, with rows of y.
        along_scan: The pattern's shares in the directions of a far scan.
    """

    case: ew.Case
    is_pattern: bool
    title: str
    unit: str
    top: float
    span: float
    shares: FloatArray
    along_scan: FloatArray | None = None
    notes: tuple[str, ...] = ()


def dressing(case: ew.Case, method: str | None, display: Display) -> Dressing:
    """The pattern by a method, or without one the current."""
    return _current(case) if method is None else _pattern(case, method, display)


def _current(case: ew.Case) -> Dressing:
    corner = case.scene.landmarks()[0]
    sides = np.abs([corner.real, corner.imag])
    nx, ny = np.ceil(_CELLS * np.sqrt(sides / sides.max())).astype(int).tolist()
    current = np.atleast_3d(ew.plate_current(case, nx, ny).current)
    levels = decibels(np.linalg.norm(current, axis=-1))
    # The edges' singularity would otherwise take the whole scale.
    top = float(np.ceil(np.percentile(np.maximum(levels, -300), 97))) + 2
    title = "Current ηJ" if case.scene.is_vector else "Current"
    return Dressing(
        case, False, title, "dB", top, CURRENT_RANGE, _shares(levels, top, CURRENT_RANGE)
    )


def _pattern(case: ew.Case, method: str, display: Display) -> Dressing:
    """The scattered level in every direction.

    Far from a plate, but at the scan's radius from the tip of a sector, which has no F.
    """
    is_far = FarSphere.kind in case.scene.scans()
    reach = case.scene.extent if is_far else np.linalg.norm(case.scan.places().values, axis=1).max()
    lobes = 2 * reach / case.wavelength * (1 + case.scan.monostatic)
    step = np.degrees(1 / (3 * lobes or 1))
    # With an odd number of rows, one lies in the plate's plane.
    rows = 2 * round(90 / float(np.clip(step, *_STEPS))) + 1
    sphere = (ew.BackscatterSphere if case.scan.monostatic else FarSphere)(rows, 2 * rows - 1)
    around = sphere if is_far else Points3D((reach * unit_vectors(*sphere.angles())).tolist())
    shown = replace(display, quantity="level", scattered=True)

    def levels(scanned: ew.Case, method: str) -> FloatArray:
        result = shown.of(ew.solve(scanned, method, tolerance=1e-3))
        return shown.values(field_of(result, scattered=shown.scattered)).ravel()

    whole, notes = replace(case, scan=around), [TOO_FINE] * bool(step < _STEPS[0] / 2)
    twins = np.arange(rows * (2 * rows - 1))
    if case.scan.monostatic and not case.source.values().get("polarization", 0) % 90:
        whole, twins = _without_mirror_images(case, sphere)
    try:
        found = levels(whole, method)
    except ew.InputError as error:
        if method == "utd":
            raise
        found, method = levels(whole, "utd"), "utd"
        notes.append(f"The drawing shows UTD, as its own method is refused: {error}")
    along = levels(case, method) if case.scan.far else None
    strongest = peak(10 ** (np.append(found, [] if along is None else along) / 20))
    top = float(np.ceil(decibels(np.array(strongest or 1.0))))
    title = shown.subject(whole) + ("" if is_far else ", at the scan's radius")
    span = ECHO_RANGE if case.scan.monostatic else FAR_RANGE if is_far else NEAR_RANGE
    shares = _shares(found, top, span)[twins].reshape(sphere.shape)
    along = None if along is None else _shares(along, top, span)
    return Dressing(case, True, title, shown.unit, top, span, shares, along, tuple(notes))


def _without_mirror_images(case: ew.Case, sphere: FarSphere) -> tuple[ew.Case, IntArray]:
    """The backscatter in the directions whose echoes differ, and which of those each one is."""
    theta, phi = sphere.angles()
    corners = set(case.scene.landmarks().tolist())
    if corners == {z.conjugate() for z in corners}:
        phi = np.minimum(phi, 360 - phi)
    if corners == {-z.conjugate() for z in corners}:
        phi = np.where(abs(phi - 180) < 90, (180 - phi) % 360, phi)
    pairs = np.c_[np.minimum(theta, 180 - theta), phi].round(9)
    distinct, twins = np.unique(pairs, axis=0, return_inverse=True)
    return replace(case, scan=ew.Backscatter3D(directions=distinct.tolist())), twins.ravel()


def _shares(levels: FloatArray, top: float, span: float) -> FloatArray:
    return np.asarray(np.clip(np.nan_to_num(1 + (levels - top) / span), 0, 1))
