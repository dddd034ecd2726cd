"""One visitor's page: the state, the curves that follow it, and the views that draw them."""

from functools import partial
from typing import Any

import panel as pn
from bokeh.models import CustomJS

from edgewave.model.case import example_case
from edgewave_app.bodies import is_finite
from edgewave_app.catalogue import Catalogue
from edgewave_app.curves import Curves
from edgewave_app.document_loop import DocumentLoop
from edgewave_app.lab import Lab, open_plate
from edgewave_app.loader import Loader
from edgewave_app.pools import Workers
from edgewave_app.resources import ASSETS, asset_url
from edgewave_app.state import State
from edgewave_app.views.current_tab import CurrentTab
from edgewave_app.views.curves_tab import CurvesTab
from edgewave_app.views.drawings import Drawings
from edgewave_app.views.figures_line import FiguresLine
from edgewave_app.views.header import Header
from edgewave_app.views.loss_tab import LossTab
from edgewave_app.views.message import Message
from edgewave_app.views.methods_panel import MethodsPanel
from edgewave_app.views.notes import Notes
from edgewave_app.views.parts_tab import PartsTab
from edgewave_app.views.series_tab import SeriesTab
from edgewave_app.views.shielding_panel import ShieldingPanel
from edgewave_app.views.sidebar import Sidebar
from edgewave_app.views.sweep_tab import SweepTab
from edgewave_app.views.tabs import TabKind, Tabs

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


def build_page(workers: Workers, catalogue: Catalogue) -> pn.Template:
    document = pn.state.curdoc
    assert document is not None
    loop, state = DocumentLoop(document), State(example_case(FIRST_SCENE))
    loader = Loader(state, workers, loop)
    open_plate(state, loader, catalogue)
    curves = Curves(state, workers, loop)
    lab = Lab(state, loader, curves, catalogue, workers, loop)

    services = workers, loop, curves.redraw
    kinds = {
        "Curves": TabKind(CurvesTab),
        **lab.tabs,
        "Ray parts": TabKind(partial(PartsTab, curves.redraw)),
        "Sweep": TabKind(partial(SweepTab, state, workers, loop)),
        "Current": TabKind(partial(CurrentTab, *services), lambda frame: is_finite(frame.case)),
        "Loss": TabKind(partial(LossTab, *services), lambda frame: is_finite(frame.case)),
        "Series": TabKind(partial(SeriesTab, *services), lambda frame: "shanks" in frame.methods),
    }
    tabs = Tabs(state, kinds, curves.redraw)
    views: dict[str, Any] = {
        "drawings": Drawings(curves.redraw),
        "tab": tabs,
        "figures": FiguresLine(),
        "message": Message(state),
        "notes": Notes(),
    }
    methods, shielding = MethodsPanel(state), ShieldingPanel(state)
    for view in (*views.values(), methods, shielding):
        view.draw(curves.frame)
        curves.viewers.append(view.draw)

    document.on_session_destroyed(lambda _: loop.close())
    # Without the server, the sliders would still move, and old curves would pass for new ones.
    document.js_on_event(
        "connection_lost", CustomJS(code='document.getElementById("lost").hidden = false')
    )
    # Each is a root of its own, so that a change in one lays out only that one again.
    roots = {name: view.panel for name, view in views.items()} | {
        "header": pn.Row(Header(state).panel, pn.HSpacer(), lab.files, sizing_mode="stretch_width"),
        "sidebar": Sidebar(state).panel,
        "toolbar": tabs.bar,
        "shown": pn.Column(methods.panel, shielding.panel, lab.side, sizing_mode="stretch_width"),
    }
    page = Template(TEMPLATE, items=roots)
    page.add_variable("page_css", asset_url("page.css"))
    return page
