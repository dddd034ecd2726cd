"""A report as one HTML page that stands alone: no script, and nothing fetched."""

import base64
import datetime
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import holoviews as hv

from edgewave.case import Case, Grid
from edgewave.case.case_files import format_case
from edgewave.measurements.comparing.comparison import Comparison, Misfit
from edgewave.measurements.measurement import Measurement
from edgewave.plotting.comparisons import sheets
from edgewave.plotting.curves import label_of
from edgewave.results.result import Result

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_HEADINGS = {
    "measured": "Measurement",
    "simulated": "Simulated data",
    "synthetic": "Synthetic data",
}
_MOST_NOTES = 12


def report_html(
    case: Case,
    *,
    results: Sequence[Result] = (),
    series: Sequence[Measurement] = (),
    comparisons: Sequence[Comparison] = (),
    fit_table: Sequence[Sequence[str]] = (),
    notes: Sequence[str] = (),
) -> str:
    """The page for a case, with whatever was computed, compared and fitted.

    Args:
        results: Curves of the case, which are drawn together.
        series: Measurements to describe, beyond those of the `comparisons`.
        comparisons: Each is drawn with its residual. Many views or frequencies become maps.
        fit_table: Rows of text, as `Fit.table` gives them.
        notes: Sentences that go under that table, or at the top without one.

    Examples:
        >>> report_html(case, results=[ew.solve(case, "utd")])[:15]
        '<!doctype html>'
    """
    title = f"edgewave report: {case.scene.title}"
    made = f"Made by edgewave {version('edgewave')} on {datetime.date.today():%Y-%m-%d}."
    style = files("edgewave.plotting").joinpath("report.css").read_text(encoding="utf-8")
    parts = [
        '<!doctype html>\n<html lang="en">',
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        _tag("title", title),
        f"<style>{style}</style>",
        "<body>",
        _tag("h1", title),
        _tag("p", f"{made} Time goes as exp(+jωt)."),
        *([_tag("h2", "Fit"), _table(fit_table)] if fit_table else []),
        _list(notes),
        *_comparisons(comparisons),
        *_results(results),
        *_measurements(series, comparisons),
        _tag("h2", "The case"),
        _tag("pre", format_case(case, ".toml")),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _list(items: Iterable[str]) -> str:
    tags = "".join(_tag("li", item) for item in items)
    return f"<ul>{tags}</ul>" if tags else ""


def _table(rows: Sequence[Sequence[str]]) -> str:
    lines = (
        "".join(_tag("td" if i and j else "th", cell) for j, cell in enumerate(row))
        for i, row in enumerate(rows)
    )
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _picture(figure: Any, description: str, *, is_map: bool = False) -> str:
    """An image tag that holds a figure: as SVG, or for a map's many cells as PNG."""
    from matplotlib import pyplot

    drawn, content = hv.render(figure, backend="matplotlib"), io.BytesIO()
    try:
        drawn.savefig(content, format="png" if is_map else "svg", dpi=150, bbox_inches="tight")
    finally:
        pyplot.close(drawn)
    kind, coded = "png" if is_map else "svg+xml", base64.b64encode(content.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/{kind};base64,{coded}">'


def _comparisons(comparisons: Sequence[Comparison]) -> Iterator[str]:
    if not comparisons:
        return
    yield _tag("h2", "Data and model")
    by_method = defaultdict(list)
    for each in comparisons:
        by_method[each.method].append(each)
    yield _list(
        f"Against {label_of(key)}: {Misfit.of(own).words()}." for key, own in by_method.items()
    )
    for caption, figures, is_map in sheets(comparisons):
        names = ("Data", "Model", "Residual") if is_map else ("Data and model", "Residual")
        yield _tag("h3", caption)
        for name, figure in zip(names, figures, strict=True):
            yield _picture(figure, f"{name}: {caption}", is_map=is_map)


def _results(results: Sequence[Result]) -> Iterator[str]:
    if not results:
        return
    yield _tag("h2", "The field")
    if isinstance(results[0].case.scan, Grid):
        yield from (_picture(each.plot(), label_of(each.method), is_map=True) for each in results)
    else:
        yield _picture(hv.Overlay([each.plot() for each in results]), "The level by each method")
    yield _list(f"{label_of(each.method)}: {note}" for each in results for note in each.notes)


def _measurements(
    series: Sequence[Measurement], comparisons: Sequence[Comparison]
) -> Iterator[str]:
    """A section for each file, however many of its curves were used."""
    curves: dict[tuple[str, str], list[Measurement]] = defaultdict(list)
    for data in dict.fromkeys([*(each.data for each in comparisons), *series]):
        curves[data.origin, data.name].append(data)
    for (origin, name), own in curves.items():
        yield _tag("h2", f"{_HEADINGS[own[0].origin]}: {name}")
        yield from (_tag("p", f"Credit: {each}") for each in {data.credit for data in own} if each)
        yield _tag("h3", "Reading")
        shared = (
            _setting(k, v)
            for k, v in own[0].chosen.items()
            if all(d.chosen.get(k) == v for d in own)
        )
        size = own[0].summary if len(own) == 1 else f"{len(own)} curves"
        guesses = (guess for guess in own[0].guesses if all(guess in data.guesses for data in own))
        yield _list([f"{'; '.join([size, *shared])}.", *guesses])
        yield _tag("h3", "Calibration")
        compared = (
            each for each in comparisons if (each.data.origin, each.data.name) == (origin, name)
        )
        notes = [*map(_settings, own), *(note for each in compared for note in each.notes)]
        yield _list(list(dict.fromkeys(filter(None, notes)))[:_MOST_NOTES])


def _settings(data: Measurement) -> str:
    changes = data.calibration.changes()
    changes.pop("body_origin", None)
    if data.calibration.empty:
        changes["empty"] = data.calibration.empty.name
    return f"Settings: {', '.join(map(_setting, changes, changes.values()))}." if changes else ""


def _setting(name: str, value: object) -> str:
    return f"{name} = {value:.6g}" if isinstance(value, float) else f"{name} = {value}"
