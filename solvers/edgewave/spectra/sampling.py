"""From a case and its frequencies to a `Spectrum`."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cache

import numpy as np

from edgewave.case import FREQUENCY, Case
from edgewave.case.case import check_is_case
from edgewave.case.fields import read_list
from edgewave.case.limits import MOST_FREQUENCIES, MOST_SWEEP_VALUES, TIGHTEST_TOLERANCE
from edgewave.case.materials import in_hertz
from edgewave.errors import InputError
from edgewave.method import Problem, problem_of
from edgewave.numerics.arrays import ComplexArray, FloatArray, peak
from edgewave.results.result import Result, on_scan
from edgewave.results.solving import TOLERANCE, solve
from edgewave.spectra.bands import Bands, bands_of
from edgewave.spectra.delays import direct_paths, scattered_paths
from edgewave.spectra.interpolation import interpolated
from edgewave.sweeps import Sweep, sweep


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Spectrum(Sweep):
    """A `Sweep` over frequency, most of whose curves are interpolated between a few solves.

    `error` includes that of the interpolation, and the `notes` of each frequency are those of
    the nearest solve.

    Attributes:
        sampled: The frequencies that were solved, in hertz.
    """

    sampled: FloatArray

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
                absorption of sound along the straight way.

        Examples:
            >>> sound = case.replace({"unit": "m", "wave": "sound"})
            >>> ew.spectrum(sound, range(80, 380, 20), "utd-single").bands("octave").centres
            array([125., 250.])
        """
        return bands_of(self, kind, source, weighting, air)

    def _for_each_case(self, compute: Callable[[Problem], ComplexArray]) -> ComplexArray:
        """As for any result, but interpolated, since over a ground each case is an integral."""
        case, (wanted, order) = self.case, np.unique(self.frequencies, return_inverse=True)
        defined = problem_of(case).has_field()
        delays = direct_paths(case)[defined] / (case.wavelength * (case.frequency or 1))

        @cache
        def row(frequency: float) -> ComplexArray:
            field = compute(problem_of(case.replace({"frequency": frequency})).select(defined))
            return np.asarray(field.T * np.exp(2j * np.pi * frequency * delays)).ravel()

        def sample(frequencies: FloatArray) -> tuple[ComplexArray, FloatArray]:
            rows = np.array([row(each) for each in frequencies.tolist()])
            return rows, max(self.tolerance, 1e-7) * np.abs(rows).max(axis=1, initial=1e-300)

        rows = interpolated(sample, wanted)[0][order].reshape(len(order), -1, len(delays))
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
) -> Spectrum:
    """A case's field at many frequencies in hertz, with the frequency axis first.

    The lengths stay as they are, and the materials follow the frequency. As few frequencies are
    solved as the tolerance allows, which is a fraction of each curve's own peak.

    Args:
        executor: Any `concurrent.futures.Executor`, as for `sweep`.

    Examples:
        >>> sound = case.replace({"unit": "m", "wave": "sound"})
        >>> found = ew.spectrum(sound, range(200, 400), tolerance=1e-3)
        >>> found.field.shape, len(found.sampled) < 60
        ((200, 361), True)
    """
    given, tolerance = _read_frequencies(case, frequencies), TOLERANCE.read("tolerance", tolerance)
    wanted, order = np.unique(given, return_inverse=True)
    samples = _Samples(case, method, tolerance, executor, wanted)
    rows, added = interpolated(samples, wanted)
    field, incident, parts = samples.arrays(wanted[order], rows[order])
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
        error=own + added[order] / np.array([peak(each) or 1.0 for each in field]),
        notes={(i,): each.notes for i, each in enumerate(nearest) if each.notes},
        failures={},
        components=nearest[0].components,
        sampled=solved,
    )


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


def _nearest(known: FloatArray, wanted: FloatArray) -> FloatArray:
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
        self._tolerance, self._solving = tolerance, max(tolerance / 4, TIGHTEST_TOLERANCE)
        # The ends come first, as a material's range and the limits on size refuse those.
        cases = [self._at(each) for each in (wanted[-1], wanted[0])]
        self.results = {float(wanted[-1]): self._solve(cases[0], wanted[-1])}
        first = self.results[float(wanted[-1])]
        self._template, self._finite = first.field, np.isfinite(first.field)
        self._names = [name for name in first.parts if name != "pole"]
        # In cycles for each hertz.
        scale = 1 / (case.wavelength * (case.frequency or 1))
        direct, scattered = direct_paths(case), np.mean(scattered_paths(case), axis=0)
        self._lit = self._spread(~problem_of(case).shadow())
        direct, scattered = (scale * self._spread(each) for each in (direct, scattered))
        layers = [direct if name == "direct" else scattered for name in self._names or ["rest"]]
        self._delays = np.concatenate([direct, *layers])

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

    def __call__(self, frequencies: FloatArray) -> tuple[ComplexArray, FloatArray]:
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
            self.results |= {each: self._solve(self._at(each), each) for each in new}
        results = [self.results[each] for each in frequencies.tolist()]
        rows = np.array([self._row(each) for each in results])
        allowed = np.array([peak(each.field) or np.inf for each in results]) * self._tolerance / 2
        return rows * np.exp(2j * np.pi * np.outer(frequencies, self._delays)), allowed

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
        rows = rows * np.exp(-2j * np.pi * np.outer(frequencies, self._delays))
        incident, *layers = np.split(rows, 1 + max(len(self._names), 1), axis=1)

        def whole(values: ComplexArray) -> ComplexArray:
            full = np.repeat(self._template[None], len(values), axis=0)
            full[:, self._finite] = values
            return full

        field = np.sum(layers, axis=0) + (0 if self._names else self._lit * incident)
        return (
            whole(field),
            whole(incident),
            dict(zip(self._names, map(whole, layers), strict=False)),
        )
