"""The yardstick for the page: one Panel slider that redraws one Bokeh line."""

import sys

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure


def page():
    x = np.linspace(0, 360, 721)
    source = ColumnDataSource({"x": x, "y": np.sin(x / 20)}, name="line")
    plot = figure(name="linear", width=800, height=300)
    plot.line("x", "y", source=source)
    slider = pn.widgets.FloatSlider(start=0.1, end=5, step=0.01, value=1)

    def redraw(event):
        source.data = {"x": x, "y": np.sin(event.new * x / 20)}

    slider.param.watch(redraw, "value")
    return pn.Column(slider, plot)


if __name__ == "__main__":
    port = int(sys.argv[1])
    pn.serve(page, address="127.0.0.1", port=port, websocket_origin=f"127.0.0.1:{port}", show=False)
