"""Each patch of Panel or Bokeh still applies, and is still needed. Remove one whose test fails."""

import inspect
import re
import tomllib

import bokeh
import panel as pn
import panel.io.document
from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.document import Document
from bokeh.plotting import figure
from bokeh.server import tornado, urls
from bokeh.themes import Theme
from packaging.requirements import Requirement
from packaging.version import Version

from edgewave_app.server import patches
from tests.documents import ROOT


def test_bokeh_takes_its_routes_from_the_list_that_is_patched_and_from_no_argument():
    assert tornado.per_app_patterns is urls.per_app_patterns
    arguments = inspect.signature(tornado.BokehTornado).parameters
    assert not [name for name in arguments if "handler" in name or "per_app" in name]
    usual = list(urls.per_app_patterns)
    with patches.own_handlers(int, str):
        assert {handler for _, handler in urls.per_app_patterns} == {int, str}
    assert urls.per_app_patterns == usual


def test_panel_still_collects_garbage_for_each_visitor_who_leaves_by_the_patched_name():
    assert "gc.collect()" in inspect.getsource(panel.io.document._garbage_collect)
    assert "_garbage_collect" in panel.io.document._destroy_document.__code__.co_names
    assert not [name for name in pn.config.param if "garbage" in name or name.startswith("gc_")]


def test_bokeh_still_works_out_its_defaults_anew_each_time():
    # Bokeh 3.10 keeps the first itself, but Python 3.11 has only 3.9.
    is_anew = HasProps._overridden_defaults() is not HasProps._overridden_defaults()
    assert is_anew == (Version(bokeh.__version__) < Version("3.10"))
    source = inspect.getsource(PropertyDescriptor._get_default)
    assert "self.instance_default(obj)" in source and "_unstable_default_values" in source
    assert "__themed_values__" in inspect.getsource(HasProps.themed_values)


def test_remembered_defaults_change_no_model_and_share_no_list_and_yield_to_a_theme(monkeypatch):
    def described():
        document = Document(theme=Theme(json={"attrs": {"Grid": {"grid_line_width": 7}}}))
        plots = figure(), figure()
        plots[0].tags.append("mine")
        document.add_root(plots[0])
        models = [each for plot in plots for each in (plot, plot.xgrid[0], plot.title)]
        return [re.sub(r"id='\w+'", "", repr(each.properties_with_values())) for each in models]

    usual = described()
    for owner, name in (
        (PropertyDescriptor, "_get_default"),
        (PropertyDescriptor, "has_unstable_default"),
        (HasProps, "_overridden_defaults"),
    ):
        monkeypatch.setattr(owner, name, vars(owner)[name])  # which puts it back afterwards
    patches.remember_defaults()
    assert described() == described() == usual
    assert "'grid_line_width': 7" in usual[1] and "mine" not in usual[3]


def test_a_panel_that_can_forget_a_message_is_still_supported():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    [panel_itself] = (r for r in map(Requirement, project["dependencies"]) if r.name == "panel")
    assert "1.9.99" in panel_itself.specifier
    assert "msg" in inspect.signature(panel.io.document.dispatch_tornado).parameters


def test_no_other_module_touches_a_private_name_of_panel_or_bokeh():
    private = re.compile(r"\b(?:pn|panel|bokeh|state|server|document|doc)(?:\.\w+)*\._[a-z]")
    for path in (ROOT / "app").rglob("*.py"):
        assert path.name == "patches.py" or not private.search(path.read_text(encoding="utf-8")), (
            path
        )
