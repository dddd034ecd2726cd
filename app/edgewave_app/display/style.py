"""One look and one name for each method and boundary, everywhere on the page."""

import zlib
from dataclasses import dataclass

from edgewave.method.sector_problem import Cone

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


_METHODS = {
    "exact": Style("Exact", INK, (), 2.2, "The best rigorous method for this scene"),
    "series": Style("Series", "#56b4e9", (12, 5), 2, "The eigenfunction series; rigorous"),
    "fresnel": Style("Fresnel form", "#8c6d31", (4, 6), 2, "In Fresnel integrals; rigorous"),
    "shanks": Style(
        "Series, Shanks", "#8c6d31", (6, 2, 1, 2), 2, "The series, with Shanks's transform"
    ),
    "galerkin": Style("Galerkin", "#003f7f", (3, 5), 2, "Galerkin's method; rigorous"),
    "utd": Style("UTD", "#e8590c", (7, 4), 2.2, "The best ray solution: uniform diffraction"),
    "utd-single": Style("UTD, single", "#009e73", (9, 3, 2, 3), 2, "No rays between edges"),
    "utd-edges": Style("UTD, edges only", "#7a3e9d", (4, 3), 2, "No ray from the tip"),
    "utd-cascade": Style("UTD, cascade", "#7a3e9d", (4, 3), 2, "A product of wedge coefficients"),
    "spectral": Style("Spectral", "#56b4e9", (12, 3, 2, 3, 2, 3), 2, "Double spectral integral"),
    "gtd": Style("GTD", "#cc79a7", (2, 2), 2, "Keller's rays; they diverge on shadow boundaries"),
    "go": Style("GO", "#e69f00", (14, 4), 2, "Geometrical optics: no diffraction"),
    MEASURED: Style("Measured", "#0072b2", markers=True),
}

BOUNDARY_STYLES = {
    "soft": Style("soft · E pol. (TM)", "#009e73", (), 3.5),
    "hard": Style("hard · H pol. (TE)", "#7a3e9d", (), 3.5),
    "black": Style("black · absorber", "#000000", (3, 2), 3.5),
}


def method_style(method: str) -> Style:
    """A method that is not in the table takes a style from its name, the same on every visit."""
    if method in _METHODS:
        return _METHODS[method]
    number = zlib.crc32(method.encode())
    colours = PALETTE[2:]  # the first two are too like the measurement's and UTD's
    return Style(
        method.capitalize(), colours[number % len(colours)], (3 + number // 8 % 9, 2, 1, 2)
    )


def numbered_style(label: str, number: int) -> Style:
    """For families of curves, such as rays. Neighbours differ in both colour and dash."""
    turn, place = divmod(number, len(PALETTE))
    return Style(label, PALETTE[place], DASHES[(place + turn) % len(DASHES)])


def cone_style(cone: Cone) -> Style:
    """Coloured by the edge that its rays meet first, and dashed if they meet both."""
    edges = [character for character in cone.name if character.isdigit()]
    colour = PALETTE[3] if edges[0] == "1" else PALETTE[7]
    return Style(f"cone {'→'.join(edges)}", colour, (4, 3) if cone.order > 1 else (), 1.5)


def option_label(option: str) -> str:
    return BOUNDARY_STYLES[option].label if option in BOUNDARY_STYLES else option
