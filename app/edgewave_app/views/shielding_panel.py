"""The pin, and the part of the scan over which shielding is averaged."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from edgewave import InputError
from edgewave.metrics import has_total, shadow
from edgewave.model.fields import read_number
from edgewave_app.frame import Frame
from edgewave_app.region import Region
from edgewave_app.settings import Setting, scan_unit, settings
from edgewave_app.state import Problem, State
from edgewave_app.views.widgets import NumberInput, Picker, look, markup, text

REGIONS = {"the shadow": "shadow", "the whole scan": "scan", "a range": "range"}


class ShieldingPanel:
    def __init__(self, state: State) -> None:
        self._state = state
        self._pin = pn.widgets.Button(on_click=lambda _: self._toggle_pin(), **look())
        self._pinned = markup()
        self._region = Picker(self._use_region, **look("labelled", label="Mean over"))
        self._ends = {
            end: NumberInput(**look(label=label, value=0.0))
            for end, label in (("low", "From"), ("high", "To"))
        }
        for end, box in self._ends.items():
            box.param.watch(partial(self._move_end, end), "value")
        self._range = pn.Column(*self._ends.values(), sizing_mode="stretch_width")
        heading = markup(text("Shielding", "h2"))
        parts = heading, self._pin, self._pinned, self._region, self._range
        self.panel = pn.Column(*parts, sizing_mode="stretch_width")

    def draw(self, frame: Frame) -> None:
        self._frame = frame
        self._pin.label = "Unpin" if frame.pinned else "Pin these curves"
        self._pinned.object = text(_describe(frame), kind="quiet") if frame.pinned else ""
        self._region.follow(REGIONS, frame.region.kind)
        self._region.visible = bool(frame.pinned) or has_total(frame.case)
        self._range.visible = self._region.visible and frame.region.kind == "range"
        for end, box in self._ends.items():
            box.unit = scan_unit(frame.case)
            if not box.refused:
                box.value = getattr(frame.region, end)

    def _toggle_pin(self) -> None:
        state, frame = self._state, self._frame
        if state.pinned:
            state.pinned = ()
        elif frame.case != state.case or frame.pending & set(frame.methods) or not frame.current:
            state.problem = Problem(
                "only finished curves can be pinned; tick a method, and wait for it"
            )
        else:
            region = state.region
            if region.kind == "shadow" and not shadow(frame.case).any():
                region = Region("scan")
            state.param.update(pinned=tuple(frame.current.values()), region=region, problem=None)

    def _use_region(self, kind: Any) -> None:
        case = self._state.case
        abscissa, hidden = case.scan.abscissa(), shadow(case)
        start = abscissa[hidden] if hidden.any() else abscissa
        self._state.region = Region(kind, float(start.min()), float(start.max()))

    def _move_end(self, end: str, event: Any) -> None:
        box, region = self._ends[end], self._state.region
        if event.new == getattr(region, end) and not box.refused:
            return
        try:
            value: Any = read_number(box.label, event.new)
        except InputError as error:
            box.refused, self._state.problem = True, Problem(str(error))
        else:
            box.refused = False
            self._state.param.update(region=replace(region, **{end: value}), problem=None)


def _describe(frame: Frame) -> str:
    """The pinned case, by how it differs from the present one."""
    pinned, case = frame.pinned[0].case, frame.case
    if pinned == case:
        return "Now change the scene: the pinned curves stay, faint."
    ours = {each.key: each.read(case) for each in settings(case, case.wavelength)}
    unlike = [
        _spell(each, each.read(pinned))
        for each in settings(pinned, pinned.wavelength)
        if ours.get(each.key) != each.read(pinned) and each.name != "frequency"
    ]
    return ", ".join([f"Pinned, faint: {pinned.scene.title.lower()}", *unlike[:4]]) + "."


def _spell(setting: Setting, value: Any) -> str:
    label = setting.field.label.lower()
    if isinstance(value, tuple):
        return f"other {label}"
    return (
        f"{label} {value}"
        if isinstance(value, str)
        else f"{label} {value:.4g} {setting.unit}".replace(" °", "°").strip()
    )
