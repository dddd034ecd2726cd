"""What went wrong, beside the last good plots."""

import panel as pn
import param

from edgewave_app.session.case_values import in_page_words
from edgewave_app.session.frame import PINNED, Frame
from edgewave_app.style import MEASURED, method_style
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.layout import markup, text


class Message(Feature):
    place = "message"

    def __panel__(self) -> pn.pane.HTML:
        self._pane = markup()
        return self._pane

    @param.depends("session.frame", "session.problem", "session.notice", watch=True)
    def refresh(self, *_: object) -> None:
        super().refresh()

    def draw(self, frame: Frame) -> None:
        problem, data = self.session.problem, frame.measurement
        errors = [f"{problem.outcome}: {problem.message}"] if problem else []
        notices = list(filter(None, [self.session.notice]))
        refused: dict[str, list[str]] = {}
        for key, why in frame.failures.items():
            if key in frame.methods:
                refused.setdefault(why, []).append(method_style(key).label)
            elif key.startswith(PINNED) and frame.pin != frame.case:
                label = method_style(key.removeprefix(PINNED)).label
                refused.setdefault(why, []).append(f"{label}, pinned,")
            elif key == MEASURED and data and not data.case:  # the notes tell of a published one
                notices.append(f"The measurement is not shown: {in_page_words(why, frame.case)}")
        errors += [
            f"{' and '.join(names)} not shown: {in_page_words(why, frame.case)}"
            for why, names in refused.items()
        ]
        lines = [text(line, kind="message") for line in errors]
        self._pane.object = "".join(lines + [text(each, kind="message notice") for each in notices])
