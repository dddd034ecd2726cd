"""Cross-sections from DXF and SVG drawings, and terrain profiles from tables, as layouts."""

from edgewave.drawings.reading import Drawing, parse_drawing, read_drawing

__all__ = ["Drawing", "parse_drawing", "read_drawing"]
