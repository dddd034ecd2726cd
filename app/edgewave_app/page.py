"""One visitor's page: the state, the curves that follow it, and the views that draw them."""

from functools import partial
from typing import Any

import panel as pn
from bokeh.models import CustomJS

from edgewave.case.case import example_case
from edgewave_app.bodies import is_finite
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Loop
from edgewave_app.curves import Curves
from edgewave_app.display.frame import Frame
from edgewave_app.lab.catalogue import Catalogue
from edgewave_app.lab.fitter import Fitter
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import listed_file
from edgewave_app.lab.shelf import Bench, Shelf
from edgewave_app.navigation.navigator import Navigator
from edgewave_app.navigation.restoring import Restorer
from edgewave_app.resources import ASSET_ROUTE, ASSETS, asset_url
from edgewave_app.serving.document_loop import DocumentLoop
from edgewave_app.state import State
from edgewave_app.view import Viewing
from edgewave_app.views.browser import Browser
from edgewave_app.views.current_tab import CurrentTab
from edgewave_app.views.curves_tab import CurvesTab
from edgewave_app.views.figures_line import FiguresLine
from edgewave_app.views.file_bar import FileBar
from edgewave_app.views.header import Header
from edgewave_app.views.lab_tab import LabTab
from edgewave_app.views.lesson_panel import LessonPanel
from edgewave_app.views.loss_tab import LossTab
from edgewave_app.views.map_panel import MapPanel
from edgewave_app.views.measurement_panel import MeasurementPanel
from edgewave_app.views.message import Message
from edgewave_app.views.methods_panel import MethodsPanel
from edgewave_app.views.notes import Notes
from edgewave_app.views.parts_tab import PartsTab
from edgewave_app.views.polar_plot import PolarPlot
from edgewave_app.views.projector import Projector
from edgewave_app.views.series_tab import SeriesTab
from edgewave_app.views.shielding_panel import ShieldingPanel
from edgewave_app.views.sidebar import Sidebar
from edgewave_app.views.sweep_tab import SweepTab
from edgewave_app.views.tabs import TabKind, Tabs
from edgewave_app.views.theory_tab import TheoryTab

FIRST_SCENE = "strip"
TEMPLATE = (ASSETS / "page.html").read_text(encoding="utf-8")


class Template(pn.Template):
    """Panel's, less two costs that every visitor would pay."""

    def __repr__(self, depth: int = 0) -> str:
        # Panel would describe all the roots in full each time that one is added.
        return "edgewave's page"

    def server_doc(self, doc: Any = None, *args: Any, **options: Any) -> Any:
        # Otherwise Bokeh walks all the page's models again for each root that is added.
        with doc.models.freeze():
            return super().server_doc(doc, *args, **options)


