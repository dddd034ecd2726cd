"""A visitor to a whole page, without a browser: the forms' own messages work its controls."""

import html
import json

import panel as pn
from bokeh.document import Document

from edgewave.measurements.formats.archives import File
from edgewave_app.features.export.work import Work, format_work
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.features.lab.shelf import Shelf
from edgewave_app.page import Page, Site
from edgewave_app.ui.form import Form
from tests.app import by_hand


def controls(rows):
    for row in rows:
        if row["kind"] == "group":
            yield from controls(row["rows"])
        elif "key" in row and not row.get("disabled"):
            yield row


def on_show(part):
    if part.visible:
        yield part
        for each in getattr(part, "objects", ()):
            yield from on_show(each)


class Visit:
    def __init__(self, case=None, shelf=None, folder=None):
        self.loop, self.workers, self.document = by_hand.Loop(), by_hand.workers(), Document()
        site = Site(self.workers, Catalogue(folder), shelf or Shelf())
        self.page = Page(self.document, self.loop, site, case)
        self.page.template().server_doc(self.document)
        self.session = self.page.session
        self.settle()

    def settle(self):
        by_hand.settle(self.loop, self.workers)

    def leave(self):
        for callback in self.loop.closing:
            callback()

    def parts(self, kind):
        shown = (part for root in self.page.roots.values() for part in on_show(root))
        return [part for part in shown if isinstance(part, kind)]

    def rows(self):
        return [(f, row) for f in self.parts(Form) for row in controls(json.loads(f.rows))]

    def text(self):
        """All that the page says."""
        forms = [json.dumps(json.loads(f.rows), ensure_ascii=False) for f in self.parts(Form)]
        return " ".join([*forms, *(html.unescape(p.object) for p in self.parts(pn.pane.HTML))])

    def send(self, label, value=None):
        """Works the control with that label, or the button or tick of that name in a list."""
        for form, row in self.rows():
            ticks = {tick["name"] or tick["label"]: tick["value"] for tick in row.get("ticks", ())}
            if label in ticks and isinstance(value, bool):
                value = [ticks[label], value]
            elif row["kind"] == "choice" and label in row["options"]:
                value = label
            elif row["label"] != label or row["kind"] in ("choice", "ticks"):
                continue
            elif row["kind"] == "numbers" and not isinstance(value, list):
                value = [value]
            form.receive({"key": row["key"], "value": value})
            return self.loop.run()
        raise LookupError(f"the page has no control {label!r}")

    def use(self, label, value=None):
        self.send(label, value)
        self.settle()

    def upload(self, label="Upload a measurement", **contents):
        files = [File(n, c.encode() if isinstance(c, str) else c) for n, c in contents.items()]
        self.use(label, files)

    def tell_browser(self, **message):
        self.page.roots["browser"].receive(message)
        self.settle()

    @property
    def link(self):
        return self.page.roots["browser"].code

    def saved(self):
        return format_work(Work.of(self.session.snapshot(), self.session.bench))

    @property
    def data(self):
        return self.session.frame.measurement

    @property
    def problem(self):
        return self.session.problem and self.session.problem.message
