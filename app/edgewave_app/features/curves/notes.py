"""What the solvers and the reader of the measurement have to say."""

from collections.abc import Iterator

import panel as pn

from edgewave.method import METHODS, problem_of
from edgewave.results import points_needed
from edgewave_app.session.case_values import in_page_words
from edgewave_app.session.compared import named
from edgewave_app.session.frame import Frame
from edgewave_app.session.scanning import MOST_PAGE_POINTS, point_count
from edgewave_app.session.traces import same_axes
from edgewave_app.style import MEASURED, method_style
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.layout import markup, text

_BUSY = "The server is busy with many visitors, so your curves come more slowly. Nothing is lost."


class Notes(Feature):
    place = "notes"

    def __panel__(self) -> pn.pane.HTML:
        self._pane = markup()
        return self._pane

    def draw(self, frame: Frame) -> None:
        said = [_BUSY] * self.session.curves.are_held_up + list(_notes(frame))
        notes = [text(in_page_words(n, frame.case), kind="note") for n in dict.fromkeys(said)]
        self._pane.object = text("Notes", "h2") + "".join(notes) if notes else ""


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
    for name in sorted(frame.ticked & METHODS.keys() - {*frame.methods}):
        if reason := METHODS[name].refusal(problem_of(frame.case)):
            yield f"{method_style(name).label} has no curve here, as {reason}."
        elif name == "exact":
            yield "No exact method takes this shape, so nothing here checks the rays."
    data, why = frame.measurement, frame.failures.get(MEASURED)
    if data and data.case and why:
        yield f"The measurement steps aside, as {why}. Reset brings back its own set-up."
    for other in frame.others:
        name = named(other.label, other.origin)
        if other.refusal:
            yield f"{name} is not compared: {other.refusal}."
        elif other.apart:
            yield f"{name} is not on these plots, as {other.apart}. Choose it to see it."
    if frame.compared and frame.compared.apart:
        yield f"The measurement is plotted in the Lab tab only, as {frame.compared.apart}."
    elif frame.compared and frame.display.component_of(frame.case) not in (None, "co"):
        yield "A measurement is compared with the co-polar part: choose Co-polar to see it."
    elif frame.compared and frame.compared.comparison and not frame.measured:
        quantity = "Total" if frame.compared.comparison.quantity == "total" else "Scattered"
        yield f"The measurement is of the {quantity.lower()} field: choose {quantity} to see it."
    elif frame.measured and frame.display.quantity == "phase" and not frame.measured.has_phase:
        yield "The measurement has no phase."
    if frame.pin and not same_axes(frame.pin, frame.case):
        yield "The pinned curves are hidden, as they are of another kind of scan."
