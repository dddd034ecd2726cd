"""A lesson's present step: its words, its few controls, and the way to the next."""

import html
import re
from functools import partial

import panel as pn
import param

from edgewave.measurements import File
from edgewave_app.features.case.sidebar import Sidebar
from edgewave_app.features.lessons.lesson import MOST_BYTES, Lesson, parse_lesson, shipped_lessons
from edgewave_app.features.lessons.numbers import filled
from edgewave_app.jobs.outcomes import Failure, succeeded
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.frame import Frame
from edgewave_app.session.session import Session
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import markup, text
from edgewave_app.ui.parameters import action, upload
from edgewave_app.ui.widgets import Widget, group

OWN = "yours"


class Lessons(Feature):
    """The column that shows a lesson's step and its controls.

    A lesson may have been rewritten since a link named it; the link's case still opens.
    """

    place = "lesson"

    lesson = param.String(doc="The name of a lesson that ships, or OWN")
    step = param.Integer(1, bounds=(1, None))
    all_controls = param.Boolean(label="All controls", metadata={"undoable": False})

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._offered = dict(shipped_lessons())
        self._column = pn.Column(sizing_mode="stretch_width")
        self._form: Form
        self._reader = Lane[Lesson](session.loop, self._was_read)

    def __panel__(self) -> pn.Column:
        return self._column

    @param.depends("session.frame", "session.case", "session.problem", watch=True)
    def refresh(self, *_: object) -> None:
        super().refresh()

    @property
    def current(self) -> Lesson | None:
        lesson = self._offered.get(self.lesson)
        return lesson if lesson and self.step <= len(lesson.steps) else None

    def titles(self) -> dict[str, str]:
        return {
            "Yours: " * (name == OWN) + each.title: name for name, each in self._offered.items()
        }

    def go_to(self, name: str, step: int = 1) -> None:
        """Opens a step of a lesson.

        No name leaves the lesson, and keeps its case.
        """
        if not name:
            self.param.update(lesson="", step=1)
        elif 1 <= step <= len(steps := self._offered[name].steps):
            place = {"lesson": name, "step": step, "all_controls": self.all_controls}
            self.session.open(steps[step - 1].snapshot.with_view(**place))

    @action("Back")
    def back(self) -> None:
        self.go_to(self.lesson, self.step - 1)

    @action("Next")
    def forward(self) -> None:
        self.go_to(self.lesson, self.step + 1)

    @upload("Open lesson", "Open a lesson of your own, from a TOML file", MOST_BYTES, most_files=1)
    def open_own(self, files: list[File]) -> None:
        branches = [type(each) for each in self.session.branches]
        job = partial(parse_lesson, files[0].content, files[0].name, branches)
        self._reader.request(self.session.workers.local, job)

    def _was_read(self, outcome: Lesson | Failure, latest: bool) -> None:
        with self.session.acting():
            self._offered[OWN] = succeeded(outcome)
            self.go_to(OWN)
            self.session.param.trigger("revision")  # a second lesson may open on the same case
        self.refresh()

    def draw(self, frame: Frame) -> None:
        if (lesson := self.current) is None:
            if self._column.objects:  # or a late message could set what the scene no longer has
                self._form.fill([])
            return
        if not self._column.objects:
            self._form, self._controls = Form(self.session), self.session.branch(Sidebar).controls
            self._heading, self._words, self._source = markup(), markup(), markup()
            self._column.objects = [self._heading, self._form, self._words, self._source]
        step, count = lesson.steps[self.step - 1], len(lesson.steps)
        title = text(f"{self.step} of {count}: {step.title}", "h3", "step")
        self._heading.object = text(lesson.title, "h2") + title
        paragraphs = re.split(r"\n\s*\n", step.text)
        self._words.object = "".join(_paragraph(each, frame) for each in paragraphs)
        self._source.object = text(lesson.source, kind="quiet")
        turning = group(
            Widget(self.param.back, disabled=self.step == 1),
            Widget(self.param.forward, disabled=self.step == count),
            Widget(self.param.all_controls, on=True),
        )
        values = [] if self.all_controls else self._controls.follow()
        chosen = [each for path in step.controls for each in values if each.is_within(path)]
        self._form.fill([turning, *self._controls.widgets(chosen)])


def _paragraph(words: str, frame: Frame) -> str:
    pieces = filled(words, frame)
    marked = (text(piece, "b") if i % 2 else html.escape(piece) for i, piece in enumerate(pieces))
    return f'<p class="prose">{"".join(marked)}</p>'
