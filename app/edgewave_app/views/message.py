"""What went wrong, above the last good plots."""

from edgewave_app.frame import Frame
from edgewave_app.state import State
from edgewave_app.style import method_style
from edgewave_app.views.widgets import markup, text


class Message:
    def __init__(self, state: State) -> None:
        self.panel = markup(css_classes=["banner"])
        self._state = state
        self._failures: list[str] = []
        state.param.watch(lambda _: self._show(), "problem")

    def draw(self, frame: Frame) -> None:
        curves: dict[str, list[str]] = {}
        for key, message in frame.failures.items():
            curves.setdefault(message, []).append(method_style(key).label)
        self._failures = [
            f"{' and '.join(names)} not shown: {why}" for why, names in curves.items()
        ]
        self._show()

    def _show(self) -> None:
        problem = self._state.problem
        refusal = [f"Nothing changed: {problem.message}"] if problem else []
        lines = (text(line, kind="message") for line in [*refusal, *self._failures])
        self.panel.object = "".join(lines)
