"""One HTML page that stands alone: no script, and nothing fetched."""

import base64
import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.metadata import version

from edgewave import Case
from edgewave.case.case_files import format_case
from edgewave.measurements.calibration import Calibration
from edgewave_app.display.compared import named
from edgewave_app.display.figures import figures, misfit_table
from edgewave_app.display.frame import Frame
from edgewave_app.display.plots import plots_of
from edgewave_app.display.style import MEASURED, method_style
from edgewave_app.exports.printing import printed
from edgewave_app.lab.fits import FitRecord
from edgewave_app.lab.measurement_files import Loaded
from edgewave_app.resources import ASSETS

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report(case: Case, frame: Frame, loaded: Mapping[str, Loaded], fit: FitRecord | None) -> str:
    """`loaded` is by the keys of the frame's comparisons."""
    title = f"edgewave report: {case.scene.title}"
    made = f"Made by edgewave {version('edgewave')} on {datetime.date.today():%Y-%m-%d}."
    body = [
        _tag("h1", title),
        _tag("p", f"{made} Time goes as exp(+jωt)."),
        *_plots(frame),
        *_misfits(frame),
        *_fit(fit, case, loaded),
        *(part for key, each in loaded.items() for part in _measurement(frame, key, each)),
        _tag("h2", "The case"),
        _tag("pre", format_case(case, ".toml")),
        _list(_solvers_notes(frame)),
    ]
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        _tag("title", title),
        f"<style>{(ASSETS / 'report.css').read_text(encoding='utf-8')}</style>",
    ]
    return "\n".join(
        ['<!doctype html>\n<html lang="en">', *head, "<body>", *body, "</body></html>\n"]
    )


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(_tag('li', item) for item in items)}</ul>"


def _table(rows: Sequence[Sequence[str]]) -> str:
    lines = (
        "".join(_tag("td" if i and j else "th", cell) for j, cell in enumerate(row))
        for i, row in enumerate(rows)
    )
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _plots(frame: Frame) -> Iterator[str]:
    for plot in plots_of(frame):
        picture = base64.b64encode(printed(plot, "svg")).decode()
        yield f'<img alt="{escape(plot.title)}" src="data:image/svg+xml;base64,{picture}">'


def _misfits(frame: Frame) -> Iterator[str]:
    yield _tag("h2", "Figures")
    if frame.comparisons:
        yield _table(misfit_table(frame))
    yield _list(
        f"{figure.name}: {figure.value} {figure.detail}"
        for key, figure in figures(frame)
        if figure and key != MEASURED
    )


def _fit(fit: FitRecord | None, case: Case, loaded: Mapping[str, Loaded]) -> Iterator[str]:
    if fit:
        yield _tag("h2", "Fit")
        if not fit.describes(case, {each.file.label: each.data for each in loaded.values()}):
            yield _tag("p", "The case or the measurements have changed since this fit.")
        yield _table(fit.table())
        yield _list([*fit.warnings, fit.summary])


def _measurement(frame: Frame, key: str, loaded: Loaded) -> Iterator[str]:
    data, compared = loaded.data, frame.comparisons.get(key)
    kind = "Synthetic data" if data.synthetic else "Measurement"
    yield _tag("h2", f"{kind}: {named(loaded.file.label, synthetic=False)}")
    if data.credit:
        yield _tag("p", f"Credit: {data.credit}")
    yield _tag("h3", "Reading")
    chosen = ", ".join(f"{keyword} = {value}" for keyword, value in data.chosen.items())
    yield _list([f"{len(data.abscissa):,} points, with {chosen}.", *data.guesses])
    yield _tag("h3", "Calibration")
    if compared and compared.comparison:
        notes = compared.comparison.notes
    else:
        notes = (f"Not compared: {compared.refusal if compared else frame.failures.get(key)}.",)
    yield _list([*_settings(data.calibration), *notes])


def _settings(calibration: Calibration) -> Iterator[str]:
    if changes := calibration.changes():
        words = (f"{k} = {v.name if k == 'empty' else v}" for k, v in changes.items())
        yield f"Settings: {', '.join(words)}."


def _solvers_notes(frame: Frame) -> Iterator[str]:
    for method, result in frame.results.items():
        yield from (f"{method_style(method).label}: {note}" for note in result.notes)
    for method, failure in frame.failures.items():
        if method != MEASURED:
            yield f"{method_style(method).label} is not shown: {failure}."
