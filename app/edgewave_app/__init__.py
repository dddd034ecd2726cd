"""The dashboard and the command line. No physics lives here.

`dashboard` shows the page in a notebook, and `Tab` with `register` adds a tab to it.
"""

from importlib import import_module
from typing import Any

__all__ = ["Tab", "dashboard", "register"]

# Imported on first use, since Panel takes seconds that commands and workers should not pay.
_HOMES = {"Tab": "ui.feature", "dashboard": "server.notebook", "register": "page"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
