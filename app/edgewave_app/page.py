"""One visitor's page: a session, and the features that are its branches."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

import panel as pn
from bokeh.document import Document
from panel.io.resources import parse_template

from edgewave import InputError
from edgewave.case import Case, example_case
from edgewave_app.features.case.sidebar import Sidebar
from edgewave_app.features.current.loss_tab import LossTab
from edgewave_app.features.current.tab import CurrentTab
from edgewave_app.features.curves.figures_line import FiguresLine
from edgewave_app.features.curves.legend import Legend
from edgewave_app.features.curves.message import Message
from edgewave_app.features.curves.notes import Notes
from edgewave_app.features.curves.pin import Pin
from edgewave_app.features.curves.polar_plot import PolarPlot
from edgewave_app.features.curves.tab import CurvesTab
from edgewave_app.features.export.bar import FileBar
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.features.lab.picker import Measurements
from edgewave_app.features.lab.shelf import Shelf
from edgewave_app.features.lab.tab import LabTab
from edgewave_app.features.layout.editor import LayoutEditor
from edgewave_app.features.lessons.panel import Lessons
from edgewave_app.features.map.panel import Map
from edgewave_app.features.navigation.browser import Browser
from edgewave_app.features.navigation.header import Header
from edgewave_app.features.navigation.tabs import Tabs
from edgewave_app.features.parts.tab import PartsTab
from edgewave_app.features.quantities.tab import QuantitiesTab
from edgewave_app.features.series.tab import SeriesTab
from edgewave_app.features.spectrum.tab import SpectrumTab
from edgewave_app.features.sweep.tab import SweepTab
from edgewave_app.features.theory.tab import TheoryTab
from edgewave_app.jobs.scheduler import Loop
from edgewave_app.jobs.workers import Workers
from edgewave_app.resources import ASSETS, asset_url
from edgewave_app.session.bench import Bench
from edgewave_app.session.measurement_files import Loaded, listed_file
from edgewave_app.session.session import Session
from edgewave_app.session.settings import Settings
from edgewave_app.session.view import View
from edgewave_app.ui.feature import Feature, Tab

FIRST_SCENE = "strip"
TEMPLATE = parse_template((ASSETS / "page.html").read_text(encoding="utf-8"))

TABS: list[type[Tab]] = [
    CurvesTab,
    LabTab,
    QuantitiesTab,
    PartsTab,
    SweepTab,
    SpectrumTab,
    CurrentTab,
    LossTab,
    SeriesTab,
    TheoryTab,
]
FEATURES: list[type[Feature]] = [
    LayoutEditor,
    Sidebar,
    Lessons,
    Header,
    FileBar,
    Map,
    PolarPlot,
    FiguresLine,
    Message,
    Legend,
    Pin,
    Notes,
    Tabs,
]

T = TypeVar("T", bound=type[Tab])


def register(tab: T) -> T:
    """Adds a tab to every page that opens from now on. It can be used as a class decorator."""
    branches: list[type[Settings]] = [View, *FEATURES, *TABS]
    taken = {key for each in branches for key in each.view_keys()}
    if tab.title in (each.title for each in TABS) or taken & set(tab.view_keys()):
        raise InputError(f"the page already has a tab or a setting named like {tab.title!r}")
    TABS.append(tab)
    return tab


class Template(pn.Template):
    """Panel's, less two costs that every visitor would pay."""

    def __repr__(self, depth: int = 0) -> str:
        # Panel would describe all the roots in full each time that one is added.
        return "edgewave's page"

    def server_doc(self, doc: Any = None, *args: Any, **options: Any) -> Any:
        # Otherwise Bokeh walks all the page's models again for each root that is added.
        with doc.models.freeze():
            return super().server_doc(doc, *args, **options)


@dataclass(frozen=True)
class Site:
    """What all the visitors of a server share."""

    workers: Workers
    catalogue: Catalogue
    shelf: Shelf = field(default_factory=Shelf)


class Page:
    """`roots` are its views, by their places in page.html. A change lays out only its own root."""

    def __init__(
        self, document: Document, loop: Loop, site: Site, case: Case | None = None
    ) -> None:
        bench = Bench()
        if case is None and site.catalogue.plate:
            # A few kilobytes, read here so that no other scene flashes up first.
            plate = listed_file(site.catalogue.plate)
            bench = bench.showing(loaded := Loaded.of(plate, plate.read()))
            case = loaded.data.case
        case = case or example_case(FIRST_SCENE)
        self.session = session = Session(case, loop, site.workers, bench=bench)
        features = [kind(session) for kind in FEATURES]
        features += Measurements(session, site.catalogue), Browser(session, document, site.shelf)
        for tab in TABS:
            tab(session)
        self.roots = {place: view for each in features for place, view in each.panels().items()}
        for feature in features:
            feature.draw(session.frame)

    def template(self) -> pn.Template:
        page = Template(TEMPLATE, items=self.roots)
        page.add_variable("assets", asset_url(""))
        for icon in ("app_favicon", "apple_icon"):
            page.add_variable(icon, asset_url("icon.svg"))
        return page
