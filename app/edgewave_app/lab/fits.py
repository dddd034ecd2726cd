"""A fit as the page and the command line run it, and as it is kept."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import edgewave as ew
from edgewave.errors import listed
from edgewave.measurements.comparing.comparison import Misfit
from edgewave.measurements.fitting.fit import FitProgress
from edgewave.measurements.fitting.parameters import IN_CALIBRATION
from edgewave_app.computing import jobs
from edgewave_app.display.compared import named
from edgewave_app.display.words import with_unit
from edgewave_app.lab.measurement_files import MeasurementFile

_REPORT_SECONDS = 0.25
_FITTED_SETTINGS = (*IN_CALIBRATION.values(), "gain", "offset_db")


class Fitted(NamedTuple):
    """`error` is None where the data say nothing."""

    name: str
    start: float
    value: float
    error: float | None
    unit: str

    def words(self) -> tuple[str, str]:
        """The start, and the value with the digits that its error allows."""
        fitted = with_unit(f"{self.value:.6g}", self.unit) + ", undetermined"
        if self.error is not None:
            digits = min(max(1 - math.floor(math.log10(self.error or 1e-9)), 0), 9)
            fitted = with_unit(f"{self.value:.{digits}f} ± {self.error:.{digits}f}", self.unit)
        return with_unit(f"{self.start:.6g}", self.unit), fitted


@dataclass(frozen=True, kw_only=True)
class FitRecord:
    """`calibrations` has what the fit changed, by each measurement's label."""

    case: ew.Case
    method: str
    curves: int
    fitted: tuple[Fitted, ...]
    before: Misfit
    after: Misfit
    warnings: tuple[str, ...]
    calibrations: Mapping[str, Mapping[str, Any]]

    def describes(self, case: ew.Case, series: Mapping[str, ew.Measurement]) -> bool:
        """Whether this case, and these measurements by label, have the fitted values."""
        return case == self.case and all(
            label in series and getattr(series[label].calibration, name) == value
            for label, settings in self.calibrations.items()
            for name, value in settings.items()
        )

    def table(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = [("", "Start", "Fitted")]
        rows += [(each.name, *each.words()) for each in self.fitted]
        both = self.before, self.after
        rows.append(("RMS misfit", *(f"{each.rms_db:.2f} dB" for each in both)))
        if shares := [each.complex_misfit for each in both if each.complex_misfit is not None]:
            rows.append(("Complex misfit", *(f"{100 * share:.1f} %" for share in shares)))
        return rows

    @property
    def summary(self) -> str:
        curves = "one curve" if self.curves == 1 else f"{self.curves} curves"
        names = listed((named(label, synthetic=False) for label in self.calibrations), "and")
        return (
            f"Fitted to {curves} of {names} by the {self.method} method, with a free gain. "
            "The errors assume independent noise, and leave out any flaw in the model."
        )


def run_fit(
    case: ew.Case,
    files: Sequence[tuple[MeasurementFile, Sequence[str]]],
    vary: Sequence[str],
    progress: Callable[[FitProgress], object] | None = None,
    **options: Any,
) -> tuple[FitRecord, ew.Fit]:
    """Each file comes with the keywords of which to take every value."""
    series = [(file.label, data) for file, every in files for data in file.series(every)]
    found = ew.fit(case, [data for _, data in series], vary, progress=progress, **options)
    record = FitRecord(
        case=found.case,
        method=found.comparisons[0].method,
        curves=len(series),
        fitted=tuple(
            Fitted(name, found.starts[name], value, _finite(found.errors[name]), found.units[name])
            for name, value in found.values.items()
        ),
        before=found.before,
        after=found.after,
        warnings=found.warnings,
        calibrations={
            label: {name: getattr(data.calibration, name) for name in _FITTED_SETTINGS}
            for (label, _), data in zip(series, found.data, strict=True)
        },
    )
    return record, found


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def fit_job(*arguments: Any, **options: Any) -> FitRecord:
    options["progress"] = throttled(jobs.report)
    return run_fit(*arguments, **options)[0]


def throttled(tell: Callable[[FitProgress], object]) -> Callable[[FitProgress], None]:
    last = time.monotonic()

    def now_and_then(progress: FitProgress) -> None:
        nonlocal last
        if time.monotonic() - last > _REPORT_SECONDS:
            last = time.monotonic()
            tell(progress)

    return now_and_then


def progress_words(progress: FitProgress) -> str:
    best = "" if progress.misfit is None else f", best misfit {100 * progress.misfit:.1f} %"
    return f"Fitting: {progress.solutions:,} solutions{best}"
