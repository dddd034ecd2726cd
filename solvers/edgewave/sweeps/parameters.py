"""The values of a case that a sweep can vary."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from edgewave.case import Case
from edgewave.case.boundary_fields import SHEET_BOUNDARY, as_boundary
from edgewave.case.fields import Choice, Count, Field, Number, read_number
from edgewave.case.limits import MOST_SWEEP_POINTS, MOST_SWEEP_VALUES
from edgewave.errors import InputError, advice, shown

Value = float | str
# One point of a sweep, as the changes that `Case.replace` takes.
Point = Mapping[str, Value]

_MOST_NAMES_SHOWN = 30


def read_parameters(case: Case, parameters: object) -> dict[str, tuple[Value, ...]]:
    """A user's parameters, checked. A number that is out of range fails only at its own points."""
    if not isinstance(parameters, Mapping) or not parameters:
        raise InputError(
            f"parameters = {shown(parameters)} names nothing to sweep; "
            "give a mapping such as {'wavelength': [1, 2]}"
        )
    fields = sweepable(case)
    for name in parameters:
        if name == "frequency" and case.unit is None:
            raise InputError("a sweep of frequency needs a case with a unit; or sweep wavelength")
        if name not in fields:
            names = sorted(fields, key=lambda path: ".vertices[" in path)[:_MOST_NAMES_SHOWN]
            raise InputError(f"{shown(name)} cannot be swept in this case; {advice(name, names)}")
    if {"wavelength", "frequency"} <= set(parameters):
        raise InputError("wavelength and frequency decide each other; sweep one of them")
    read = {name: _values(name, fields[name], values) for name, values in parameters.items()}
    count, each = math.prod(map(len, read.values())), math.prod(case.scan.shape)
    if count > MOST_SWEEP_POINTS or count * each > MOST_SWEEP_VALUES:
        raise InputError(
            f"this sweep has {count:,} points of {each:,} values each; use at most "
            f"{MOST_SWEEP_POINTS:,} points, and {MOST_SWEEP_VALUES:,} values in all"
        )
    return read


def sweepable(case: Case) -> dict[str, Field]:
    """The field of each number and choice that can be swept, by its path."""
    fields = {path: field for path, _, field in case.settings().values()}
    # A number that the scene leaves out, such as a strip's turn, can be swept too.
    absent = (key for key in case.scene.fields() if key not in case.scene.values())
    fields |= {f"scene.{key}": case.scene.fields()[key] for key in absent}

    def applies(path: str, field: Field) -> bool:
        reshapes = path.startswith("scan.") and isinstance(field, Count)
        is_unused = case.scan.monostatic and path in ("source.angle", "source.theta", "source.phi")
        return isinstance(field, Number | Choice) and not reshapes and not is_unused

    return {path: field for path, field in fields.items() if applies(path, field)}


def _values(name: str, field: Field, values: Any) -> tuple[Value, ...]:
    if hasattr(values, "__array__"):
        values = np.asarray(values).tolist()
    if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Iterable):
        raise InputError(f"{name} = {shown(values)} is not a list of values; give one")
    items = list(islice(values, MOST_SWEEP_POINTS + 1))
    if not 0 < len(items) <= MOST_SWEEP_POINTS:
        raise InputError(
            f"{name} has too {'many' if items else 'few'} values; give 1 to {MOST_SWEEP_POINTS:,}"
        )
    if not isinstance(field, Choice):
        return tuple(read_number(name, item) for item in items)
    for item in items:
        field.read_one(name, item)
        if not isinstance(item, str):
            raise InputError(
                f"{name} = {shown(item)} is not a word; put it in the case, and sweep its numbers"
            )
    if field is SHEET_BOUNDARY and len({as_boundary(item).is_vector for item in items}) > 1:
        raise InputError(f"{name} mixes metal, whose field is a vector, with others; sweep each")
    return tuple(map(str, items))


def needs_factorization(name: str) -> bool:
    """Whether a change of this parameter leaves no prepared work of use."""
    return not name.startswith(("source.", "scan."))
