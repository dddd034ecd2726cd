"""The pin, and the part of the scan over which a loss is averaged."""

from dataclasses import replace
from typing import Any

import param

from edgewave.case import Case, Number
from edgewave.results import has_total
from edgewave_app.session.case_values import CaseValue, case_values, scan_unit
from edgewave_app.session.frame import Frame
from edgewave_app.session.geometry import shadow
from edgewave_app.session.scanning import page_case
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.parameters import Mirror, action
from edgewave_app.ui.widgets import Widget, words


class MeanOver(Mirror):
    kind = param.Selector[Any](
        objects={"the shadow": "shadow", "the whole scan": "scan", "a range": "range"},
        label="Mean over",
    )
    low = param.Number(label="From")
    high = param.Number(label="To")


class Pin(Feature):
    place = "pin"

    def __panel__(self) -> Form:
        self._form, self._mean_over = Form(self.session), MeanOver(self._use_region)
        return self._form

    @action("Pin these curves", "Keeps this case's curves, faint, to compare others with")
    def toggle(self) -> None:
        session = self.session
        session.pinned = None if session.pinned else session.case
        has_no_shadow = session.pinned and not shadow(page_case(session.case)).any()
        if has_no_shadow and session.view.mean_over == "shadow":
            session.view.mean_over = "scan"

    def draw(self, frame: Frame) -> None:
        mean_over, unit = self._mean_over.param, scan_unit(frame.case)
        self._mean_over.show(**vars(frame.region))
        items: list[Any] = [words("Shielding", "heading"), self.param.toggle]
        if frame.pin:
            described = words(_describe(frame.pin, frame.case), "quiet")
            items[1:] = Widget(self.param.toggle, label="Unpin"), described
        if frame.pin or has_total(frame.case):
            items.append(mean_over.kind)
            if frame.region.kind == "range":
                items += Widget(mean_over.low, unit=unit), Widget(mean_over.high, unit=unit)
        self._form.fill(items)

    def _use_region(self, name: str, value: Any) -> None:
        view, case = self.session.view, page_case(self.session.case)
        if name != "kind":
            region = replace(view.region, **{name: value})
            value = region.low, region.high
        elif value == "range":
            abscissa, hidden = case.scan.abscissa(), shadow(case)
            start = abscissa[hidden] if hidden.any() else abscissa
            value = float(start.min()), float(start.max())
        view.mean_over = value


def _describe(pinned: Case, case: Case) -> str:
    """The pinned case, by how it differs from the present one."""
    if pinned == case:
        return "Now change the scene: the pinned curves stay, faint."
    ours = {each.path: each.value for each in case_values(case)}
    unlike = [
        _spell(each)
        for each in case_values(pinned)
        if ours.get(each.path) != each.value and each.path != "frequency"
    ]
    return ", ".join([f"Pinned, faint: {pinned.scene.title.lower()}", *unlike[:4]]) + "."


def _spell(each: CaseValue) -> str:
    label, value = each.field.label.lower(), each.value
    if isinstance(each.field, Number):
        return f"{label} {each.spelt()}"
    return (
        f"other {label}"
        if isinstance(value, tuple)
        else f"{label} {getattr(value, 'label', value)}"
    )
