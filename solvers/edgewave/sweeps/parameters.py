"""The dotted names that a sweep can vary, and the case at each point."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from edgewave.case.case import WAVELENGTH, Case
from edgewave.case.fields import Choice, Count, Field, Number, read_number
from edgewave.case.limits import MOST_SWEEP_POINTS, MOST_SWEEP_VALUES
from edgewave.case.scans import Backscatter
from edgewave.errors import InputError, advice, shown

Value = float | str
Point = Mapping[str, Value]

_FREQUENCY = Number("Frequency", "In hertz", (1, 1e12), low=0, exclusive=True)
_SECTIONS = ("scene", "source", "scan")


def read_parameters(case: Case, parameters: object) -> dict[str, tuple[Value, ...]]:
    """A number that is out of range passes here, and fails at its own points only."""
    if not isinstance(parameters, Mapping) or not parameters:
        raise InputError(
            f"parameters = {shown(parameters)} names nothing to sweep; "
            "give a mapping such as {'wavelength': [1, 2]}"
        )
    fields = _fields(case)
    for name in parameters:
        if name == "frequency" and case.unit is None:
            raise InputError("a sweep of frequency needs a case with a unit; or sweep wavelength")
        if name not in fields:
            raise InputError(
                f"{shown(name)} cannot be swept in this case; {advice(name, list(fields))}"
            )
    if {"wavelength", "frequency"} <= set(parameters):
        raise InputError("wavelength and frequency decide each other; sweep one of them")
    read = {name: _values(name, fields[name], values) for name, values in parameters.items()}
    count, each = math.prod(map(len, read.values())), len(case.scan.abscissa())
    if count > MOST_SWEEP_POINTS or count * each > MOST_SWEEP_VALUES:
        raise InputError(
            f"this sweep has {count:,} points of {each:,} values each; use at most "
            f"{MOST_SWEEP_POINTS:,} points, and {MOST_SWEEP_VALUES:,} values in all"
        )
    return read


def _fields(case: Case) -> dict[str, Field]:
    fields: dict[str, Field] = {"wavelength": WAVELENGTH}
    if case.unit is not None:
        fields["frequency"] = _FREQUENCY
    for part in (case.scene, case.source, case.scan):
        for name in part.values():
            field = part.fields()[name]
            reshapes = part is case.scan and isinstance(field, Count)
            unused = part is case.source and isinstance(case.scan, Backscatter)
            if isinstance(field, Number | Choice) and not reshapes and not unused:
                fields[f"{part.section}.{name}"] = field
    return fields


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
    if isinstance(field, Choice):
        return tuple(Choice.read(field, name, item) for item in items)
    return tuple(read_number(name, item) for item in items)


def changed(component: Any, point: Point) -> Any:
    """A scene, source or scan with those values of the point that belong to it."""
    prefix = f"{component.section}."
    values = {key.removeprefix(prefix): v for key, v in point.items() if key.startswith(prefix)}
    return replace(component, **values) if values else component


def case_at(case: Case, point: Point) -> Case:
    """All values change at once, since a case with only some of them might be impossible."""
    wavelength: Any = point.get("wavelength", case.wavelength)
    if "frequency" in point and case.frequency:
        wavelength *= case.frequency / _FREQUENCY.read("frequency", point["frequency"])
    parts = {section: changed(getattr(case, section), point) for section in _SECTIONS}
    return replace(case, wavelength=wavelength, **parts)


def needs_factorization(name: str) -> bool:
    """Whether a change of this parameter leaves no prepared work of use."""
    return not name.startswith(("source.", "scan."))
