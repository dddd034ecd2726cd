"""A case with the way that it is shown: what a link, a step of a lesson and undo all hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from edgewave import Case, InputError
from edgewave.case.component import check_keys, read_table
from edgewave.case.fields import Choice, read_list, read_number, read_point
from edgewave.errors import shown
from edgewave_app.display.region import Region
from edgewave_app.display.style import FIRST_TICKED
from edgewave_app.display.traces import Quantity
from edgewave_app.view import Name, View

KEYS = ("case", "view", "pinned", "measurement")
_QUANTITY = Choice("", "", ("level", "magnitude", "phase"))
_FIELD = Choice("", "", ("total", "scattered"))
_REGION = Choice("", "", ("shadow", "scan"))


@dataclass(frozen=True)
class DataName:
    """A measurement by its label on the server, and what was chosen in it. No data travel."""

    label: str
    choices: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, value: object) -> Self:
        table = dict(read_table("measurement", value))
        label = table.pop("file", None)
        if not isinstance(label, str):
            raise InputError("measurement lacks file, the name under which the page lists it")
        for key, choice in table.items():
            if not isinstance(choice, str):
                read_number(f"measurement.{key}", choice)
        return cls(label, table)


@dataclass(frozen=True)
class Snapshot:
    case: Case
    view: View = field(default_factory=View)
    curves: frozenset[str] = FIRST_TICKED
    quantity: Quantity = "level"
    scattered: bool = False
    region: Region = field(default_factory=Region)
    pinned: Case | None = None
    measurement: DataName | None = None

    @classmethod
    def from_dict(cls, table: Mapping[str, Any]) -> Self:
        """Takes the entries in KEYS, and leaves any others to the caller."""
        view = dict(read_table("view", table.get("view", {})))
        check_keys("view", view, ["curves", "quantity", "field", "mean_over", *View.fields()], [])
        names = read_list("view.curves", view.pop("curves", list(FIRST_TICKED)), "methods", 0, 30)
        curves = frozenset(Name("", "").read("view.curves", name) for name in names)
        quantity = _QUANTITY.read("view.quantity", view.pop("quantity", "level"))
        scattered = _FIELD.read("view.field", view.pop("field", "total")) == "scattered"
        region = _read_region(view.pop("mean_over", "shadow"))
        return cls(
            Case.from_dict(table["case"]),
            View(**view),
            curves,
            quantity,
            scattered,
            region,
            _read_pinned(table["pinned"]) if "pinned" in table else None,
            DataName.read(table["measurement"]) if "measurement" in table else None,
        )

    def to_dict(self) -> dict[str, Any]:
        region = self.region
        table = {
            "case": self.case.to_dict(),
            "view": self.view.values()
            | {
                "curves": sorted(self.curves),
                "quantity": self.quantity,
                "field": "scattered" if self.scattered else "total",
                "mean_over": [region.low, region.high] if region.kind == "range" else region.kind,
            },
        }
        if self.pinned:
            table["pinned"] = self.pinned.to_dict()
        if self.measurement:
            table["measurement"] = {"file": self.measurement.label, **self.measurement.choices}
        return table


def _read_region(value: object) -> Region:
    if isinstance(value, str):
        return Region(_REGION.read("view.mean_over", value))
    if not isinstance(value, list):
        raise InputError(f"view.mean_over = {shown(value)} is not shadow, scan or [low, high]")
    return Region("range", *read_point("view.mean_over", value))


def _read_pinned(table: Any) -> Case:
    try:
        return Case.from_dict(table)
    except InputError as error:
        raise InputError(f"in the pinned case, {error}") from error
