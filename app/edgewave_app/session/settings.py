"""Parameters that links, lessons, saved work and undo carry, and their one serialization."""

import copy
import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from typing import Any, ClassVar

import param

from edgewave import InputError
from edgewave.case import Choice, check_keys, read_number, read_table
from edgewave.errors import shown

Reader = Callable[[str, Any], Any]
_LONGEST_TEXT, _MOST_ENTRIES, _DEEPEST = 10_000, 1000, 4


class Settings(param.Parameterized):
    """A branch of the session. Every parameter that is neither constant nor an action is saved.

    A parameter whose type cannot check a stored value has a `Reader` as `metadata["read"]`.
    """

    section: ClassVar[str] = ""
    """The name of its table within `view`. Without one, its values stand in `view` itself."""
    undoable: ClassVar[bool] = True
    """Whether a change is a step of undo. A parameter's `metadata["undoable"]` overrules it."""

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Any]:
        """The saved parameters, by name."""
        return {
            name: parameter
            for name, parameter in cls.param.objects(instance=False).items()
            if not (parameter.constant or isinstance(parameter, param.Callable | param.Event))
        }

    @classmethod
    def view_keys(cls) -> list[str]:
        return [cls.section] if cls.section else list(cls.declared())

    def saved(self, *, undoable_only: bool = False) -> dict[str, Any]:
        """Its entries of `view`, as JSON holds them. Values at their defaults are left out."""
        table = {
            name: value
            for name, value in self._changed.items()
            if not undoable_only or _hint(self.declared()[name], "undoable", self.undoable)
        }
        return {self.section: table} if self.section and table else table

    @cached_property
    def _changed(self) -> Mapping[str, Any]:
        """Kept, since undo and the link read every branch several times for each edit."""
        return {
            name: _stored(parameter, value)
            for name, parameter in self.declared().items()
            if (value := getattr(self, name)) != parameter.default
        }

    def __setattr__(self, name: str, value: Any) -> None:
        # Before, for the watchers; and after, since a validator or a hook may read it too early.
        vars(self).pop("_changed", None)
        super().__setattr__(name, value)
        vars(self).pop("_changed", None)

    @classmethod
    def read(cls, view: Mapping[str, Any]) -> dict[str, Any]:
        """A checked value for each parameter, from `view` or else the default."""
        where, declared = f"view.{cls.section}".rstrip("."), cls.declared()
        if cls.section:
            view = read_table(where, view.get(cls.section, {}))
            check_keys(where, view, list(declared), [])
        return {
            name: cls._read_value(f"{where}.{name}", parameter, view[name])
            if name in view
            else copy.copy(parameter.default)
            for name, parameter in declared.items()
        }

    @classmethod
    def _read_value(cls, where: str, parameter: Any, value: Any) -> Any:
        check_plain(where, value)
        if read := _hint(parameter, "read"):
            return read(where, value)
        if isinstance(parameter, param.Selector) and not isinstance(parameter, param.ListSelector):
            options = {str(_stored(parameter, each)): each for each in parameter.objects}
            return options[Choice("", "", tuple(options)).read(where, str(value))]
        try:
            value = parameter.deserialize(value)
            cls._trial_class()(**{parameter.name: value})
        except (TypeError, ValueError) as error:
            raise InputError(f"{where} = {shown(value)} is not a value that it can take") from error
        return value

    @classmethod
    @cache
    def _trial_class(cls) -> Any:
        """A class with the same parameters and no behaviour, on which a value can be tried."""
        copies = {name: copy.deepcopy(each) for name, each in cls.declared().items()}
        return type("Trial", (param.Parameterized,), copies)


def read_view(
    view: Mapping[str, Any], branches: Iterable[type[Settings]], *, strict: bool = False
) -> list[dict[str, Any]]:
    """Each branch's values. Unless `strict`, the table of a tab that is absent is passed over."""
    kinds = list(branches)
    known = [key for kind in kinds for key in kind.view_keys()]
    named = {key: None for key, value in view.items() if strict or not isinstance(value, Mapping)}
    check_keys("view", named, known, [])
    return [kind.read(view) for kind in kinds]


def check_plain(where: str, value: object, depth: int = _DEEPEST) -> None:
    """Refuses what JSON can hold and a page cannot: NaN, half a character, a vast list."""
    if isinstance(value, list | tuple | Mapping) and depth and len(value) <= _MOST_ENTRIES:
        for item in [*value, *value.values()] if isinstance(value, Mapping) else value:
            check_plain(where, item, depth - 1)
    elif isinstance(value, str) and len(value) <= _LONGEST_TEXT:
        if value.encode(errors="replace").decode() != value:
            raise InputError(f"{where} has a character that is damaged")
    elif value is not None and not isinstance(value, bool):
        read_number(where, value)


def set_changed(owner: param.Parameterized, **values: Any) -> None:
    """Sets only what differs. param takes any two objects of our own classes for different."""
    if changes := {name: new for name, new in values.items() if getattr(owner, name) != new}:
        owner.param.update(**changes)


def _hint(parameter: Any, name: str, default: Any = None) -> Any:
    return (parameter.metadata or {}).get(name, default)


def _stored(parameter: Any, value: Any) -> Any:
    if isinstance(parameter, param.Selector) and not isinstance(value, str | int | float | list):
        return next(label for label, each in parameter.get_range().items() if each == value)
    return json.loads(json.dumps(parameter.serialize(value)))
