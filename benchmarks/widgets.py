"""The case's controls by Panel's own widgets and by our Form: `python -m benchmarks.widgets`.

Both draw the same Parameterized objects. The figures are the server's processor time for a class
of 30, without a socket, and count all else that the page costs as well: each pupil opens the page,
changes the scene, and then moves the wavelength 15 times.
"""

import gc
import os
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from itertools import cycle, islice

import panel as pn
import param
from bokeh.document import Document
from bokeh.protocol import Protocol

from edgewave_app.features.case import editing, sidebar
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.page import Page, Site
from edgewave_app.server.patches import remember_defaults
from tests.app import by_hand

PUPILS, MOVES = 30, 15


class PanelsWidgets(pn.Column):
    """Stands in for the sidebar's Form, with `pn.Param`'s widget for each parameter."""

    def __init__(self, session):
        super().__init__()
        self._shown = None

    def fill(self, items):
        items = [getattr(item, "parameter", item) for item in items if not isinstance(item, dict)]
        if (shown := [(item.owner, item.name) for item in items]) != self._shown:
            self._shown = shown
            self.objects = [self._widget(item) for item in items]

    @staticmethod
    def _widget(parameter):
        # The page's sliders have a box to type in, so Panel's must too.
        kinds = {
            param.Number: pn.widgets.EditableFloatSlider,
            param.Integer: pn.widgets.EditableIntSlider,
        }
        kind = (
            parameter.get_soft_bounds()[0] is not None and kinds.get(type(parameter))
            if isinstance(parameter, param.Number)
            else None
        )
        widgets = {parameter.name: kind} if kind else None
        return pn.Param(parameter, widgets=widgets).widget(parameter.name)


class Pupil:
    """`seconds` is the time on the server's loop. The workers' share is left out."""

    def __init__(self, site):
        self.loop, self.workers, self.seconds = by_hand.Loop(), site.workers, {}
        with self.timing("Opening"):
            self.document, self.events = Document(), []
            page = Page(self.document, self.loop, site)
            page.template().server_doc(self.document)
            self.document.to_json()
        self.session = page.session
        self.document.on_change(self.events.append)

    @contextmanager
    def timing(self, name):
        start = time.process_time()
        yield
        self.seconds[name] = self.seconds.get(name, 0) + time.process_time() - start

    def does(self, name, act):
        with self.timing(name):
            act()
        while self.loop.callbacks or self.loop.timers:
            for pool in (self.workers.quick, self.workers.slow):
                pool.run()
            with self.timing(name):
                self.loop.let_time_pass()
                if changes := [each for each in self.events if hasattr(each, "to_serializable")]:
                    Protocol().create("PATCH-DOC", changes)
                self.events.clear()


def class_seconds(site, form):
    sidebar.Form, totals = form, {}
    for kind in islice(cycle(["wedge", "polygon", "ridge", "thick-screen"]), PUPILS):
        pupil = Pupil(site)
        pupil.does("Another scene", partial(editing.use_scene, pupil.session, kind))
        mirror = pupil.session.branch(sidebar.Sidebar).controls.mirror
        for move in range(MOVES):
            pupil.does("Moves", partial(setattr, mirror, "wavelength", 1.01 + move / 100))
        for name, seconds in pupil.seconds.items():
            totals[name] = totals.get(name, 0) + seconds
    return totals | {"All": sum(totals.values())}


def main():
    remember_defaults()
    gc.disable()  # the server, too, collects only when it is quiet
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EDGEWAVE_CACHE"] = folder
        site, form = Site(by_hand.workers(), Catalogue(None)), sidebar.Form
        Pupil(site)
        theirs, ours = class_seconds(site, PanelsWidgets), class_seconds(site, form)
    print(
        "| Server time for 30 pupils | Panel's widgets | Form | Ratio |\n| --- | --- | --- | --- |"
    )
    for name, seconds in ours.items():
        print(f"| {name} | {theirs[name]:.2f} s | {seconds:.2f} s | {theirs[name] / seconds:.2f} |")


if __name__ == "__main__":
    main()
