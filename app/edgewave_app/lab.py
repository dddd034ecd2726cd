"""The lab's part of a visitor's page: measurements coming in, and work going out."""

from collections.abc import Mapping
from functools import partial

from edgewave_app.catalogue import Catalogue
from edgewave_app.curves import Curves
from edgewave_app.fitter import Fitter
from edgewave_app.loader import Loader
from edgewave_app.measurement_files import listed_file
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Loop
from edgewave_app.state import State
from edgewave_app.views.file_bar import FileBar
from edgewave_app.views.lab_tab import LabTab
from edgewave_app.views.measurement_panel import MeasurementPanel
from edgewave_app.views.tabs import TabKind


def open_plate(state: State, loader: Loader, catalogue: Catalogue) -> None:
    """A few kilobytes, read on the spot so that no other scene flashes up first."""
    if catalogue.plate:
        file = listed_file(catalogue.plate)
        loader.adopt(file, file.read())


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
        fitter = Fitter(state, loader, workers, loop)
        self.files = FileBar(state, loader, fitter, workers, loop).panel
        self.side = MeasurementPanel(state, loader, catalogue, workers, loop).panel
        tab = partial(LabTab, state, loader, fitter, curves.redraw)
        self.tabs: Mapping[str, TabKind] = {
            "Lab": TabKind(tab, lambda frame: frame.case.scene.dimensions == 2)
        }