class Page:
    """`roots` are its parts, by their places in page.html."""

    def __init__(
        self, document: Any, loop: Loop, workers: Workers, catalogue: Catalogue, shelf: Shelf
    ) -> None:
        self._loop = loop
        self.state = state = State(example_case(FIRST_SCENE))
        loader = Loader(state, workers, loop)
        if catalogue.plate:  # a few kilobytes, read here so that no other scene flashes up first
            plate = listed_file(catalogue.plate)
            loader.adopt(plate, plate.read())
        self._viewing = viewing = Viewing(state)
        self._curves = curves = Curves(state, workers, loop)
        viewing.param.watch(self._rearrange, "view")
        restorer = Restorer(state, viewing, loader, catalogue, workers, loop)
        self._navigator = navigator = Navigator(state, viewing, restorer, loop)
        fitter = Fitter(state, loader, workers, loop)
        bench = Bench(state, loader, fitter, shelf, loop)
        self._browser = Browser(navigator, bench, loop, self._present)
        self._lesson = LessonPanel(state, navigator, curves.redraw)
        self._projector = Projector(document)

        measurements = MeasurementPanel(state, loader, catalogue, workers, loop)
        tabs = Tabs(state, viewing, self._tab_kinds(state, loader, fitter, workers))
        scene, notes = MapPanel(state, viewing, workers, loop), Notes()
        methods, shielding = MethodsPanel(state), ShieldingPanel(state)
        views: dict[str, Any] = {
            "map": scene,
            "polar": PolarPlot(),
            "tab": tabs,
            "figures": FiguresLine(),
            "message": Message(state, viewing),
            "lesson": self._lesson,
        }
        for view in (*views.values(), methods, shielding, notes, self):
            view.draw(curves.frame)
            curves.viewers.append(view.draw)
        shown = methods.panel, scene.side, shielding.panel, measurements.panel, notes.panel
        # Each is a root of its own, so that a change in one lays out only that one again.
        self.roots = {name: view.panel for name, view in views.items()} | {
            "browser": self._browser,
            "header": Header(state, navigator, workers, loop).panel,
            "files": FileBar(state, bench, workers, loop).panel,
            "sidebar": Sidebar(state).panel,
            "mapbar": scene.bar,
            "tabbar": tabs.bar,
            "shown": pn.Column(*shown, sizing_mode="stretch_width"),
        }

    def _tab_kinds(
        self, state: State, loader: Loader, fitter: Fitter, workers: Workers
    ) -> dict[str, TabKind]:
        redraw = self._curves.redraw
        services = workers, self._loop, redraw
        return {
            "Curves": TabKind(CurvesTab),
            "Lab": TabKind(
                partial(LabTab, state, loader, fitter, redraw),
                lambda frame: frame.case.scene.dimensions == 2,
            ),
            "Ray parts": TabKind(partial(PartsTab, state, *services)),
            "Sweep": TabKind(partial(SweepTab, state, workers, self._loop)),
            "Current": TabKind(partial(CurrentTab, *services), lambda frame: is_finite(frame.case)),
            "Loss": TabKind(
                partial(LossTab, state, *services), lambda frame: is_finite(frame.case)
            ),
            "Series": TabKind(
                partial(SeriesTab, state, *services), lambda frame: "shanks" in frame.methods
            ),
            "Theory": TabKind(partial(TheoryTab, state, self._viewing, *services)),
        }

    def draw(self, frame: Frame) -> None:
        """The classes by which page.css lays the page out."""
        in_lesson = self._navigator.place is not None
        classes = {
            f"{self._viewing.view.enlarged}-enlarged": True,
            "no-polar": frame.case.scan.axis != "angle",
            "curves-tab": self._viewing.view.tab == "Curves",
            "in-lesson": in_lesson,
            "no-sidebar": in_lesson and not self._lesson.all_controls,
        }
        self._browser.layout = " ".join(name for name, holds in classes.items() if holds)
        if self._projector.presenting:  # later, when this frame's new plots are in the document
            self._loop.soon(self._projector.follow)

    def _rearrange(self, event: Any) -> None:
        if any(
            getattr(event.old, n) != getattr(event.new, n) for n in ("tab", "enlarged", "theory")
        ):
            self._curves.redraw()

    def _present(self, presenting: bool) -> None:
        self._projector.presenting = presenting
        self._loop.soon(self._projector.follow)


def build_page(workers: Workers, catalogue: Catalogue, shelf: Shelf) -> pn.Template:
    document = pn.state.curdoc
    assert document is not None
    # Without the server, the sliders would still move, and old curves would pass for new ones.
    lost = CustomJS(code='dispatchEvent(new Event("edgewave-lost"))')
    document.js_on_event("connection_lost", lost)
    roots = Page(document, DocumentLoop(document), workers, catalogue, shelf).roots
    page = Template(TEMPLATE, items=roots)
    page.add_variable("assets", ASSET_ROUTE)
    for icon in ("app_favicon", "apple_icon"):
        page.add_variable(icon, asset_url("icon.svg"))
    return page
