"""The pickers of scene and lesson, undo and reset."""

from edgewave.model.scenes import SCENES
from edgewave_app.lessons.lesson import Lesson, shipped_lessons
from edgewave_app.navigator import Navigator, Place
from edgewave_app.state import State
from edgewave_app.views.toolbar import Control, Toolbar
from edgewave_app.views.widgets import look


class Header:
    def __init__(self, state: State, navigator: Navigator) -> None:
        self._state, self._navigator = state, navigator
        self._own: Lesson | None = None
        self.panel = Toolbar(**look("dark", margin=0))
        state.param.watch(lambda _: self._show(), "case")
        navigator.param.watch(lambda *_: self._show(), ["place", "can_undo"])
        self._show()

    def _show(self) -> None:
        navigator = self._navigator
        lesson = navigator.place.lesson if navigator.place else None
        if lesson and lesson.name is None:
            self._own = lesson
        scenes = {scene.title: kind for kind, scene in SCENES.items()}
        lessons: dict[str, Lesson | None] = {"No lesson" if lesson else "Lessons": None}
        lessons |= {each.title: each for each in shipped_lessons().values()}
        lessons |= {f"Yours: {self._own.title}": self._own} if self._own else {}
        undo = "Take back the last change of the case (Ctrl+Z)"
        reset = "Back to this step of the lesson, or to this scene's example"
        self.panel.offer(
            [
                Control("list", "Scene", navigator.use_scene, self._state.case.scene.kind, scenes),
                Control("list", "Lesson", self._use_lesson, lesson, lessons),
                Control(
                    "button",
                    "Undo",
                    lambda _: navigator.undo(),
                    help=undo,
                    enabled=navigator.can_undo,
                ),
                Control("button", "Reset", lambda _: navigator.reset(), help=reset),
            ]
        )

    def _use_lesson(self, lesson: Lesson | None) -> None:
        self._navigator.go_to(Place(lesson, 0) if lesson else None)
