"""The lab's part of a visitor's page: measurements coming in, and work going out."""

from collections.abc import Mapping

from edgewave_app.catalogue import Catalogue
from edgewave_app.curves import Curves
from edgewave_app.jobs import Failure, attempt
from edgewave_app.loader import Loader, listed_file
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Loop
from edgewave_app.state import Problem, State
from edgewave_app.views.file_bar import FileBar
from edgewave_app.views.measurement_panel import MeasurementPanel
from edgewave_app.views.tabs import TabKind


def open_plate(state: State, loader: Loader, catalogue: Catalogue) -> None:
    """A few kilobytes, read on the spot so that no other scene flashes up first."""
    if catalogue.plate:
        outcome = attempt(listed_file(catalogue.plate).read)
        if isinstance(outcome, Failure):
            state.problem = Problem(outcome.message)
        else:
            loader.adopt(*outcome)


class Lab:
    """`files` goes into the header, `side` into the right column, and `tabs` among the tabs."""

    def __init__(
        self,
        state: State,
        loader: Loader,
        curves: Curves,
        catalogue: Catalogue,
        workers: Workers,
        loop: Loop,
    ) -> None:
        self.files = FileBar(state, curves, workers, loop).panel
        self.side = MeasurementPanel(state, loader, catalogue, workers, loop).panel
        self.tabs: Mapping[str, TabKind] = {}
