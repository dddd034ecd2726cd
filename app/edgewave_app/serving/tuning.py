"""Makes Bokeh and Python spend less on each visitor. None of it changes what the page shows."""

import sys
from functools import cache
from typing import Any

import panel as pn
from bokeh.core.has_props import HasProps
from bokeh.core.property.bases import ParameterizedProperty
from bokeh.settings import settings


def tune_for_serving() -> None:
    # A developer's checks and hints.
    for name in ("perform_document_validation", "perform_error_diagnostics"):
        if setting := getattr(settings, name, None):
            setting.set_value(False)
    _remember_defaults()
    # The page has no indicator for Panel to tell of each message's beginning and end.
    for name in ("_add_busy_event", "_remove_busy_event"):
        setattr(type(pn.state), name, lambda *_: None)
    sys.setswitchinterval(0.001)  # how long a job or its outcome may wait for the interpreter


def _remember_defaults() -> None:
    """Bokeh works these facts about its classes out anew for each property of each model.

    They are its private methods, so each is left alone if a later Bokeh lacks it.
    """
    if overridden := vars(HasProps).get("_overridden_defaults"):
        cached: Any = cache(overridden.__func__)
        HasProps._overridden_defaults = classmethod(cached)
    if is_unstable := vars(ParameterizedProperty).get("_may_have_unstable_default"):

        def remembered(self: ParameterizedProperty) -> bool:
            if "_is_unstable" not in vars(self):
                self._is_unstable = is_unstable(self)
            return bool(self._is_unstable)

        ParameterizedProperty._may_have_unstable_default = remembered
    # Its own way raises, and catches, an AttributeError for each property without a theme.
    HasProps.themed_values = lambda self: vars(self).get("__themed_values__")
