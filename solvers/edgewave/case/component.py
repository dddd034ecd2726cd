"""What the parts of a case share: described fields, and a table form that names their kind."""

import dataclasses
import functools
import typing
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeVar

from edgewave.case.fields import Choice, Field, Setting
from edgewave.errors import InputError, advice, listed, shown

# A longer list is cut short in a repr.
_MOST_SHOWN = 6


@dataclass(frozen=True)
class Component:
    """A scene, source, scan, body or material: a frozen dataclass that validates its fields.

    A subclass annotates each field as `Annotated[type, Field]`. One with a default is optional.
    """

    # What errors call it, the key that holds its `kind` in a table, and its name on the page.
    section: ClassVar[str]
    tag: ClassVar[str] = "kind"
    kind: ClassVar[str]
    title: ClassVar[str]
    dimensions: ClassVar[int] = 2

    def __init_subclass__(cls) -> None:
        # Set on each class, so that `dataclass` does not write one that prints every point.
        cls.__repr__ = Component._short_repr  # type: ignore[method-assign, assignment]

    @classmethod
    @functools.cache
    def fields(cls) -> Mapping[str, Field]:
        """The description of each field, by its name."""
        hints = typing.get_type_hints(cls, include_extras=True)
        return {field.name: hints[field.name].__metadata__[0] for field in dataclasses.fields(cls)}

    @classmethod
    def required(cls) -> list[str]:
        """The names of the fields that have no default."""
        return [f.name for f in dataclasses.fields(cls) if f.default is dataclasses.MISSING]

    def __post_init__(self) -> None:
        optional = {field.name for field in dataclasses.fields(self) if field.default is None}
        for name, field in self.fields().items():
            value = getattr(self, name)
            if value is not None or name not in optional:
                object.__setattr__(self, name, field.read(f"{self.section}.{name}", value))
        self.check()

    def check(self) -> None:
        """Raise InputError if fields that are each valid do not fit together."""

    def values(self) -> dict[str, Any]:
        """The value of each field that is set, by its name."""
        return {name: value for name in self.fields() if (value := getattr(self, name)) is not None}

    def scaled(self, factor: float) -> Self:
        """A copy with every length multiplied by `factor`."""
        fields = self.fields()
        return type(self)(**{n: fields[n].scaled(v, factor) for n, v in self.values().items()})

    def to_dict(self) -> dict[str, Any]:
        """The table that a case file holds."""
        fields = self.fields()
        kind = {self.tag: self.kind} if self.tag else {}
        return kind | {name: fields[name].plain(value) for name, value in self.values().items()}

    def _settings(self, prefix: str) -> Iterator[Setting]:
        for name, value in self.values().items():
            yield from self.fields()[name].settings(f"{prefix}.{name}", value)

    def _short_repr(self) -> str:
        items = (f"{name}={_shortened(value)}" for name, value in self.values().items())
        return f"{type(self).__name__}({', '.join(items)})"


C = TypeVar("C", bound=Component)


def settings_of(component: Component, prefix: str) -> Iterator[Setting]:
    """Each single value of a component, with a path that starts with `prefix`."""
    return component._settings(prefix)


def reach_of(component: Component) -> dict[str, float]:
    """The largest length in each field of a component, or 0 for a field that has none."""
    fields = component.fields()
    return {name: fields[name].reach(value) for name, value in component.values().items()}


def _shortened(value: Any) -> str:
    if not isinstance(value, tuple) or not value:
        return repr(value)
    most = 2 if isinstance(value[0], Component) else _MOST_SHOWN
    if len(value) <= most:
        return repr(value)
    return f"({value[0]!r}, … {len(value) - 1:,} more)"


def read_table(name: str, table: object) -> Mapping[Any, Any]:
    """The value itself, or an InputError if it is not a mapping."""
    if not isinstance(table, Mapping):
        raise InputError(f"{name} must be a table of keys and values, not {shown(table)}")
    return table


def check_keys(
    name: str, table: Mapping[Any, Any], allowed: Sequence[str], required: Sequence[str]
) -> None:
    """Raise InputError for a key that is not allowed, or a required one that is missing."""
    for key in table:
        if key not in allowed:
            raise InputError(f"{name} has the unknown key {shown(key)}; {advice(key, allowed)}")
    if missing := [key for key in required if key not in table]:
        raise InputError(f"{name} lacks {listed(missing, 'and')}")


def read_component(name: str, kinds: Mapping[str, type[C]], value: object) -> C:
    """The component that a table describes, of the one of `kinds` that it names."""
    table, tag = read_table(name, value), next(iter(kinds.values())).tag
    if tag not in table:
        keys = {key: None for kind in kinds.values() for key in (tag, *kind.fields())}
        check_keys(name, table, list(keys), [])
        raise InputError(f"{name} lacks {tag}; use {listed(kinds)}")
    chosen = kinds[Choice("Kind", "", tuple(kinds)).read(f"{name}.{tag}", table[tag])]
    check_keys(f"{name} ({chosen.kind})", table, [tag, *chosen.fields()], chosen.required())
    with called(name, chosen.section):
        return chosen(**{key: item for key, item in table.items() if key != tag})


@contextmanager
def called(name: str, section: str) -> Iterator[None]:
    """Reword an InputError that starts with a component's `section`, to give its full path."""
    try:
        yield
    except InputError as error:
        if name == section or not str(error).startswith(section):
            raise
        raise InputError(name + str(error).removeprefix(section)) from None
