"""Large type and thick lines on every Bokeh plot of a page, whoever built it."""

import re
from typing import Any

from bokeh.core.property.vectorization import Field, Value
from bokeh.document import Document
from bokeh.models import Axis, CustomJSTransform, Glyph, Legend, Plot, TextAnnotation

TYPE, LINES = 1.25, 1.7


class Projector:
    def __init__(self, document: Document) -> None:
        self.presenting = False
        self._document = document
        self._plain: dict[Any, dict[str, Any]] = {}
        self._thicker = CustomJSTransform(
            func=f"return x * {LINES}", v_func=f"return xs.map((x) => x * {LINES})"
        )

    def follow(self) -> None:
        """Gives new plots the projector's look.

        To be called after each frame, since a tab may have brought new plots.
        """
        if not self.presenting:
            while self._plain:
                model, values = self._plain.popitem()
                model.update(**values)
            return
        models = set(self._document.models)
        self._plain = {model: values for model, values in self._plain.items() if model in models}
        for model in models - self._plain.keys():
            if isinstance(model, Axis | Glyph | Legend | Plot | TextAnnotation):
                large = self._enlarged(model)
                self._plain[model] = {name: getattr(model, name) for name in large}
                model.update(**large)

    def _enlarged(self, model: Any) -> dict[str, Any]:
        large: dict[str, Any] = {}
        for name in model.properties():
            if name.endswith("text_font_size"):
                size = getattr(model, name)
                size = size.value if isinstance(size, Value) else size
                if match := re.fullmatch(r"([\d.]+)(p[xt])", str(size)):
                    large[name] = f"{float(match[1]) * TYPE:g}{match[2]}"
            elif name == "min_border_left" and model.min_border_left:
                large[name] = round(model.min_border_left * TYPE)
            elif name == "line_width" and isinstance(model, Glyph):
                width = model.line_width
                if isinstance(width, int | float):
                    large[name] = width * LINES
                elif column := width if isinstance(width, str) else getattr(width, "field", None):
                    large[name] = Field(column, transform=self._thicker)
        return large
