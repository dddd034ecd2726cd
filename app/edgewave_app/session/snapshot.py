"""The session as plain data: what a link, a step of a lesson and saved work hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from edgewave import InputError
from edgewave.case import Case, read_table
from edgewave_app.session.settings import check_plain

KEYS = ("case", "view", "pinned", "measurement")


@dataclass(frozen=True)
class DataName:
    """A measurement by its label on the server, and what was chosen in it. No data travel."""

    label: str
    choices: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, value: object) -> Self:
        table = dict(read_table("measurement", value))
        check_plain("measurement", table)
        label = table.pop("file", None)
        if not isinstance(label, str):
            raise InputError("measurement lacks file, the name under which the page lists it")
        return cls(label, table)


UPLOAD = DataName("")


@dataclass(frozen=True)
class Snapshot:
    """`view` holds the settings of the page and of each feature, from `Settings.saved`."""

    case: Case
    view: Mapping[str, Any] = field(default_factory=dict)
    pinned: Case | None = None
    measurement: DataName | None = None

    @classmethod
    def from_dict(cls, table: Mapping[str, Any]) -> Self:
        """Takes the entries in KEYS. `view` is checked by the session that opens it."""
        return cls(
            Case.from_dict(table["case"]),
            read_table("view", table.get("view", {})),
            _read_pinned(table["pinned"]) if "pinned" in table else None,
            DataName.read(table["measurement"]) if "measurement" in table else None,
        )

    def to_dict(self) -> dict[str, Any]:
        table = {"case": self.case.to_dict(), "view": dict(self.view)}
        if self.pinned:
            table["pinned"] = self.pinned.to_dict()
        if self.measurement:
            table["measurement"] = {"file": self.measurement.label, **self.measurement.choices}
        return table

    def with_view(self, **settings: Any) -> Self:
        return replace(self, view={**self.view, **settings})


def _read_pinned(table: Any) -> Case:
    try:
        return Case.from_dict(table)
    except InputError as error:
        raise InputError(f"in the pinned case, {error}") from error
