"""The header's pickers of scene and lesson, with undo and reset."""

from typing import Any

import param

from edgewave.case import SCENES, ComposedScene, Scene, example_case
from edgewave_app.features.case import editing
from edgewave_app.features.lessons.panel import Lessons
from edgewave_app.session.frame import Frame
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.parameters import Mirror, action
from edgewave_app.ui.widgets import Widget


def _rank(scene: type[Scene]) -> tuple[int, bool, str]:
    """A scene's place in the list: textbook shapes, then those built of bodies, then 3-D."""
    return scene.dimensions, issubclass(scene, ComposedScene), scene.title


class Pickers(Mirror):
    scene = param.Selector[Any](
        objects={scene.title: scene.kind for scene in sorted(SCENES.values(), key=_rank)}
    )
    lesson = param.String()


class Header(Feature):
    place = "pickers"

    def __panel__(self) -> Form:
        self._form = Form(self.session, classes=["dark", "bar"], margin=0)
        self._pickers, self._lessons = Pickers(self._pick), self.session.branch(Lessons)
        return self._form

    @param.depends("session.revision", watch=True)
    def refresh(self, *_: object) -> None:
        super().refresh()

    @action("Undo", "Take back the last change (Ctrl+Z)")
    def undo(self) -> None:
        self.session.history.undo()

    @action("Redo", "Make the change again (Ctrl+Shift+Z)")
    def redo(self) -> None:
        self.session.history.redo()

    @action("Reset", "Back to this step of the lesson, the measurement's set-up, or the example")
    def reset(self) -> None:
        session, active = self.session, self.session.bench.active
        if self._lessons.current:
            self._lessons.go_to(self._lessons.lesson, self._lessons.step)
        elif active and active.data.case:
            shown = {"field": session.view.field}
            session.open(Snapshot(active.data.case, shown, measurement=session.bench.name))
        else:
            session.open(Snapshot(example_case(session.case.scene.kind)))

    def draw(self, frame: Frame) -> None:
        lessons, history, pickers = self._lessons, self.session.history, self._pickers
        pickers.show(
            scene=self.session.case.scene.kind, lesson=(lessons.current and lessons.lesson) or ""
        )
        titles = {"No lesson" if lessons.current else "Lessons": "", **lessons.titles()}
        self._form.fill(
            [
                pickers.param.scene,
                Widget(pickers.param.lesson, options=titles),
                lessons.param.open_own,
                Widget(self.param.undo, disabled=not history.past),
                *[self.param.redo] * bool(history.future),
                self.param.reset,
            ]
        )

    def _pick(self, name: str, value: str) -> None:
        if name == "lesson":
            self._lessons.go_to(value)
        else:
            editing.use_scene(self.session, value)
            self._lessons.go_to("")
