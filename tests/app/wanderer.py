"""A visitor to a whole page, without a browser: the forms' own messages work its controls."""

import json
import random

import numpy as np
from bokeh.document import Document

import edgewave as ew
from edgewave_app.display.compared import dbsm_offset
from edgewave_app.display.scanning import page_case
from edgewave_app.display.traces import Display, result_trace
from edgewave_app.lab.catalogue import Catalogue
from edgewave_app.lab.shelf import Shelf
from edgewave_app.navigation.links import read_link
from edgewave_app.navigation.snapshot import Snapshot
from edgewave_app.page import TEMPLATE, Page, Template
from edgewave_app.views.form import Form
from edgewave_app.views.widgets import Legend
from tests.app import by_hand

# Each of these takes seconds, or would reach for the internet.
LEFT_ALONE = ("Download", "Figure as", "Report as", "Run the fit")
ODD_ENTRIES = ["", "0", "-1", "2,5", "1e999", "soft", "3 4"]


def controls(rows):
    for row in rows:
        if row["kind"] == "group":
            yield from controls(row["rows"])
        elif "key" in row and row["kind"] != "upload" and not row.get("disabled"):
            yield from [row] * (not row["label"].startswith(LEFT_ALONE))


def on_show(part):
    if part.visible:
        yield part
        for each in getattr(part, "objects", ()):
            yield from on_show(each)


class Wanderer:
    def __init__(self, seed):
        self.random, self.trail = random.Random(seed), []
        self.loop, self.workers, self.document = by_hand.Loop(), by_hand.workers(), Document()
        self.loop.company = seed % 2
        self.page = Page(self.document, self.loop, self.workers, Catalogue(None), Shelf())
        Template(TEMPLATE, items=self.page.roots).server_doc(self.document)
        self.page.roots["map"][0]._handle_msg({"pixels": [60, 50]})

    def parts(self, kind):
        shown = (part for root in self.page.roots.values() for part in on_show(root))
        return [part for part in shown if isinstance(part, kind)]

    def use(self, key, value=None):
        [form] = (form for form in self.parts(Form) if f'"{key}"' in form.rows)
        form._handle_msg({"key": key, "value": value})
        self.wait(4)

    def step(self):
        part = self.random.choice(self.parts(Form | Legend))
        if isinstance(part, Legend):
            rows = [row for row in json.loads(part.entries) if row["key"] != "spectral"]
            messages = [{"key": row["key"], "ticked": not row["ticked"]} for row in rows]
        else:
            rows = controls(json.loads(part.rows))
            messages = [{"key": row["key"], "value": self._value(row)} for row in rows]
        if messages:
            self.trail.append(self.random.choice(messages))
            part._handle_msg(self.trail[-1])

    def _value(self, row):
        pick, is_odd = self.random.choice, self.random.random() < 0.2
        match row["kind"]:
            case "select":
                return pick(row["options"])
            case "tick":
                return not row["value"]
            case "slider" if not is_odd and not isinstance(row["value"], str):
                moved = (row["value"] or 0.1) * self.random.uniform(0.6, 1.4)
                return round(moved) if row.get("whole") else moved
            case "numbers":
                return [pick(ODD_ENTRIES if is_odd else ["0.5", "3", "40"]) for _ in row["values"]]
        return pick(ODD_ENTRIES)

    def wait(self, rounds):
        """A sweep is left unfinished."""
        for _ in range(rounds):
            for pool in (self.workers.quick, self.workers.slow, self.workers.local):
                pool.run()
            if self.random.random() < 0.2:
                self.workers.background.run()
            self.loop.let_time_pass()

    def check(self):
        """Once all has settled, the link and the polar plot are those of the case."""
        self.wait(8)
        state = self.page.state
        assert Snapshot.from_dict(read_link(self.page.roots["browser"].code)).case == state.case
        if (case := page_case(state.case)).scan.axis != "angle":
            return
        data = self.document.get_model_by_name("polar curves").data
        quantity = "magnitude" if state.quantity == "magnitude" else "level"
        display = Display(quantity, state.scattered, dbsm_offset(case, state.measurement))
        for key, values, alpha in zip(data["key"], data["value"], data["line_alpha"], strict=True):
            if not key.startswith("pinned"):
                assert alpha == 1 and key in state.ticked
                truth = result_trace(ew.solve(case, key), display, "current").values(display)
                np.testing.assert_allclose(values, truth, rtol=1e-5, atol=1e-4)

    def wander(self, steps):
        try:
            for step in range(1, steps + 1):
                self.step()
                self.wait(self.random.choice([0, 0, 1, 2]))
                if step % 20 == 0:
                    self.check()
        except Exception as error:
            error.add_note(f"The last steps: {self.trail[-12:]}")
            raise
