"""The library's report, of all that a page shows."""

from collections.abc import Iterator

import edgewave as ew
from edgewave import Case
from edgewave_app.features.curves.figures import figures, misfit_table
from edgewave_app.session.bench import Bench
from edgewave_app.session.frame import PINNED, Frame
from edgewave_app.style import MEASURED, method_style

OUT_OF_DATE = (
    "This fit is out of date: the case, a file, its curve or its calibration is no longer the one "
    "that it was made with."
)


def report(case: Case, frame: Frame, bench: Bench) -> str:
    from edgewave.plotting import report_html  # HoloViews takes a second to import

    comparisons = [each.comparison for each in frame.comparisons.values() if each.comparison]
    notes, table = list(_figures(frame)), []
    if fit := bench.fit:
        is_current = fit.fitted.is_in_place(case, bench.drawn)
        table = fit.table()
        notes = [*[OUT_OF_DATE] * (not is_current), *fit.warnings, fit.summary, *notes]
        if is_current and fit.every and comparisons:  # all its views, and not just the one on show
            series = [
                data
                for each in bench.drawn
                for data in each.file.series([key for key in fit.every if key in each.data.choices])
            ]
            comparisons = list(ew.compare(frame.case, series, method=comparisons[0].method))
    return report_html(
        case,
        results=list(frame.results.values()),
        series=[] if comparisons and fit else [each.data for each in bench.drawn],
        comparisons=comparisons,
        fit_table=table,
        notes=notes,
    )


def _figures(frame: Frame) -> Iterator[str]:
    for key, figure in figures(frame):
        if figure and key != MEASURED:
            yield f"{figure.name}: {figure.value} {figure.detail}"
    for name, (_, rms, largest, _) in zip(frame.comparisons, misfit_table(frame)[1:], strict=True):
        yield f"{frame.comparisons[name].label}: RMS misfit {rms}, largest {largest}"
    for key, why in frame.failures.items():
        yield f"{method_style(key.removeprefix(PINNED)).label} is not shown: {why}."
    yield from (
        f"{each.label} is not compared: {each.refusal}." for each in frame.others if each.refusal
    )
