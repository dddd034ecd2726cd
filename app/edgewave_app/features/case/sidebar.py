"""The left column: the case's wave, scene, source and scan."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import param

from edgewave.case import METRES, FarField, SeveralSources
from edgewave.physics import SPEED_OF_SOUND
from edgewave_app.features.case import editing
from edgewave_app.features.case.controls import CaseControls
from edgewave_app.features.layout.editor import LayoutEditor
from edgewave_app.session import switching, switching_3d
from edgewave_app.session.frame import Frame
from edgewave_app.session.session import Session
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.parameters import Mirror, action
from edgewave_app.ui.widgets import Widget, group, words


class Kinds(Mirror):
    unit = param.Selector[Any](
        objects={"wavelengths": None, **{unit: unit for unit in METRES}}, label="Lengths in"
    )
    wave = param.Selector[Any](objects={"light or radio": "light", "sound": "sound"})
    polarization = param.Selector[Any](objects={"E along z (TM)": "E", "H along z (TE)": "H"})
    source = param.String()
    scan = param.String()


class Sidebar(Feature):
    place = "sidebar"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.controls, self._kinds = CaseControls(session), Kinds(self._use_kind)
        self._form, self._editor = Form(session), session.branch(LayoutEditor)
        self._editor.param.watch(self.refresh, list(LayoutEditor.declared()))

    def __panel__(self) -> Form:
        return self._form

    # The controls follow the case at once, and do not wait for its curves.
    @param.depends("session.case", "session.ruler", "session.problem", watch=True)
    def refresh(self, *_: object) -> None:
        super().refresh()

    @action("Light it from one angle", "Turns the scan into the far field of one plane wave")
    def light_from_one_angle(self) -> None:
        self._use_kind("scan", FarField.kind)

    @action("Add a source", "Another like the last, a little farther out")
    def add_source(self) -> None:
        self.session.change(partial(switching.with_members, more=1))

    @action("Drop the last")
    def drop_source(self) -> None:
        self.session.change(partial(switching.with_members, more=-1))

    def draw(self, frame: Frame) -> None:
        self._form.fill(self._items())

    def _items(self) -> Iterator[Any]:
        case, kinds, values = self.session.case, self._kinds, self.controls.follow()
        of_the_body = [each for each in values if each.body is not None]
        values = [each for each in values if each.body is None]
        wave = "light" if case.is_light else "sound"
        kinds.show(unit=case.unit, wave=wave, source=case.source.kind, scan=case.scan.kind)

        def section(name: str) -> Iterator[Any]:
            return self.controls.widgets([each for each in values if each.section == name])

        def picker(name: str, offered: Mapping[str, Any]) -> Widget:
            titles = {each.title: kind for kind, each in offered.items()}
            return Widget(kinds.param[name], options=titles, look="heading")

        yield Widget(kinds.param.unit, look="heading")
        if case.unit or case.wave:
            yield kinds.param.wave
        if case.wave in ("E", "H"):
            yield Widget(kinds.param.polarization, value=case.wave)
        yield from section("wave")
        yield words(case.scene.title, "heading")
        yield from section("scene")
        yield from self._editor.items()
        chosen = [each for each in of_the_body if each.body == self._editor.chosen]
        yield from self.controls.widgets([each.unqualified() for each in chosen])
        if case.scan.monostatic:
            yield words("Source", "heading")
            yield words("A plane wave arrives from each angle of the scan in turn.", "quiet")
            yield self.param.light_from_one_angle
        else:
            yield picker("source", switching_3d.offered_sources(case))
        yield from section("source")
        if isinstance(case.source, SeveralSources):
            is_last = len(case.source.members) == 1
            yield group(self.param.add_source, Widget(self.param.drop_source, disabled=is_last))
        yield picker("scan", case.scene.scans())
        yield from section("scan")

    def _use_kind(self, name: str, value: Any) -> None:
        if name == "unit":
            editing.use_unit(self.session, value)
        elif name == "wave":
            speed = None if value == "light" else SPEED_OF_SOUND
            wave = self.session.case.wave and ("E" if value == "light" else "sound")
            self.controls.use_wave(wave_speed=speed, wave=wave)
        elif name == "polarization":
            self.session.change(lambda case: case.replace({"wave": value}))
        else:
            switch = switching.with_source if name == "source" else switching.with_scan
            self.session.change(lambda case: switch(case, value))
