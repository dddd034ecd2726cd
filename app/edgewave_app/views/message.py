"""What went wrong, beside the last good plots."""

from edgewave_app.display.frame import Frame
from edgewave_app.display.style import MEASURED, method_style
from edgewave_app.state import State
from edgewave_app.view import Viewing
from edgewave_app.views.widgets import markup, text


class Message:
    def __init__(self, state: State, viewing: Viewing) -> None:
        self.panel = markup()
        self._state, self._viewing = state, viewing
        self._failures: list[str] = []
        state.param.watch(lambda _: self._show(), "problem")
        viewing.param.watch(lambda _: self._show(), "notice")

    def draw(self, frame: Frame) -> None:
        curves: dict[str, list[str]] = {}
        for key, message in frame.failures.items():
            is_synthetic = key == MEASURED and frame.measurement and frame.measurement.synthetic
            label = "Synthetic data" if is_synthetic else method_style(key).label
            curves.setdefault(message, []).append(label)
        self._failures = [
            f"{' and '.join(names)} not shown: {why}" for why, names in curves.items()
        ]
        self._show()

    def _show(self) -> None:
        problem = self._state.problem
        refusal = [f"Nothing changed: {problem.message}"] if problem else []
        notice = filter(None, [self._viewing.notice])
        lines = (text(line, kind="message") for line in [*refusal, *notice, *self._failures])
        self.panel.object = "".join(lines)
