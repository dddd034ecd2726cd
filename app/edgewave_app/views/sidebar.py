"""The case as controls: wave, scene, source and scan."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from edgewave import Case
from edgewave.case.case import METRES, SPEED_OF_LIGHT, SPEED_OF_SOUND
from edgewave.case.scans import Backscatter
from edgewave_app import switching
from edgewave_app.settings import settings
from edgewave_app.state import State
from edgewave_app.views.form import Form
from edgewave_app.views.rows import Row, select, words
from edgewave_app.views.setting_rows import SettingRows

UNITS = {"wavelengths": None, **{unit: unit for unit in METRES}}
WAVES = {"light or radio": SPEED_OF_LIGHT, "sound": SPEED_OF_SOUND}


class Sidebar:
    def __init__(self, state: State) -> None:
        self._state, self._settings = state, SettingRows(state)
        self.panel = Form(state)
        state.param.watch(lambda *_: self.panel.fill(self._rows()), ["case", "ruler", "problem"])
        self.panel.fill(self._rows())

    def _rows(self) -> Iterator[Row]:
        state, case = self._state, self._state.case
        listed = settings(case, state.ruler)

        def section(name: str) -> Iterator[Row]:
            return self._settings.rows([each for each in listed if each.section == name])

        yield select("Lengths in", UNITS, case.unit, state.use_unit, look="heading")
        if case.unit:
            speed = SPEED_OF_LIGHT if case.is_light else SPEED_OF_SOUND
            yield select("Wave", WAVES, speed, state.use_speed)
        yield from section("wave")
        yield words(case.scene.title, "heading")
        yield from section("scene")
        if isinstance(case.scan, Backscatter):
            yield words("Source", "heading")
            yield words("A plane wave from each angle of the scan.", "quiet")
        else:
            yield self._kinds(
                "Source", case.scene.sources(), case.source.kind, switching.with_source
            )
        yield from section("source")
        yield self._kinds("Scan", case.scene.scans(), case.scan.kind, switching.with_scan)
        yield from section("scan")

    def _kinds(
        self,
        label: str,
        kinds: Mapping[str, Any],
        present: str,
        switch: Callable[[Case, str], Case],
    ) -> Row:
        def use(kind: str) -> None:
            self._state.change(lambda case: switch(case, kind))

        titles = {each.title: kind for kind, each in kinds.items()}
        return select(label, titles, present, use, look="heading")
