"""A fit as the page and the command line run it, and its record."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import edgewave as ew
from edgewave.case import Case
from edgewave.measurements import FITTED_SETTINGS, Estimate, FitProgress, Misfit, fit_table
from edgewave_app.jobs import outcomes
from edgewave_app.session.measurement_files import Loaded, MeasurementFile
from edgewave_app.session.scanning import curve_case

_REPORT_SECONDS = 0.25


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a comparison is made from: the case, and each file with its choices."""

    case: Case
    files: tuple[MeasurementFile, ...]

    def is_in_place(self, case: Case, drawn: Sequence[Loaded]) -> bool:
        """Whether the page has this case, and these files as they were, with one of them active."""
        found = [next((each for each in drawn if each.is_as(file)), None) for file in self.files]
        return (
            curve_case(case) == self.case
            and None not in found
            and bool(found)
            and drawn[0] in found
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class FitRecord:
    """A fit with all that it was made from. `choices` are the Lab tab's ticks and bounds.

    `every` has the keywords, such as "view", of which it took every value.
    Work saved in format 1 has no `start`.
    """

    start: Setup | None
    fitted: Setup
    estimates: tuple[Estimate, ...]
    before: Misfit
    after: Misfit
    warnings: tuple[str, ...]
    summary: str
    every: tuple[str, ...] = ()
    choices: Mapping[str, Any] = field(default_factory=dict)

    def table(self) -> list[tuple[str, ...]]:
        return list(fit_table(self.estimates, self.before, self.after))


def run_fit(
    case: Case,
    files: Sequence[tuple[MeasurementFile, Sequence[str]]],
    vary: Sequence[str],
    progress: Callable[[FitProgress], object] | None = None,
    **options: Any,
) -> tuple[FitRecord, ew.Fit]:
    """Each file comes with the keywords of which to take every value, such as "view"."""
    series = [(file, data) for file, every in files for data in file.series(every)]
    found = ew.fit(case, [data for _, data in series], vary, progress=progress, **options)
    fitted = {
        file: file.with_calibration(**{n: getattr(data.calibration, n) for n in FITTED_SETTINGS})
        for (file, _), data in zip(series, found.data, strict=True)
    }
    record = FitRecord(
        start=Setup(case, tuple(fitted)),
        fitted=Setup(found.case, tuple(fitted.values())),
        estimates=tuple(found.estimates),
        before=found.before,
        after=found.after,
        warnings=found.warnings,
        summary=found.summary,
        every=tuple(dict.fromkeys(key for _, keys in files for key in keys)),
    )
    return record, found


def fit_job(*arguments: Any, **options: Any) -> FitRecord:
    options["progress"] = throttled(outcomes.report)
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
