"""The pickers of scene and lesson, undo and reset."""

from functools import partial

from edgewave.measurements.formats.archives import File
from edgewave.scenes import SCENES
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Lane, Loop
from edgewave_app.lessons.lesson import MOST_BYTES, Lesson, parse_lesson, shipped_lessons
from edgewave_app.navigation.navigator import Navigator, Place
from edgewave_app.state import Problem, State
from edgewave_app.views.form import Form
from edgewave_app.views.rows import button, select, upload

UNDO = "Take back the last change of the case (Ctrl+Z)"
RESET = "Back to this step of the lesson, or to this scene's example"
OPEN = "Open a lesson of your own, from a TOML file"


class Header:
    def __init__(self, state: State, navigator: Navigator, workers: Workers, loop: Loop) -> None:
        self._state, self._navigator, self._workers = state, navigator, workers
        self._reader = Lane[Lesson](loop, self._was_read)
        self._own: Lesson | None = None
        self.panel = Form(state, "dark", "bar", margin=0)
        state.param.watch(lambda _: self._show(), "case")
        navigator.param.watch(lambda *_: self._show(), ["place", "can_undo"])
        self._show()

    def _show(self) -> None:
        navigator = self._navigator
        lesson = navigator.place.lesson if navigator.place else None
        scenes = {scene.title: kind for kind, scene in SCENES.items()}
        lessons: dict[str, Lesson | None] = {"No lesson" if lesson else "Lessons": None}
        lessons |= {each.title: each for each in shipped_lessons().values()}
        lessons |= {f"Yours: {self._own.title}": self._own} if self._own else {}
        self.panel.fill(
            [
                select("Scene", scenes, self._state.case.scene.kind, navigator.use_scene),
                select("Lesson", lessons, lesson, self._use_lesson),
                upload("Open lesson", self._read, MOST_BYTES, most_files=1, help=OPEN),
                button("Undo", navigator.undo, help=UNDO, disabled=not navigator.can_undo),
                button("Reset", navigator.reset, help=RESET),
            ]
        )

    def _use_lesson(self, lesson: Lesson | None) -> None:
        self._navigator.go_to(Place(lesson, 0) if lesson else None)

    def _read(self, files: list[File]) -> None:
        self._reader.request(
            self._workers.slow, partial(parse_lesson, files[0].content, files[0].name)
        )

    def _was_read(self, outcome: Lesson | Failure, latest: bool) -> None:
        if isinstance(outcome, Failure):
            self._state.problem = Problem(outcome.message)
        else:
            self._own = outcome
            self._use_lesson(outcome)
