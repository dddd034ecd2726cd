"""The curves on the page as CSV."""

import csv
import io

from edgewave_app.frame import Frame
from edgewave_app.settings import length_unit
from edgewave_app.traces import Display


def curves_csv(frame: Frame) -> str:
    """One row for each point of each curve, since measured points have angles of their own.

    The field is the one on show. A curve that is still being computed is left out.
    """
    level, phase = Display("level", dbsm_offset=frame.display.dbsm_offset), Display("phase")
    unit = length_unit(frame.case) if frame.case.unit else "units"
    axis = {"angle": "angle_deg", "distance": f"distance_{unit}", "index": "point"}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    header = ["curve", "field", axis[frame.case.scan.axis], f"level_{level.unit.lower()}"]
    writer.writerow([*header, "phase_deg", "re", "im", "credit"])
    for trace in frame.traces:
        if trace.state == "stale":
            continue
        subject = level.subject(trace.case).lower()
        credit = frame.measurement.credit if frame.measurement and trace.style.markers else None
        columns = [trace.x.tolist(), trace.values(level).tolist()]
        for values in (trace.values(phase), trace.field.real, trace.field.imag):
            columns.append(values.tolist() if trace.has_phase else [""] * len(trace.x))
        writer.writerows([trace.key, subject, *row, credit] for row in zip(*columns, strict=True))
    return text.getvalue()
