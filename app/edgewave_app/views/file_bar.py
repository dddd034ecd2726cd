"""The ways in and out: open, save and export."""

import asyncio
import io
from collections.abc import Callable
from functools import partial

import panel as pn

from edgewave import Case
from edgewave.model.case_files import format_case, parse_case
from edgewave.model.limits import MOST_CASE_BYTES
from edgewave_app.curves import Curves
from edgewave_app.export import curves_csv
from edgewave_app.jobs import Failure
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Lane, Loop
from edgewave_app.state import Problem, State
from edgewave_app.views.widgets import FileButton, look


class FileBar:
    def __init__(self, state: State, curves: Curves, workers: Workers, loop: Loop) -> None:
        self._state = state
        opener: Lane[Case] = Lane(loop, self._opened)
        open_case = FileButton(
            lambda name, content: opener.request(workers.slow, partial(parse_case, content, name)),
            lambda message: setattr(state, "problem", Problem(message)),
            **look(
                "dark",
                label="Open case",
                description="A case in TOML or JSON",
                most_bytes=MOST_CASE_BYTES,
                width=96,
                margin=(2, 4),
            ),
        )
        self.panel = pn.Row(
            open_case,
            _download("Save case", "case.toml", lambda: format_case(state.case, ".toml")),
            _download("Export CSV", "curves.csv", lambda: curves_csv(curves.frame)),
        )

    def _opened(self, outcome: Case | Failure, latest: bool) -> None:
        data = self._state.measurement
        if isinstance(outcome, Failure):
            self._state.problem = Problem(outcome.message)
        elif data and data.case and data.case.scene.kind != outcome.scene.kind:
            self._state.open(outcome, measurement=None, scattered=False)
        else:
            self._state.open(outcome)


def _download(label: str, filename: str, content: Callable[[], str]) -> pn.widgets.FileDownload:
    async def write() -> io.BytesIO:
        text = await asyncio.to_thread(content)
        return io.BytesIO(text.encode())

    options = look("dark", label=label, width=96, margin=(2, 4))
    return pn.widgets.FileDownload(callback=write, filename=filename, **options)
