"""A visitor who uses the page's controls at random."""

import random

import numpy as np

from edgewave_app.features.map.panel import Map
from edgewave_app.session.compared import dbsm_offset
from edgewave_app.session.frame import solve_to_plot
from edgewave_app.session.links import read_link
from edgewave_app.session.scanning import page_case
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.session.traces import Display, result_trace
from edgewave_app.ui.form import Form
from tests.app.visit import Visit

# Each of these takes seconds, or would reach for the internet.
LEFT_ALONE = ("Download", "Figure as", "Polar plot as", "Report as", "Run the fit", "spectral")
ODD_ENTRIES = ["", "0", "-1", "2,5", "1e999", "soft", "3 4", "3 cm", "500 Hz"]


class Wanderer(Visit):
    def __init__(self, seed):
        super().__init__()
        self.random, self.trail = random.Random(seed), []
        self.loop.others_at_work = seed % 2
        self.session.branch(Map).canvas.receive({"pixels": [60, 50]})

    def step(self):
        form = self.random.choice(self.parts(Form))
        rows = [row for each, row in self.rows() if each is form and row["kind"] != "upload"]
        if rows:
            row = self.random.choice(rows)
            value = self._value(row)
            if not any(words in f"{row['label']} {value}" for words in LEFT_ALONE):
                self.trail.append({"key": row["key"], "value": value})
                form.receive(self.trail[-1])

    def _value(self, row):
        pick, is_odd = self.random.choice, self.random.random() < 0.2
        match row["kind"]:
            case "select" | "choice":
                return pick(row["options"])
            case "tick":
                return not row["value"]
            case "ticks" if row["ticks"]:
                tick = pick(row["ticks"])
                return [tick["value"], not tick["ticked"]]
            case "slider" if not is_odd:
                moved = (row["value"] or 0.1) * self.random.uniform(0.6, 1.4)
                return round(moved) if row["whole"] else moved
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
        """Once all has settled, the link and the polar plot are those of the session."""
        self.wait(8)
        session, view = self.session, self.session.view
        assert Snapshot.from_dict(read_link(self.link)) == session.snapshot()
        if (case := page_case(session.case)).scan.axis != "angle":
            return
        data = self.document.get_model_by_name("polar curves").data
        quantity = "magnitude" if view.quantity == "magnitude" else "level"
        display = Display(quantity, view.scattered, dbsm_offset(case, self.data), view.component)
        for key, values, alpha in zip(data["key"], data["value"], data["line_alpha"], strict=True):
            if not key.startswith("pinned"):
                assert alpha == 1 and key in view.curves
                result = display.of(solve_to_plot(case, key))
                truth = result_trace(result, display, "current").values(display)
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
