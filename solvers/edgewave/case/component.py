"""What scenes, sources and scans share: described fields, and a mapping form with a `kind`."""

import dataclasses
import functools
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeVar

from edgewave.case.fields import Choice, Field
from edgewave.errors import InputError, advice, listed, shown


@dataclass(frozen=True)
class Component:
    """Subclasses annotate each field as `Annotated[type, Field]`. A default of None is optional."""

    section: ClassVar[str]
    kind: ClassVar[str]
    title: ClassVar[str]
    dimensions: ClassVar[int] = 2

    @classmethod
    @functools.cache
    def fields(cls) -> Mapping[str, Field]:
        hints = typing.get_type_hints(cls, include_extras=True)
        return {field.name: hints[field.name].__metadata__[0] for field in dataclasses.fields(cls)}

    @classmethod
    def required(cls) -> list[str]:
        return [field.name for field in dataclasses.fields(cls) if field.default is not None]

    def __post_init__(self) -> None:
        for name, field in self.fields().items():
            value = getattr(self, name)
            if value is not None or name in self.required():
                object.__setattr__(self, name, field.read(f"{self.section}.{name}", value))
        self.check()

    def check(self) -> None:
        """Raise InputError if fields that are each valid do not fit together."""

    def values(self) -> dict[str, Any]:
        return {name: value for name in self.fields() if (value := getattr(self, name)) is not None}

    def scaled(self, factor: float) -> Self:
        """A copy with every length multiplied by `factor`."""
        fields = self.fields()
        return type(self)(**{n: fields[n].scaled(v, factor) for n, v in self.values().items()})

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind} | {name: _plain(value) for name, value in self.values().items()}


C = TypeVar("C", bound=Component)


def _plain(value: Any) -> Any:
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def read_table(name: str, table: object) -> Mapping[Any, Any]:
    if not isinstance(table, Mapping):
        raise InputError(f"{name} must be a table of keys and values, not {shown(table)}")
    return table


def check_keys(
    name: str, table: Mapping[Any, Any], allowed: Sequence[str], required: Sequence[str]
) -> None:
    for key in table:
        if key not in allowed:
            raise InputError(f"{name} has the unknown key {shown(key)}; {advice(key, allowed)}")
    if missing := [key for key in required if key not in table]:
        raise InputError(f"{name} lacks {listed(missing, 'and')}")


def read_component(section: str, kinds: Mapping[str, type[C]], value: object) -> C:
    table = read_table(section, value)
    if "kind" not in table:
        keys = {key: None for kind in kinds.values() for key in ("kind", *kind.fields())}
        check_keys(section, table, list(keys), [])
        raise InputError(f"{section} lacks kind; use {listed(kinds)}")
    chosen = kinds[Choice("Kind", "", tuple(kinds)).read(f"{section}.kind", table["kind"])]
    check_keys(f"{section} ({chosen.kind})", table, ["kind", *chosen.fields()], chosen.required())
    return chosen(**{key: item for key, item in table.items() if key != "kind"})
