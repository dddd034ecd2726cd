"""The methods that apply, as the key to the plots; and under them, how far long work has got."""

from edgewave_app.session.compared import measured_style
from edgewave_app.session.frame import Frame
from edgewave_app.style import MEASURED, method_style
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.parameters import action
from edgewave_app.ui.widgets import Tick, Widget, meter, words


class Legend(Feature):
    place = "legend"

    def __panel__(self) -> Form:
        self._form = Form(self.session, classes=["key"])
        self.session.loop.long_jobs.watchers.append(self.refresh)
        return self._form

    @action("Cancel", "Stops the long computations above")
    def cancel(self) -> None:
        self.session.loop.long_jobs.give_up()

    def draw(self, frame: Frame) -> None:
        styles = [(method, method_style(method)) for method in frame.methods]
        if data := frame.measurement:  # the measurements come and go together
            others = (t.style for t in frame.traces if t.style.markers and t.key != MEASURED)
            own = measured_style(MEASURED, data.name, data.origin)
            styles += [(MEASURED, style) for style in (own, *others)]
        ticks = [
            Tick(key, style.label, key in frame.ticked, status=_status(frame, key), style=style)
            for key, style in styles
        ]
        curves = Widget(self.session.view.param.curves, ticks=ticks, look="legend")
        jobs = self.session.loop.long_jobs.running.values()
        meters = [meter(f"{job.title}: {job.progress}", job.progress.fraction) for job in jobs]
        cancel = [self.param.cancel] * bool(meters)
        self._form.fill([words("Curves", "heading"), curves, *meters, *cancel])


def _status(frame: Frame, key: str) -> str:
    return "computing…" if key in frame.pending else "not shown" if key in frame.failures else ""
