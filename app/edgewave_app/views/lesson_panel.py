"""A lesson's present step: its words, its few controls, and the way to the next."""

import html
import re
from collections.abc import Callable
from functools import partial

import panel as pn

from edgewave_app.display.frame import Frame
from edgewave_app.lessons.numbers import filled
from edgewave_app.navigation.navigator import Navigator, Place
from edgewave_app.settings import settings
from edgewave_app.state import State
from edgewave_app.views.form import Form
from edgewave_app.views.rows import button, group, toggle
from edgewave_app.views.setting_rows import SettingRows
from edgewave_app.views.widgets import markup, text


class LessonPanel:
    """Empty until a lesson is opened. `all_controls` asks for the whole sidebar under it."""

    def __init__(self, state: State, navigator: Navigator, redraw: Callable[[], None]) -> None:
        self._state, self._navigator, self._redraw = state, navigator, redraw
        self.panel = pn.Column(sizing_mode="stretch_width")
        self.all_controls = False
        navigator.param.watch(lambda _: redraw(), "place")
        state.param.watch(lambda *_: self._show_controls(), ["case", "ruler", "problem"])

    def draw(self, frame: Frame) -> None:
        if (place := self._navigator.place) is None:
            return
        if not self.panel.objects:
            self._controls, self._settings = Form(self._state), SettingRows(self._state)
            self._heading, self._words, self._source = markup(), markup(), markup()
            parts = self._heading, self._controls, self._words, self._source
            self.panel.objects = list(parts)
        lesson, step = place.lesson, place.step
        self._heading.object = text(lesson.title, "h2") + text(
            f"{place.index + 1} of {len(lesson.steps)}: {step.title}", "h3", "step"
        )
        self._words.object = "".join(
            _paragraph(each, frame) for each in re.split(r"\n\s*\n", step.text)
        )
        self._source.object = text(lesson.source, kind="quiet")
        self._show_controls()

    def _turn(self, by: int) -> None:
        """From wherever the lesson is by now, so that two quick presses turn two steps."""
        place = self._navigator.place
        if place and 0 <= place.index + by < len(place.lesson.steps):
            self._navigator.go_to(Place(place.lesson, place.index + by))

    def _use_all_controls(self, wanted: bool) -> None:
        self.all_controls = wanted
        self._redraw()

    def _show_controls(self) -> None:
        if not self.panel.objects:
            return
        if (place := self._navigator.place) is None:
            self._controls.fill([])  # or a late message could set what the scene no longer has
            return
        turning = group(
            button("Back", partial(self._turn, -1), disabled=place.index == 0),
            button("Next", partial(self._turn, 1), disabled=place.step is place.lesson.steps[-1]),
            toggle("All controls", self.all_controls, self._use_all_controls),
        )
        listed = [] if self.all_controls else settings(self._state.case, self._state.ruler)
        chosen = [each for path in place.step.controls for each in listed if each.path == path]
        self._controls.fill([turning, *self._settings.rows(chosen)])


def _paragraph(words: str, frame: Frame) -> str:
    pieces = filled(words, frame)
    marked = (text(piece, "b") if i % 2 else html.escape(piece) for i, piece in enumerate(pieces))
    return f'<p class="prose">{"".join(marked)}</p>'
