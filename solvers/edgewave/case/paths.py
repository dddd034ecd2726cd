"""The paths that name a case's values, such as "scene.bodies[1].fill.permittivity.im"."""

import numbers
import re
from collections.abc import Mapping
from typing import Any

from edgewave.errors import InputError, advice, shown

# The names of the entries of a pair.
_PARTS = {"x": 0, "y": 1, "z": 2, "re": 0, "im": 1, "from": 0, "to": 1}


def steps_of(path: object) -> list[str]:
    """The keys and indices in a path. An index may be written "[1]" or ".1"."""
    if not isinstance(path, str) or not re.fullmatch(r"\w+(\.\w+|\[\d{1,9}\]){0,9}", path, re.A):
        raise InputError(f"{shown(path)} is not the path of a value; write one as 'scene.width'")
    return re.findall(r"\w+", path)


def value_in(table: Any, path: str) -> Any:
    """The value at a path in a case's table."""
    for step in steps_of(path):
        table = _container(table, step)
        key = _key(table, step, path)
        if isinstance(table, Mapping) and key not in table:
            raise InputError(f"the case has no {path}; {advice(step, list(table))}")
        table = table[key]
    return table


def with_value(table: Any, steps: list[str], value: Any, path: str) -> Any:
    """A copy of a table or list with the value at `steps` replaced. None removes a table's key."""
    if not steps:
        return value
    table = _container(table, steps[0])
    key = _key(table, steps[0], path)
    if not isinstance(table, Mapping):
        return [*table[:key], with_value(table[key], steps[1:], value, path), *table[key + 1 :]]
    if steps[1:] and key not in table:
        raise InputError(f"the case has no {path}; {advice(key, list(table))}")
    changed = {**table, key: with_value(table.get(key), steps[1:], value, path)}
    return {name: each for name, each in changed.items() if each is not None}


def _container(value: Any, step: str) -> Any:
    """The value itself, but a number as the pair [re, im] if the step asks for a part of it."""
    if step in ("re", "im") and isinstance(value, numbers.Complex):
        return [value.real, value.imag]
    return value


def _key(container: Any, step: str, path: str) -> Any:
    if isinstance(container, Mapping):
        return step
    index = int(step) if step.isdigit() else _PARTS.get(step)
    if not isinstance(container, list | tuple) or index is None or index >= len(container):
        raise InputError(f"the case has no {path}, since {shown(container)} has no {step!r}")
    return index
