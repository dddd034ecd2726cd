"""The curves of a frame as one table."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from edgewave.numerics import ComplexArray, FloatArray
from edgewave_app.session.case_values import length_unit
from edgewave_app.session.compared import Compared
from edgewave_app.session.frame import Frame
from edgewave_app.session.traces import Display
from edgewave_app.style import MEASURED
from edgewave_app.wording import printable


def curves_csv(frame: Frame) -> str:
    """The curves as the text of a CSV file.

    One row for each point of each curve, since measured points have angles of their own.

    The field is the one on show. A curve that is still being computed is left out.
    """
    level = replace(frame.display, quantity="level")
    unit = length_unit(frame.case) if frame.case.unit else "units"
    axis = {"angle": "angle_deg", "distance": f"distance_{unit}", "index": "point"}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    header = ["curve", "field", axis[frame.case.scan.axis], f"level_{level.unit.lower()}"]
    writer.writerow(
        [*header, "phase_deg", "re", "im", "frequency_hz", "residual_db", "file", "credit"]
    )
    for trace in frame.traces:
        if trace.state != "stale" and not trace.style.markers:
            subject, hertz = level.subject(trace.case).lower(), trace.case.frequency
            rows = _rows(level, trace.x, trace.field, hertz)
            writer.writerows([trace.key, subject, *row, "", "", ""] for row in rows)
    for key, compared in frame.comparisons.items():
        if not frame.is_pending(key):
            writer.writerows(_compared_rows(level, key, compared))
    return text.getvalue()


def _compared_rows(level: Display, key: str, compared: Compared) -> Iterator[list[Any]]:
    if (comparison := compared.comparison) is None:
        return
    scattered = comparison.quantity != "total"
    subject = Display("level", scattered, level.dbsm_offset).subject(comparison.case).lower()
    x, hertz = comparison.abscissa, comparison.case.frequency
    place, frequency = (None, x) if comparison.unit == "Hz" else (x, hertz)
    measured_at = frequency if place is None else compared.hertz or hertz
    key = key.replace(MEASURED, compared.origin)
    source = spreadsheet_text(compared.label), compared.credit
    residuals = comparison.residual_db.tolist()
    rows = _rows(level, place, comparison.measured_field, measured_at)
    for row, residual in zip(rows, residuals, strict=True):
        yield [key, subject, *row, residual, *source]
    if compared.apart:  # the case's own curves are then not its model
        for row in _rows(level, place, comparison.model_field, frequency):
            yield [f"{comparison.method} for {key}", subject, *row, "", "", ""]


def _rows(
    level: Display, x: FloatArray | None, field: ComplexArray, hertz: Any
) -> Iterator[Sequence[Any]]:
    complex_parts = [Display("phase").values(field), field.real, field.imag]
    columns = [
        x,
        level.values(field),
        *(complex_parts if np.iscomplexobj(field) else [None] * 3),
        hertz,
    ]
    lists = (c.tolist() if isinstance(c, np.ndarray) else [c] * len(field) for c in columns)
    return zip(*lists, strict=True)


def spreadsheet_text(text: str) -> str:
    """A user's text made safe for a cell.

    Nothing that a spreadsheet would run, even one that splits the cells at semicolons.
    """
    text = printable(text).replace(";", " ").strip()
    return f"'{text}" if text[:1] in ("=", "+", "-", "@", '"', "＝", "＋", "－", "＠") else text
