"""From a case and its frequencies to a `Spectrum`."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from edgewave.case import FREQUENCY, Case
from edgewave.case.case import check_is_case
from edgewave.case.fields import read_list
from edgewave.case.limits import MOST_FREQUENCIES, MOST_SWEEP_VALUES, TIGHTEST_TOLERANCE
from edgewave.case.materials import in_hertz
from edgewave.errors import InputError
from edgewave.method import Problem, problem_of
from edgewave.method.rays import tracing_once
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, peak
from edgewave.numerics.phase import cis
from edgewave.numerics.progress import on_terminal, stage, steps
from edgewave.results.result import Result, on_scan
from edgewave.results.solving import TOLERANCE, solve
from edgewave.spectra.at_once import whole_band
from edgewave.spectra.bands import Bands, bands_of
from edgewave.spectra.crossover import HYBRID, Crossover, highest_exact
from edgewave.spectra.delays import direct_paths, scattered_paths
from edgewave.spectra.interpolation import interpolated
from edgewave.sweeps import Sweep, sweep

_FEW_FREQUENCIES = 20


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Spectrum(Sweep):
    """A `Sweep` over frequency, most of whose curves are interpolated between a few solves.

    `error` includes that of the interpolation, and the `notes` of each frequency are those of
    the nearest solve.

    Attributes:
        sampled: The frequencies that were solved, in hertz.
        crossover: For the method "hybrid", where the rays take over, if they do within the band.
    """

    sampled: FloatArray
    crossover: Crossover | None = None

    @property
    def frequencies(self) -> FloatArray:
        """The frequencies along the first axis, in hertz."""
        return self.parameters["frequency"]

    def bands(
        self,
        kind: str = "third-octave",
        *,
        source: str | Mapping[float, float] = "flat",
        weighting: str | None = None,
        air: tuple[float, float] | None = None,
    ) -> Bands:
        """The levels and the insertion loss in each band that the frequencies cover.

        Args:
            kind: "octave" or "third-octave".
            source: The source's spectrum: "flat", "pink", "road-traffic", or its band levels in
                decibels by the bands' frequencies.
            weighting: "A", or None.
            air: The temperature in °C and the relative humidity in per cent, to count the air's
                absorption of sound along the straight way from a single source.

        Examples:
            >>> sound = case.replace({"unit": "m", "wave": "sound"})
            >>> ew.spectrum(sound, range(80, 380, 20), "utd-single").bands("octave").centres
            array([125., 250.])
        """
        return bands_of(self, kind, source, weighting, air)

    def _for_each_case(self, compute: Callable[[Problem], ComplexArray]) -> ComplexArray:
        """As for any result, but interpolated, since over a ground each case is an integral."""
        if band := whole_band(self.case, self.frequencies):
            return band.field(compute)
        case, (wanted, order) = self.case, np.unique(self.frequencies, return_inverse=True)
        if not (defined := problem_of(case).has_field()).any():
            return np.full(self.field.shape, complex(np.nan, np.nan))
        delays = _cycles(case, direct_paths(case)[defined])

        def row(frequency: float) -> ComplexArray:
            field = compute(problem_of(case.replace({"frequency": frequency})).select(defined))
            return np.asarray(field.T * np.exp(2j * np.pi * frequency * delays)).ravel()

        rows = interpolated(_Plain(row), wanted, max(self.tolerance, 1e-7))[0][order]
        rows = rows.reshape(len(order), -1, len(delays))
        rows = rows * np.exp(-2j * np.pi * np.outer(self.frequencies, delays))[:, None]
        return np.array(
            [on_scan(case, defined, each.T if self.components else each[0]) for each in rows]
        )


def spectrum(
    case: Case,
    frequencies: Iterable[float],
    method: str = "exact",
    *,
    tolerance: float = 1e-6,
    executor: Executor | None = None,
    crossover: float | None = None,
    progress: bool | None = None,
) -> Spectrum:
    """A case's field at many frequencies in hertz, with the frequency axis first.

    The lengths stay as they are, and the materials follow the frequency. As few frequencies are
    solved as the tolerance allows, which is a fraction of each curve's own peak.

    Args:
        method: One of `methods(case)`, or "hybrid": "exact" as far up as it is affordable, and
            "utd" above. A band that needs just one of them has that as its `method`.
        executor: Any `concurrent.futures.Executor`, as for `sweep`.
        crossover: For "hybrid", the frequency at which the rays take over. By default the
            scene's size decides it.
        progress: Whether long work draws a bar on standard error. By default, on a terminal.

    Examples:
        >>> sound = case.replace({"unit": "m", "wave": "sound"})
        >>> found = ew.spectrum(sound, range(200, 400), tolerance=1e-3)
        >>> found.field.shape, len(found.sampled) < 60
        ((200, 361), True)
    """
    given, tolerance = _read_frequencies(case, frequencies), TOLERANCE.read("tolerance", tolerance)
    if crossover is not None and method != HYBRID:
        raise InputError(f"crossover is for method = {HYBRID!r}; leave it out, or use that")
    with on_terminal(progress), stage("solving the band"), tracing_once():
        if method == HYBRID:
            return _hybrid(case, given, highest_exact(case, crossover), tolerance, executor)
        return _by_one_method(case, given, method, tolerance, executor)


def _by_one_method(
    case: Case, given: FloatArray, method: str, tolerance: float, executor: Executor | None
) -> Spectrum:
    return _at_once(case, given, method, tolerance) or _from_samples(
        case, given, method, tolerance, executor
    )


def _at_once(case: Case, given: FloatArray, method: str, tolerance: float) -> Spectrum | None:
    """The spectrum from one solve of all its frequencies, if the method can make that."""
    try:
        solved = (band := whole_band(case, given)) and band.solved(method, tolerance)
    except InputError:
        return None  # the samples name the frequency at fault
    return solved and Spectrum(
        case=case,
        method=method,
        tolerance=tolerance,
        parameters={"frequency": given},
        field=solved.field,
        incident=solved.incident,
        parts=solved.parts,
        error=np.full(len(given), np.nan),
        notes={(i,): each for i, each in enumerate(solved.notes) if each},
        failures={},
        components=(),
        sampled=np.unique(given),
    )


def _from_samples(
    case: Case, given: FloatArray, method: str, tolerance: float, executor: Executor | None
) -> Spectrum:
    wanted, order = np.unique(given, return_inverse=True)
    with stage(share=0.05):
        samples = _Samples(case, method, tolerance, executor, wanted)
    rows, added = interpolated(samples, wanted, 0.75 * tolerance)
    field, incident, parts = samples.arrays(given, rows[order])
    solved = np.array(sorted(samples.results))
    nearest = [samples.results[each] for each in solved[_nearest(solved, given)].tolist()]
    own = np.array([np.nan if each.error is None else each.error for each in nearest])
    return Spectrum(
        case=case,
        method=method,
        tolerance=tolerance,
        parameters={"frequency": given},
        field=field,
        incident=incident,
        parts=parts,
        error=own + added[order],
        notes={(i,): each.notes for i, each in enumerate(nearest) if each.notes},
        failures={},
        components=nearest[0].components,
        sampled=solved,
    )


def _hybrid(
    case: Case, given: FloatArray, highest: float, tolerance: float, executor: Executor | None
) -> Spectrum:
    """The exact spectrum up to `highest`, joined to that of the rays above."""
    is_low = given <= highest
    if is_low.all() or not is_low.any():
        only = "exact" if is_low.all() else "utd"
        return _by_one_method(case, given, only, tolerance, executor)
    # Both end on the crossover itself.
    with stage(share=0.9):
        exact = _by_one_method(
            case, np.append(given[is_low], highest), "exact", tolerance, executor
        )
    rays = _by_one_method(case, np.append(given[~is_low], highest), "utd", tolerance, executor)
    crossover = Crossover.between(exact.result(-1), rays.result(-1))
    places = np.concatenate([np.flatnonzero(is_low), np.flatnonzero(~is_low)])
    notes = {
        (int(indices[i]),): each
        for half, indices in zip((exact, rays), np.split(places, [is_low.sum()]), strict=True)
        for (i,), each in half.notes.items()
        if i < len(indices)
    }
    first = (int(np.where(is_low, np.inf, given).argmin()),)
    notes[first] = (str(crossover), *notes.get(first, ()))
    joined: dict[str, Any] = {
        name: np.concatenate([getattr(half, name)[:-1] for half in (exact, rays)])[places.argsort()]
        for name in ("field", "incident", "error")
    }
    return replace(
        exact,
        **joined,
        method=HYBRID,
        parameters={"frequency": given},
        notes=dict(sorted(notes.items())),
        sampled=np.union1d(exact.sampled, rays.sampled),
        crossover=crossover,
    )


def _cycles(case: Case, lengths: FloatArray) -> FloatArray:
    """The phase of some ways in cycles for each hertz, or 0 if the field has no phase."""
    return np.asarray(lengths * case.source.has_phase / (case.wavelength * (case.frequency or 1)))


class _Plain(NamedTuple):
    """A `Function` each of whose numbers counts by itself."""

    row: Callable[[float], ComplexArray]

    def rows(self, frequencies: FloatArray) -> ComplexArray:
        return np.array([self.row(each) for each in steps(frequencies.tolist())])

    def sizes(self, frequencies: FloatArray, rows: ComplexArray) -> FloatArray:
        return self.errors(rows)

    def errors(self, changes: ComplexArray) -> FloatArray:
        return np.asarray(np.abs(changes).max(axis=1, initial=0))


def _read_frequencies(case: Case, frequencies: object) -> FloatArray:
    check_is_case(case)
    if case.unit is None:
        raise InputError("a spectrum needs the unit of the case's lengths; give one, as unit = 'm'")
    if isinstance(frequencies, Iterable) and not isinstance(frequencies, str | np.ndarray | range):
        frequencies = [
            each for each, _ in zip(frequencies, range(MOST_FREQUENCIES + 1), strict=False)
        ]
    items = read_list("frequencies", frequencies, "frequencies in hertz", 1, MOST_FREQUENCIES)
    if len(items) * np.prod(case.scan.shape) > MOST_SWEEP_VALUES:
        raise InputError(
            f"this spectrum would hold over {MOST_SWEEP_VALUES:,} values; "
            "use fewer frequencies or points"
        )
    return np.array([FREQUENCY.read(f"frequencies[{i}]", each) for i, each in enumerate(items)])


def _nearest(known: FloatArray, wanted: FloatArray) -> IntArray:
    """The index of the nearest of some sorted values."""
    return np.searchsorted((known[1:] + known[:-1]) / 2, wanted)


class _Samples:
    """The solves so far, as rows of numbers that are smooth in the frequency.

    A row holds the incident field and then the parts, or the rest of the field if there are none.
    Each is taken without the phase of its usual way. What is not finite is left out.
    """

    def __init__(
        self,
        case: Case,
        method: str,
        tolerance: float,
        executor: Executor | None,
        wanted: FloatArray,
    ) -> None:
        self._case, self._method, self._executor = case, method, executor
        self._solving = max(tolerance / 4, TIGHTEST_TOLERANCE)
        # The ends come first, as a material's range and the limits on size refuse those.
        cases = [self._at(each) for each in (wanted[-1], wanted[0])]
        self.results = {float(wanted[-1]): self._solve(cases[0], wanted[-1])}
        first = self.results[float(wanted[-1])]
        self._template, self._finite = first.field, np.isfinite(first.field)
        self._names = [name for name in first.parts if name != "pole"]
        direct, scattered = direct_paths(case), np.mean(scattered_paths(case), axis=0)
        self._lit = self._spread(~problem_of(case).shadow())
        direct, scattered = (_cycles(case, self._spread(each)) for each in (direct, scattered))
        layers = [direct if name == "direct" else scattered for name in self._names or ["rest"]]
        self._delays = np.concatenate([direct, *layers])
        if self._names and len(wanted) > _FEW_FREQUENCIES:
            self._delays = self._measured_delays(first, float(wanted[-1]))

    def _measured_delays(self, top: Result, frequency: float) -> FloatArray:
        """The delay of each ray, from how its phase turns over a small step of the frequency."""
        size = 4 * np.abs(self._case.scene.landmarks()).max(initial=0)
        longest = np.abs(self._delays).max(initial=0) + float(_cycles(self._case, size))
        step = min(0.01 / (longest or 1e-300), 1e-4 * frequency)
        try:
            lower = self._solve(self._at(frequency - step), frequency - step)
        except InputError:
            return self._delays
        delays = np.angle(self._row(lower) * self._row(top).conj()) / (2 * np.pi * step)
        # Near a null of a part that sums several paths, its phase turns at any rate.
        is_clear = (np.abs(self._row(top)) > 1e-12 * peak(top.field)) & (abs(delays) < 3 * longest)
        return np.where(is_clear, delays, self._delays)

    def _spread(self, values: FloatArray) -> FloatArray:
        """One value for each point, as one for each finite entry of a field."""
        arranged = self._case.scan.arranged(values)
        arranged = arranged.reshape(arranged.shape + (1,) * (self._finite.ndim - arranged.ndim))
        return np.asarray(np.broadcast_to(arranged, self._finite.shape)[self._finite])

    def _at(self, frequency: float) -> Case:
        return self._case.replace({"frequency": float(frequency)})

    def _solve(self, case: Case, frequency: float) -> Result:
        try:
            return solve(case, self._method, tolerance=self._solving)
        except InputError as error:
            raise InputError(f"at {in_hertz(frequency)}, {error}") from None

    def rows(self, frequencies: FloatArray) -> ComplexArray:
        new = [each for each in dict.fromkeys(frequencies.tolist()) if each not in self.results]
        if new and self._executor:
            values = {"frequency": new}
            swept = sweep(
                self._case,
                values,
                self._executor,
                method=self._method,
                tolerance=self._solving,
                progress=False,
            )
            self.results |= {each: swept.result(i) for i, each in enumerate(new)}
        else:
            self.results |= {each: self._solve(self._at(each), each) for each in steps(new)}
        results = [self.results[each] for each in frequencies.tolist()]
        rows = np.array([self._row(each) for each in results])
        return np.asarray(rows * np.exp(2j * np.pi * np.outer(frequencies, self._delays)))

    def sizes(self, frequencies: FloatArray, rows: ComplexArray) -> FloatArray:
        """The peak of each curve. One that is nothing but 0 takes its incident field's."""
        field, incident, _ = self._layers(frequencies, rows)
        sizes, fallback = (np.abs(each).max(axis=1, initial=0) for each in (field, incident))
        return np.asarray(np.where(sizes > 1e-13 * fallback, sizes, fallback))

    def errors(self, changes: ComplexArray) -> FloatArray:
        by_layer = np.abs(changes).reshape(len(changes), 1 + max(len(self._names), 1), -1)
        return np.asarray(by_layer.sum(axis=1).max(axis=1, initial=0))

    def _layers(
        self, frequencies: FloatArray, rows: ComplexArray
    ) -> tuple[ComplexArray, ComplexArray, list[ComplexArray]]:
        """The finite entries of the field, of the incident field, and of each layer."""
        rows = rows * cis(-2 * np.pi * np.outer(frequencies, self._delays))
        incident, *layers = np.split(rows, 1 + max(len(self._names), 1), axis=1)
        return (
            np.sum(layers, axis=0) + (0 if self._names else self._lit * incident),
            incident,
            layers,
        )

    def _row(self, result: Result) -> ComplexArray:
        field, incident = result.field[self._finite], result.incident[self._finite]
        # A part that only some frequencies have goes with the last, so that the sum stays whole.
        parts = [
            result.parts.get(name, 0 * self._finite)[self._finite] for name in self._names[:-1]
        ]
        rest = field - (sum(parts) if self._names else self._lit * incident)
        return np.concatenate([incident, *parts, rest])

    def arrays(
        self, frequencies: FloatArray, rows: ComplexArray
    ) -> tuple[ComplexArray, ComplexArray, dict[str, ComplexArray]]:
        """The field, the incident field and the parts, from a row for each frequency."""
        field, incident, layers = self._layers(frequencies, rows)

        def whole(values: ComplexArray) -> ComplexArray:
            full = np.repeat(self._template[None], len(values), axis=0)
            full[:, self._finite] = values
            return full

        return (
            whole(field),
            whole(incident),
            dict(zip(self._names, map(whole, layers), strict=False)),
        )
