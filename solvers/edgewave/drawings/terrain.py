"""Terrain profiles: a table of distance and height, as one body that stands on the ground."""

import numpy as np

from edgewave.case import METRES
from edgewave.case.limits import MOST_VERTICES
from edgewave.drawings.strokes import LARGEST_NUMBER, SAME_POINT, Sketch, Stroke, size_of, thinned
from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import File
from edgewave.measurements.formats.table import Table
from edgewave.measurements.formats.tables import read_tables
from edgewave.numerics.arrays import FloatArray

_DISTANCES = frozenset(("distance", "dist", "x", "d", "range", "chainage", "station", "position"))
_HEIGHTS = frozenset(("height", "elevation", "elev", "altitude", "alt", "h", "y", "z", "ground"))
_MAP_COORDINATES = frozenset(("lat", "latitude", "lon", "longitude", "easting", "northing"))
_UNITS = METRES | {
    **dict.fromkeys(("metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "feet"), 0.3048),
    **dict.fromkeys(("mi", "mile", "miles"), 1609.344),
    "km": 1e3,
}
del _UNITS["in"]  # which in a heading is more often a word
# The body reaches this share of the relief below the ground, so that it is nowhere a bare line.
_FOOTING = 0.05


def sketch(file: File) -> Sketch:
    """The closed outline under a profile."""
    try:
        table = next(iter(read_tables(file).values()))
    except InputError as error:
        raise InputError(
            f"{shown(file.name)} is not a DXF or SVG drawing, or a table of distance and height"
        ) from error
    columns = _columns(table)
    x, y = (table.numbers(column) for column in columns)
    table.refuse_rows(~(np.isfinite(x) & np.isfinite(y)), "lacks a distance or a height")
    table.refuse_rows(np.abs([x, y]).max(axis=0) >= LARGEST_NUMBER, "has too large a number")
    steps = np.diff(x, prepend=x[0]) * np.sign(x[-1] - x[0])
    table.refuse_rows(steps < 0, "turns back; a profile's distances must run one way")
    if min(np.ptp(x), np.ptp(y)) < 1 / LARGEST_NUMBER:
        raise InputError(
            f"{shown(file.name)} has no length or no relief; a flat ground needs no file"
        )
    along, up = (
        next((_UNITS[w] for w in table.meaning(i).words if w in _UNITS), None) for i in columns
    )
    found = Sketch(metres=up or along)
    if bool(along) != bool(up):
        if (along or 1) > 1:
            raise InputError(
                f"the heights of {shown(file.name)} have no unit; label them 'height (m)'"
            )
        found.notes.append("Took the distances and the heights in the same unit.")
    if y.min() < 0 or y.min() > np.ptp(y):
        found.notes.append(f"Heights are counted from the lowest point, {y.min():.6g} in the file.")
        y = y - y.min()
    profile = _thinned(x * (along / up if along and up else 1) + 1j * y, found.notes)
    footing = [complex(end.real, -_FOOTING * np.ptp(y)) for end in (profile[-1], profile[0])]
    found.strokes = [Stroke.straight([*profile, *footing, profile[0]])]
    return found


def _columns(table: Table) -> tuple[int, int]:
    """The columns of distance and of height: by their headings, or else the only two."""
    numeric = [i for i in range(len(table.columns)) if table.has_numbers(i)]
    words = {i: table.meaning(i).words for i in numeric}

    def named(names: frozenset[str]) -> list[int]:
        """A whole word, such as "height", beats a letter, such as "y"."""
        own = [i for i in numeric if words[i] & names]
        return [i for i in own if max(map(len, words[i] & names)) > 1] or own

    distances, heights = named(_DISTANCES), named(_HEIGHTS)
    if len(distances) == len(heights) == 1 and distances != heights:
        return distances[0], heights[0]
    if len(numeric) == 2 and not any(words[i] & _MAP_COORDINATES for i in numeric):
        return (numeric[1], numeric[0]) if heights == numeric[:1] else (numeric[0], numeric[1])
    raise InputError(
        f"cannot tell the distance and the height in {shown(table.name)} from "
        f"{table.titles(numeric, 'and')}; label them 'distance (m)' and 'height (m)'"
    )


def _thinned(profile: FloatArray, notes: list[str]) -> list[complex]:
    """The profile with as many of its points as a polygon can have."""
    tolerance = least = SAME_POINT * min(size_of(profile), np.ptp(profile.imag))
    while len(kept := thinned(profile, tolerance)) > MOST_VERTICES - 2:
        tolerance *= 1.5
    if tolerance > least:
        notes.append(
            f"Kept {len(kept)} of the {len(profile):,} points, which stay within {tolerance:.2g} "
            "of the profile, in its unit of height."
        )
    return kept
