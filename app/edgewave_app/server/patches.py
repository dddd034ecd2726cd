"""Every place where the server reaches into a private part of Panel or Bokeh, with its reason.

tests/app/test_patches.py fails when one of them no longer applies, or is no longer needed.
"""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import panel as pn
import panel.io.document
from bokeh.core.has_props import HasProps
from bokeh.core.property.bases import ParameterizedProperty
from bokeh.server.urls import per_app_patterns
from tornado.websocket import WebSocketClosedError


@contextmanager
def own_handlers(page: type[Any], socket: type[Any]) -> Iterator[None]:
    """A server made within this has these two routes in place of Bokeh's.

    Bokeh takes no argument for them. Its other routes embed the page in foreign sites.
    """
    usual = list(per_app_patterns)
    per_app_patterns[:] = [(r"/ws", socket), (r"/?", page)]
    try:
        yield
    finally:
        per_app_patterns[:] = usual


def replace_collection(when_a_visitor_leaves: Callable[[], None]) -> None:
    """Panel makes a full garbage collection for each visitor who leaves, and has no setting for it.

    With a class connected, one holds everybody up for a third of a second.
    """
    panel.io.document._garbage_collect = when_a_visitor_leaves


def remember_defaults() -> None:
    """Bokeh works out these two facts about its classes anew for each property of each model.

    From 3.10 on it keeps the first itself.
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


def send_at_once(socket: Any, message: Any) -> Awaitable[Any]:
    """Writes a whole message of Bokeh's own without taking the socket's lock.

    Panel 1.9, the last for Python 3.11, queues its messages behind that lock and can forget one.
    """
    try:
        writes = panel.io.document.dispatch_tornado(socket.connection, msg=message)
    except WebSocketClosedError:
        writes = []
    return asyncio.gather(*writes, return_exceptions=True)


FORGETS_MESSAGES = pn.__version__.startswith("1.9.")
