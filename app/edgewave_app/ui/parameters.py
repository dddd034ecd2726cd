"""Kinds of parameter beyond param's own: buttons, uploads, and mirrors of values kept elsewhere."""

from collections.abc import Callable, Mapping
from typing import Any, Self

import param

from edgewave.measurements import MOST_MEASUREMENT_BYTES, MOST_MEMBERS, File
from edgewave_app.session.settings import set_changed


def action(label: str, doc: str | None = None) -> Callable[[Any], Any]:
    """Declares a method as a `param.Action`, which is drawn as a button."""
    return lambda method: param.Action(method, label=label, doc=doc)


class Upload(param.Callable):  # type: ignore[type-arg]
    """A button that asks for files. Its value is called with its owner and the files."""


def upload(
    label: str, doc: str, most_bytes: int = MOST_MEASUREMENT_BYTES, most_files: int = MOST_MEMBERS
) -> Callable[[Callable[[Any, list[File]], object]], Any]:
    """Declares a method as an `Upload`."""
    limits = {"most_bytes": most_bytes, "most_files": most_files}
    return lambda method: Upload(method, label=label, doc=doc, metadata=limits)


class OpenRange(param.Tuple):  # type: ignore[type-arg]
    """Two numbers, of which either may be None."""

    def __init__(self) -> None:
        super().__init__(None, length=2, allow_None=True)


class Mirror(param.Parameterized):
    """Parameters that show values kept elsewhere, such as in the case.

    Setting one calls `edit(name, value)`, which may refuse with an InputError.
    """

    def __init__(self, edit: Callable[[str, Any], object]) -> None:
        super().__init__()
        self._edit, self._is_showing = edit, False
        self.param.watch(self._pass_on, list(self.param)[1:], onlychanged=False)

    @classmethod
    def declaring(cls, name: str, parameters: Mapping[str, Any]) -> type[Self]:
        """A subclass with parameters that are known only at run time."""
        return type(name, (cls,), dict(parameters))

    def show(self, **values: Any) -> None:
        """Takes on these values, and edits nothing."""
        self._is_showing = True
        try:
            set_changed(self, **values)
        finally:
            self._is_showing = False

    def _pass_on(self, *events: Any) -> None:
        for event in () if self._is_showing else events:
            self._edit(event.name, event.new)
