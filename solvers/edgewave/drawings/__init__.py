"""Cross-sections from DXF and SVG drawings, and terrain profiles from tables, as layouts."""

from edgewave.drawings.reading import ENDINGS, Drawing, parse_drawing, read_drawing

__all__ = ["ENDINGS", "Drawing", "parse_drawing", "read_drawing"]
