"""The pin, and the part of the scan over which shielding is averaged."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from edgewave.results.metrics import has_total
from edgewave_app.display.frame import Frame
from edgewave_app.display.geometry import shadow
from edgewave_app.display.region import Region
from edgewave_app.display.scanning import page_case
from edgewave_app.display.words import with_unit
from edgewave_app.settings import Setting, scan_unit, settings
from edgewave_app.state import Problem, State
from edgewave_app.views.form import Form
from edgewave_app.views.rows import Row, button, number, select, words

REGIONS = {"the shadow": "shadow", "the whole scan": "scan", "a range": "range"}


class ShieldingPanel:
    def __init__(self, state: State) -> None:
        self._state, self.panel = state, Form(state)

    def draw(self, frame: Frame) -> None:
        self._frame = frame
        self.panel.fill(self._rows(frame))

    def _rows(self, frame: Frame) -> Iterator[Row]:
        yield words("Shielding", "heading")
        yield button("Unpin" if frame.pinned else "Pin these curves", self._toggle_pin)
        if frame.pinned:
            yield words(_describe(frame), "quiet")
        if frame.pinned or has_total(frame.case):
            yield select("Mean over", REGIONS, frame.region.kind, self._use_region)
            for end, label in (("low", "From"), ("high", "To")) * (frame.region.kind == "range"):
                value, move = getattr(frame.region, end), partial(self._move_end, end)
                yield number(label, value, move, scan_unit(frame.case))

    def _toggle_pin(self) -> None:
        state, frame = self._state, self._frame
        if state.pinned:
            state.pinned = ()
        elif (
            frame.case != page_case(state.case)
            or frame.pending & set(frame.methods)
            or not frame.current
        ):
            state.problem = Problem(
                "only finished curves can be pinned; tick a method, and wait for it"
            )
        else:
            region = state.region
            if region.kind == "shadow" and not shadow(frame.case).any():
                region = Region("scan")
            state.param.update(pinned=tuple(frame.current.values()), region=region, problem=None)

    def _use_region(self, kind: Any) -> None:
        case = self._frame.case
        abscissa, hidden = case.scan.abscissa(), shadow(case)
        start = abscissa[hidden] if hidden.any() else abscissa
        self._state.region = Region(kind, float(start.min()), float(start.max()))

    def _move_end(self, end: str, value: Any) -> None:
        region = replace(self._state.region, **{end: value})
        self._state.param.update(region=region, problem=None)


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
    spelt = value if isinstance(value, str) else with_unit(f"{value:.4g}", setting.unit)
    return f"{label} {spelt}"
