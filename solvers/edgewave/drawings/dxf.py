"""DXF drawings, through ezdxf: the lines in model space, seen from +z."""

import io
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from edgewave.drawings.strokes import FLATNESS, Sketch, Stroke, check_lines
from edgewave.errors import listed
from edgewave.measurements.formats.archives import File

_BINARY = b"AutoCAD Binary DXF"
_CURVES = ("LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE")
_DEEPEST_BLOCK = 10


def matches(content: bytes) -> bool:
    """Whether a file is a DXF drawing."""
    return content.startswith(_BINARY) or (b"SECTION" in content[:2000] and b"ENDSEC" in content)


def sketch(file: File) -> Sketch:
    """The lines on every visible layer, with blocks taken apart."""
    from ezdxf import recover, units
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader
    from ezdxf.upright import upright

    if (content := file.content).startswith(_BINARY):
        document = Drawing.load(binary_tags_loader(content))
    else:
        # ezdxf finds nothing in a file with spaces after its words, or with bare carriage returns.
        tidy = b"\n".join(line.rstrip() for line in content.splitlines()) + b"\n"
        document, _ = recover.read(io.BytesIO(tidy))
    # The oldest format has no unit, and a file without a header gets ezdxf's own.
    has_unit = b"$INSUNITS" in content and document.units
    found = Sketch(metres=units.conversion_factor(document.units, units.M) if has_unit else None)
    hidden = {
        layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()
    }
    skipped = Counter[str]()
    check_lines(_line_count(document, hidden), file.name)
    for entity in _entities(document.modelspace()):
        if _layer(entity) in hidden or entity.dxftype() == "INSERT":
            continue
        if entity.dxftype() in _CURVES:
            upright(entity)  # a mirrored entity is stored as seen from behind
            found.strokes += _strokes(entity)
        else:
            skipped[entity.dxftype()] += 1
    if skipped:
        kinds = listed((f"{count} {kind}" for kind, count in skipped.items()), "and")
        found.notes.append(f"Skipped what is not a line: {kinds}.")
    return found


def _layer(entity: Any) -> str:
    return str(entity.dxf.get("layer", "0")).lower()


def _line_count(document: Any, hidden: set[str]) -> int:
    """The visible lines of model space, and all that taking its blocks apart would make."""

    @cache
    def in_block(name: str, depth: int) -> int:
        if not depth:
            raise ValueError("its blocks are nested too deeply")
        return sum(made_from(each, depth - 1) for each in document.blocks.get(name) or ())

    def made_from(entity: Any, depth: int) -> int:
        if entity.dxftype() != "INSERT":
            return 1
        copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
        return int(copies * (1 + in_block(entity.dxf.name, depth)))

    return sum(
        made_from(each, _DEEPEST_BLOCK)
        for each in document.modelspace()
        if each.dxftype() == "INSERT" or (each.dxftype() in _CURVES and _layer(each) not in hidden)
    )


def _entities(entities: Iterable[Any]) -> Iterator[Any]:
    for entity in entities:
        yield entity
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _entities(copy.virtual_entities())


def _strokes(entity: Any) -> Iterator[Stroke]:
    from ezdxf import path

    kind = entity.dxftype()
    is_flat = tuple(entity.dxf.get("extrusion", (0, 0, 1))) == (0, 0, 1)
    if kind == "LINE":
        yield Stroke.straight([_point(entity.dxf.start), _point(entity.dxf.end)])
    elif kind == "CIRCLE" and is_flat:
        yield Stroke.circle(_point(entity.dxf.center), entity.dxf.radius)
    elif kind == "ARC" and is_flat:
        angle = (entity.dxf.end_angle - entity.dxf.start_angle) % 360
        if not angle:
            yield Stroke.circle(_point(entity.dxf.center), entity.dxf.radius)
        else:
            ends = _point(entity.start_point), _point(entity.end_point)
            yield Stroke(ends, (math.tan(math.radians(angle) / 4),))
    elif kind == "LWPOLYLINE" and is_flat:
        yield from _polyline(entity.get_points("xyb"), entity.closed)
    elif kind == "POLYLINE" and is_flat and entity.is_2d_polyline:
        vertices = [(*each.dxf.location.xyz[:2], each.dxf.bulge) for each in entity.vertices]
        yield from _polyline(vertices, entity.is_closed)
    elif len(curve := path.make_path(entity)):
        size = path.bbox([curve], fast=True).size.magnitude
        yield Stroke.flattened([_point(each) for each in curve.flattening(FLATNESS * size / 10)])


def _polyline(vertices: list[tuple[float, float, float]], is_closed: bool) -> Iterator[Stroke]:
    vertices = vertices + vertices[:1] * is_closed
    if len(vertices) > 1:
        points = tuple(complex(x, y) for x, y, _ in vertices)
        yield Stroke(points, tuple(float(bulge) for _, _, bulge in vertices[:-1]))


def _point(vector: Any) -> complex:
    return complex(vector.x, vector.y)
