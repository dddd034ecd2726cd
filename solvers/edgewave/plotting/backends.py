"""Loading HoloViews' two backends, and giving an element the same look in both."""

import sys
from functools import cache
from typing import Any

import holoviews as hv

INK, MUTED, GRID, SOLID, FILL = "#1c2430", "#5b6675", "#cfd5dc", "#d9dee5", "#cfe6f5"
SOURCE, SCAN, MEASURED = "#c77700", "#0072b2", "#0072b2"


@cache
def load_backends() -> None:
    """Load Bokeh and matplotlib. Bokeh draws, unless the user has chosen already."""
    chosen = hv.Store.current_backend if hv.Store.loaded_backends() else None
    ipython = sys.modules.get("IPython")
    if chosen is None and ipython and ipython.get_ipython():
        hv.extension("bokeh", "matplotlib", logo=False)  # a notebook also needs Bokeh's scripts
    for backend in ("matplotlib", "bokeh"):
        hv.renderer(backend)
    hv.Store.set_current_backend(chosen or "bokeh")


def styled(element: Any, bokeh: dict[str, Any], matplotlib: dict[str, Any], **both: Any) -> Any:
    """The element with options for each backend, and with `both` for the two of them."""
    load_backends()
    element = element.opts(backend="matplotlib", **both, **matplotlib)
    return element.opts(backend="bokeh", **both, **bokeh)


def stroked(
    element: Any, colour: str, dash: tuple[int, ...] = (), width: float = 2.2, **both: Any
) -> Any:
    """A curve or a path with a colour, a width and a dash pattern in pixels."""
    pattern = (0, tuple(each / width for each in dash)) if dash else "solid"
    bokeh = {"line_dash": " ".join(map(str, dash)) or "solid", "line_width": width}
    return styled(element, bokeh, {"linestyle": pattern, "linewidth": width}, color=colour, **both)


def wide(element: Any, **both: Any) -> Any:
    """The element on axes of the usual size for a curve, with a grid."""
    bokeh = {"frame_width": 640, "frame_height": 320}
    return styled(element, bokeh, {"aspect": 2, "fig_size": 220}, show_grid=True, **both)


def to_scale(element: Any, **both: Any) -> Any:
    """The element on axes that have the same scale."""
    bokeh = {"frame_width": 460, "data_aspect": 1}
    return styled(element, bokeh, {"data_aspect": 1, "fig_size": 170}, **both)
