"""What the solvers and the reader of the measurement have to say."""

from collections.abc import Iterator

from edgewave.results.metrics import points_needed
from edgewave_app.display.compared import named
from edgewave_app.display.frame import Frame
from edgewave_app.display.scanning import MOST_PAGE_POINTS, point_count
from edgewave_app.display.style import MEASURED, method_style
from edgewave_app.display.traces import same_axes
from edgewave_app.views.widgets import markup, text


class Notes:
    def __init__(self) -> None:
        self.panel = markup()

    def draw(self, frame: Frame) -> None:
        notes = [text(note, kind="note") for note in dict.fromkeys(_notes(frame))]
        self.panel.object = text("Notes", "h2") + "".join(notes) if notes else ""


def _notes(frame: Frame) -> Iterator[str]:
    yield from _hidden(frame)
    yield from _too_few_points(frame)
    said: dict[str, list[str]] = {}
    for method, result in frame.results.items():
        for note in result.notes:
            said.setdefault(note, []).append(method_style(method).label)
    if frame.compared and frame.compared.comparison:
        yield from (note for note in frame.compared.comparison.notes if note not in said)
    for note, labels in said.items():
        yield note if len(labels) == len(frame.results) > 1 else f"{' and '.join(labels)}: {note}"
    if frame.measurement and MEASURED in frame.ticked:
        # What was chosen for the visitor already stands in a list beside the file.
        picked = tuple(f"Took {keyword} " for keyword in frame.measurement.choices)
        yield from (guess for guess in frame.measurement.guesses if not guess.startswith(picked))


def _too_few_points(frame: Frame) -> Iterator[str]:
    count = point_count(frame.case.scan)
    if frame.left_out:
        which = f"{count:,}" if "count" in frame.case.scan.values() else f"the first {count:,}"
        whole = count + frame.left_out
        yield f"The page has {which} of the scan's {whole:,} points; exports have them all."
    if (needed := points_needed(frame.case)) > count:
        advice = f"{needed:,} points would do, or fewer over a shorter range."
        yield (
            "The scan may be too coarse for the ripple, so that the lines between its points "
            f"mislead. {advice if needed <= MOST_PAGE_POINTS else 'Take a shorter range.'}"
        )


def _hidden(frame: Frame) -> Iterator[str]:
    """Why a curve that the visitor expects is not on the plots."""
    for other in frame.others:
        name = named(other.label, synthetic=other.synthetic)
        if other.refusal:
            yield f"{name} is not compared: {other.refusal}."
        elif other.apart:
            yield f"{name} is not on these plots, as {other.apart}. Choose it to see it."
    if frame.compared and frame.compared.apart:
        yield f"The measurement is plotted in the Lab tab only, as {frame.compared.apart}."
    elif frame.compared and frame.compared.comparison and not frame.measured:
        quantity = "Total" if frame.compared.comparison.quantity == "total" else "Scattered"
        yield f"The measurement is of the {quantity.lower()} field: choose {quantity} to see it."
    elif frame.measured and frame.display.quantity == "phase" and not frame.measured.has_phase:
        yield "The measurement has no phase."
    if frame.pinned and not same_axes(frame.pinned[0].case, frame.case):
        yield "The pinned curves are hidden, as they are of another kind of scan."
