"""The fields that hold boundaries. Here the words and tables of a case become objects."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from edgewave.case.component import check_keys, settings_of
from edgewave.case.fields import (
    Choice,
    ChoiceForEach,
    ComplexNumber,
    Field,
    Length,
    Number,
    Setting,
)
from edgewave.case.materials import (
    ADMITTANCE,
    MATERIAL_KINDS,
    Material,
    MaterialField,
    material_kind,
)
from edgewave.case.surface import Surface
from edgewave.errors import InputError, advice, listed, shown
from edgewave.physics import MATERIALS, Boundary, Impedance
from edgewave.physics.boundaries import BOUNDARY_TYPES

# A boundary, or the word, the table or the material that stands for one.
BoundaryLike = Boundary | Material | Mapping[str, Any] | str

REFLECTING = ("soft", "hard")
BOUNDARIES = (*REFLECTING, "black")

_THICKNESS = Length("Layer thickness", "On a hard wall, or on metal", (0.005, 0.5))
_ANY_NUMBER = Number("Value", "", (-10, 10))
_ANY_COMPLEX = ComplexNumber("Value", "", _ANY_NUMBER, _ANY_NUMBER)


@dataclass(frozen=True)
class BoundaryChoice(Choice):
    """A boundary: one of `options`, or unless `only_words` an impedance or a material too."""

    only_words: bool = dataclasses.field(default=False, kw_only=True)

    def read_one(self, name: str, value: object) -> Boundary:
        if isinstance(value, Boundary):
            value = value.to_plain()
        if self.only_words or (isinstance(value, str) and value in BOUNDARIES):
            return BOUNDARY_TYPES[super().read_one(name, value)]()
        if isinstance(value, Material):
            return Surface(value)
        if isinstance(value, Mapping):
            return _read_table(name, value)
        scalar = (key for key, kind in BOUNDARY_TYPES.items() if not kind.is_vector)
        others = [key for key in scalar if key not in BOUNDARIES and not _fields(key)]
        if isinstance(value, str) and value in others:
            return BOUNDARY_TYPES[value]()
        if isinstance(value, str) and value in MATERIALS:
            return _read_table(name, {"material": value})
        hint = advice(value, [*self.options, *others])
        raise InputError(f"{name} = {shown(value)} is unknown; {hint}")

    def scaled(self, value: Any, factor: float) -> Any:
        if isinstance(value, tuple):
            return tuple(each.scaled(factor) for each in value)
        return value.scaled(factor)

    def plain(self, value: Any) -> Any:
        return super().plain(value) if isinstance(value, tuple) else value.to_plain()

    def settings(self, path: str, value: Any) -> Iterator[Setting]:
        yield Setting(path, value, self)
        if isinstance(value, tuple):
            for i, each in enumerate(value):
                yield from self.settings(f"{path}[{i}]", each)
        elif isinstance(value, Surface):
            yield from settings_of(value.material, path)
            if value.thickness:
                yield Setting(f"{path}.thickness", value.thickness, _THICKNESS)
        else:
            for key, field in _fields(value.name).items():
                yield from field.settings(f"{path}.{key}", getattr(value, key))


@dataclass(frozen=True)
class BoundaryForEach(ChoiceForEach, BoundaryChoice):
    """One boundary for all sides, or a list with one for each."""


SHEET_BOUNDARY = BoundaryChoice(
    "Boundary", "On both faces; on metal the field is E", (*REFLECTING, "metal"), only_words=True
)


def as_boundary(value: BoundaryLike) -> Boundary:
    """The object that a word or a table stands for."""
    if isinstance(value, str) and value in SHEET_BOUNDARY.options:
        return SHEET_BOUNDARY.read_one("boundary", value)
    return BoundaryChoice("Boundary", "", BOUNDARIES).read_one("boundary", value)


def _fields(name: str) -> dict[str, Field]:
    """The numbers that a type of boundary takes."""
    kind: Any = BOUNDARY_TYPES[name]
    if kind is Impedance:
        return {name: ADMITTANCE}
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return {f.name: _ANY_COMPLEX if f.type in (complex, "complex") else _ANY_NUMBER for f in fields}


def _read_table(name: str, table: Mapping[Any, Any]) -> Boundary:
    if material_kind(table):
        rest = {key: value for key, value in table.items() if key != "thickness"}
        material = MaterialField("", "").read(name, rest)
        if table.get("thickness") is None:
            return Surface(material)
        return Surface(material, _THICKNESS.read(f"{name}.thickness", table["thickness"]))
    keys = [key for key in BOUNDARY_TYPES if _fields(key)]
    for key in (key for key in keys if key in table):
        fields = _fields(key)
        check_keys(name, table, list(fields), list(fields))
        return BOUNDARY_TYPES[key](
            **{k: f.read(f"{name}.{k}", table[k]) for k, f in fields.items()}
        )
    keys += [kind.key for kind in MATERIAL_KINDS]
    check_keys(name, table, [*keys, "thickness"], [])
    raise InputError(f"{name} = {shown(table)} is no boundary; give {listed(keys)}")
