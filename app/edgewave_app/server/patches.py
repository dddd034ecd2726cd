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
from bokeh.core.property.descriptors import PropertyDescriptor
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
    """Bokeh works out a property's default anew, and validates it, each time that it is read.

    That is a third of the cost of a page. These facts depend on the model's class alone.
    """
    is_unstable, default_of = (
        PropertyDescriptor.has_unstable_default,
        PropertyDescriptor._get_default,
    )
    unstable: dict[tuple[type, str], bool] = {}
    plain: dict[tuple[type, str], Any] = {}

    def has_unstable_default(self: Any, obj: Any) -> bool:
        if (key := (type(obj), self.name)) not in unstable:
            unstable[key] = is_unstable(self, obj)
        return unstable[key]

    def get_default(self: Any, obj: Any) -> Any:
        if vars(obj).get("__themed_values__"):
            return default_of(self, obj)
        if (key := (type(obj), self.name)) in plain:
            return plain[key]
        if self.name in obj._unstable_default_values:
            return obj._unstable_default_values[self.name]
        value = default_of(self, obj)
        if isinstance(value, str | float | int | None) and not has_unstable_default(self, obj):
            plain[key] = value
        return value

    PropertyDescriptor.has_unstable_default = has_unstable_default
    PropertyDescriptor._get_default = get_default
    if overridden := vars(HasProps).get("_overridden_defaults"):  # Bokeh 3.10 keeps it itself
        cached: Any = cache(overridden.__func__)
        HasProps._overridden_defaults = classmethod(cached)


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
