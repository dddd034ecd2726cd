"""One look and one name for each method and boundary, everywhere on the page."""

import re
import zlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from edgewave.method import METHODS, Cone

INK = "#1c2430"
MUTED = "#5b6675"
GRID = "#e1e5ea"
BODY = "#d9dee5"
MARKED = "#fdf6dd"
SOURCE = "#c77700"
SCAN = "#0072b2"
FONT = "system-ui, sans-serif"

# Okabe and Ito's colours, which colour-blind eyes tell apart, less the yellow that projectors lose.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a3e9d", "#8c6d31")
DASHES: tuple[tuple[int, ...], ...] = ((), (8, 3), (2, 3), (9, 3, 2, 3))

MEASURED = "measured"
FIRST_TICKED = frozenset({"exact", "utd", MEASURED})


@dataclass(frozen=True)
class Style:
    label: str
    colour: str
    dash: tuple[int, ...] = ()
    width: float = 2.0
    help: str = ""
    markers: bool = False


_MEASURED = Style("Measured", "#0072b2", markers=True)

BOUNDARY_STYLES = {
    "soft": Style("soft · E pol. (TM)", "#009e73", (), 3.5),
    "hard": Style("hard · H pol. (TE)", "#7a3e9d", (), 3.5),
    "metal": Style("metal", "#8c510a", (), 3.5),
    "black": Style("black · absorber", "#000000", (3, 2), 3.5),
}


_OTHER_FACE = Style("", MUTED, (), 3.5)
# None is that of soft, hard, the scan or the source.
_MATERIAL_COLOURS = ("#d55e00", "#cc79a7", "#8c6d31", "#56b4e9", "#e6b800", "#b2182b", "#4d9221")


def method_style(name: str) -> Style:
    """The look that the library's registry gives a method; or that of measured points."""
    if name not in METHODS:
        return _MEASURED
    method, width = METHODS[name], 2.2 if name in ("exact", "utd") else 2.0
    return Style(method.label, method.colour, method.dash, width, method.description)


def face_style(made_of: Any, taken: Collection[str] = ()) -> Style:
    """The look of a boundary or a fill. A material's name picks its colour, if that is free."""
    if isinstance(made_of, str):
        return replace(BOUNDARY_STYLES.get(made_of, _OTHER_FACE), label=str(made_of))
    name = re.match(r"[^\d,]*", made_of.label)[0]  # type: ignore[index]
    first = zlib.crc32(name.encode()) % len(_MATERIAL_COLOURS)
    colours = _MATERIAL_COLOURS[first:] + _MATERIAL_COLOURS[:first]
    return Style(made_of.label, min(colours, key=taken.__contains__), (), 3.5)


def numbered_style(label: str, number: int) -> Style:
    """For families of curves, such as rays. Neighbours differ in both colour and dash."""
    turn, place = divmod(number, len(PALETTE))
    return Style(label, PALETTE[place], DASHES[(place + turn) % len(DASHES)])


def cone_style(cone: Cone) -> Style:
    """Coloured by the edge that its rays meet first, and dashed if they meet both."""
    edges = [character for character in cone.name if character.isdigit()]
    colour = PALETTE[3] if edges[0] == "1" else PALETTE[7]
    return Style(f"cone {'→'.join(edges)}", colour, (4, 3) if cone.order > 1 else (), 1.5)
