"""A few styled lines against any axis, with their key above them."""

from collections.abc import Mapping
from typing import Any

from bokeh.models import CustomJSTickFormatter, Legend, LegendItem, VSpan

from edgewave.case import Pair
from edgewave.numerics import FloatArray
from edgewave_app.style import FONT, MUTED, Style
from edgewave_app.ui.plots.figure import (
    OPACITY,
    data_source,
    fixed_range,
    line_look,
    new_figure,
    send,
    send_rows,
    set_range,
    styled_lines,
)
from edgewave_app.ui.plots.linear import LEFT_BORDER

_SHORT_NUMBER = 'return `${Number(tick.toPrecision(3))}`.replace("-", "−")'


class SimplePlot:
    def __init__(self, name: str, most_lines: int, **options: Any) -> None:
        self.figure = plot = new_figure(
            name,
            x_range=fixed_range(),
            y_range=fixed_range(),
            min_border_left=LEFT_BORDER,
            **options,
        )
        plot.yaxis.formatter = CustomJSTickFormatter(code=_SHORT_NUMBER)
        self._rules = data_source(f"{name} rules", "x")
        plot.add_glyph(self._rules, VSpan(x="x", line_color=MUTED, line_dash="dotted"))
        self._lines = styled_lines(plot, f"{name} curves", "key")
        self._items = [
            LegendItem(label={"value": ""}, renderers=[self._lines], index=row, visible=False)
            for row in range(most_lines)
        ]
        key = Legend(items=self._items, orientation="horizontal", location="top_left", spacing=12)
        key.update(padding=0, margin=2, glyph_width=26, glyph_height=14, label_height=14)
        key.update(label_text_font=FONT, label_text_font_size="12px", border_line_color=None)
        plot.add_layout(key, "above")

    def axes(self, x_label: str, x_ends: Pair, y_label: str, y_ends: Pair) -> None:
        self.figure.xaxis.axis_label, self.figure.yaxis.axis_label = x_label, y_label
        set_range(self.figure.x_range, x_ends)
        set_range(self.figure.y_range, y_ends)

    def rules(self, places: list[float]) -> None:
        send(self._rules, {"x": places})

    def draw(self, lines: Mapping[Style, Mapping[str, FloatArray]], *, stale: bool) -> None:
        opacity = OPACITY["stale" if stale else "current"]
        rows = [
            {**columns, **line_look(style, opacity), "key": style.label}
            for style, columns in lines.items()
        ]
        send_rows(self._lines.data_source, rows)
        for row, item in enumerate(self._items):
            item.visible = row < len(rows)
            if item.visible:
                item.label = {"value": rows[row]["key"]}
