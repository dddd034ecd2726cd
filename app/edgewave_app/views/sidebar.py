"""The case as controls: wave, scene, source and scan."""

from dataclasses import replace

import panel as pn

from edgewave.model.case import METRES, SPEED_OF_LIGHT, SPEED_OF_SOUND
from edgewave.model.scans import Backscatter
from edgewave_app import switching
from edgewave_app.settings import settings
from edgewave_app.state import State
from edgewave_app.views.form import Section
from edgewave_app.views.widgets import Picker, look, markup, text

UNITS = {"wavelengths": None, **{unit: unit for unit in METRES}}
WAVES = {"light or radio": SPEED_OF_LIGHT, "sound": SPEED_OF_SOUND}


class Sidebar:
    def __init__(self, state: State) -> None:
        self._state = state
        heading = {"margin": (12, 0, 3, 0)}
        self._unit = Picker(
            state.use_unit, **look("labelled", "heading", label="Lengths in", **heading)
        )
        self._wave = Picker(
            lambda speed: state.change(lambda case: replace(case, wave_speed=speed)),
            **look("labelled", label="Wave"),
        )
        self._source = Picker(
            lambda kind: state.change(lambda case: switching.with_source(case, kind)),
            **look("labelled", "heading", label="Source", **heading),
        )
        self._scan = Picker(
            lambda kind: state.change(lambda case: switching.with_scan(case, kind)),
            **look("labelled", "heading", label="Scan", **heading),
        )
        self._scene = markup()
        self._each_angle = markup(
            text("Source", "h2") + text("A plane wave from each angle of the scan.", kind="quiet")
        )
        self._sections = {name: Section(state) for name in ("wave", "scene", "source", "scan")}
        wave, scene, source, scan = (section.panel for section in self._sections.values())
        self.panel = pn.Column(
            *(self._unit, self._wave, wave),
            *(self._scene, scene),
            *(self._source, self._each_angle, source),
            *(self._scan, scan),
            sizing_mode="stretch_width",
        )
        state.param.watch(lambda *_: self._show(), ["case", "ruler", "problem"])
        self._show()

    def _show(self) -> None:
        case = self._state.case
        self._unit.follow(UNITS, case.unit)
        sources, scans = case.scene.sources(), case.scene.scans()
        self._wave.follow(WAVES, SPEED_OF_LIGHT if case.is_light else SPEED_OF_SOUND)
        self._wave.visible = case.unit is not None
        self._scene.object = text(case.scene.title, "h2")
        self._source.follow({each.title: kind for kind, each in sources.items()}, case.source.kind)
        self._each_angle.visible = isinstance(case.scan, Backscatter)
        self._source.visible = not self._each_angle.visible
        self._scan.follow({each.title: kind for kind, each in scans.items()}, case.scan.kind)
        listed = settings(case, self._state.ruler)
        for name, section in self._sections.items():
            section.show([setting for setting in listed if setting.section == name])
