"""Picking one curve from a table that holds several, such as the cuts of a θ-φ grid."""

from typing import NamedTuple

import numpy as np

from edgewave.errors import listed
from edgewave.measurements.formats.table import Table
from edgewave.measurements.layouts.columns import Columns
from edgewave.measurements.options import Decisions, Options
from edgewave.numerics.arrays import BoolArray, FloatArray, IntArray

# A table holds several curves if at most this share of its abscissae differ,
_REPEATING = 0.8
# and if other columns then tell this share of its rows apart.
_EXPLAINED = 0.9
_BLOCK = -1  # in place of a column
_POLAR, _AZIMUTH = frozenset(("theta", "θ")), frozenset(("phi", "φ"))


class Cut(NamedTuple):
    """The rows of one curve.

    Attributes:
        columns: The columns that tell it from the other curves.
        beyond_pole: The rows at φ + 180°, which continue a polar cut at 360° - θ.
    """

    rows: BoolArray
    columns: tuple[int, ...] = ()
    beyond_pole: BoolArray | None = None


def choose_cut(
    table: Table,
    columns: Columns,
    abscissa: FloatArray,
    wanted: BoolArray,
    options: Options,
    decisions: Decisions,
) -> Cut:
    """The cut that `options` asks for, or else the first. `wanted` is one frequency's rows."""
    keys = _separating(table, columns.spare, abscissa, wanted & np.isfinite(abscissa))
    if not keys and columns.frequency is None and columns.angle is None:
        keys = _blocks(table, abscissa)
    if not keys:
        options.refuse(table.name, "cut")
        return Cut(np.ones(len(abscissa), bool))
    if options.cut is None and (halves := _halves(table, columns, keys, abscissa, decisions)):
        return halves
    codes = _codes(*keys.values())
    _, firsts = np.unique(codes[wanted], return_index=True)
    examples = np.flatnonzero(wanted)[np.sort(firsts)].tolist()
    values = [[column[row].item() for column in keys.values()] for row in examples]
    names = ["block" if i == _BLOCK else table.label(i) or f"column {i + 1}" for i in keys]
    offered: list[float | str] = [
        own[0] if len(own) == 1 else ", ".join(map("{} = {}".format, names, map(_spelt, own)))
        for own in values
    ]
    asked = next((each for each in offered if _is_same(each, options.cut)), options.cut)
    decisions.guesses.append(f"The file holds a curve for each {listed(map(repr, names), 'and')}.")
    chosen = decisions.pick("cut", offered, asked, offered[0])
    return Cut(codes == codes[examples[offered.index(chosen)]], tuple(keys))


def _separating(
    table: Table, spare: tuple[int, ...], abscissa: FloatArray, rows: BoolArray
) -> dict[int, FloatArray]:
    """The values of the columns that explain why the abscissa repeats; empty if none does."""
    count, distinct = int(rows.sum()), len(np.unique(abscissa[rows]))
    if distinct > _REPEATING * count:
        return {}
    keys: dict[int, FloatArray] = {}
    for column in sorted(spare, key=lambda column: table.meaning(column).role is None):
        if table.meaning(column).role not in ("angle", "position", "frequency", "setting", None):
            continue
        values = _values(table, column)
        joined = _codes(*(each[rows] for each in (abscissa, *keys.values(), values))).max() + 1
        if joined > distinct and 2 * len(np.unique(values[rows])) <= count:
            keys[column], distinct = values, joined
    return keys if distinct >= _EXPLAINED * count else {}


def _blocks(table: Table, abscissa: FloatArray) -> dict[int, FloatArray]:
    """Each row's block from 1, if the same abscissae start again after each break in the rows."""
    starts = np.flatnonzero(abscissa == abscissa[0])
    if len(starts) < 2:
        return {}
    size, steps = len(abscissa) // len(starts), np.diff(table.lines)
    if size < 3 or not np.array_equal(abscissa, np.tile(abscissa[:size], len(starts))):
        return {}
    if (steps[starts[1:] - 1] <= np.median(steps)).any():
        return {}  # repeated runs of one measurement, which are all kept
    return {_BLOCK: np.arange(len(abscissa)) // size + 1}


def _values(table: Table, column: int) -> FloatArray:
    """A column's numbers, or its text, such as the H and V of a polarization."""
    if table.meaning(column).role or isinstance(table.columns[column], np.ndarray):
        return filled_down(table.numbers(column))
    return np.array([table.text(column, row) for row in range(len(table.lines))])


def filled_down(values: FloatArray) -> FloatArray:
    """Numbers with each NaN replaced by the one above: a setting is often typed only once."""
    last = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))
    return np.asarray(values[last])


def _codes(*columns: FloatArray) -> IntArray:
    """For each row, the number from 0 of its combination of values."""
    codes = np.zeros(len(columns[0]), int)
    for column in columns:
        own = np.unique(column, return_inverse=True)[1]
        codes = np.unique(codes * len(own) + own, return_inverse=True)[1]
    return codes


def _halves(
    table: Table,
    columns: Columns,
    keys: dict[int, FloatArray],
    theta: FloatArray,
    decisions: Decisions,
) -> Cut | None:
    """The whole circle, if the table is θ from 0° to 180° at some φ and again at φ + 180°."""
    (column, phi), *others = keys.items()
    if column == _BLOCK:
        return None
    names = table.meaning(columns.abscissa).words & _POLAR, table.meaning(column).words & _AZIMUTH
    if others or not all(names) or phi.dtype.kind != "f" or np.nanmin(theta) < 0:
        return None
    values = np.unique(phi)
    if len(values) != 2 or not np.isclose(np.ptp(values), 180) or np.nanmax(theta) > 180:
        return None
    beyond = phi != phi[0]
    decisions.guesses.append(
        f"Joined θ at φ = {phi[0]:g}° and at {phi[beyond][0]:g}° into one circle: "
        "the second half stands at 360° - θ."
    )
    poles = np.intersect1d(theta[~beyond], (0, 180))
    return Cut(~(beyond & np.isin(theta, poles)), (column,), beyond)


def _spelt(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def _is_same(offered: float | str, asked: float | str | None) -> bool:
    if asked is None:
        return False
    try:
        return bool(np.isclose(float(offered), float(asked), rtol=1e-6, atol=1e-9))
    except ValueError:
        return str(offered).lower() == str(asked).strip().lower()
