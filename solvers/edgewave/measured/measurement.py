"""What a reader makes of a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from edgewave.arrays import FloatArray
from edgewave.model.case import Case

Quantity = Literal["total", "scattered", "rcs"]

QUANTITIES: tuple[Quantity, ...] = ("total", "scattered", "rcs")


@dataclass(frozen=True, eq=False, kw_only=True)
class Measurement:
    """One curve against angle. Its arrays are finite and read-only.

    Attributes:
        abscissa: The file's own angle, in degrees, ascending. An angle may repeat.
        level_db: In dBsm for a radar cross section.
        phase_deg: With time as exp(+jωt), or None.
        scan_angles: The same points as angles of the scene.
        quantity: The total field, the scattered field or a radar cross section; None if unknown.
        frequency: In hertz, or None if unknown.
        scan_kind: The kind of scan that the file's format implies, or None.
        calibrated: Whether the levels are on a known scale, so that no offset need be fitted.
        height: In metres, the length along z of the body whose radar cross section this is.
        guesses: Plain sentences: what the reader assumed, chose or left out.
        credit: The owners of a known public file, to be shown wherever it is shown.
        case: The set-up of a known public file, in millimetres.
        choices: For each keyword of `read_measurement`, the values that this file offers.
        chosen: For each keyword in `choices`, the value in force.
    """

    name: str
    abscissa: FloatArray
    level_db: FloatArray
    phase_deg: FloatArray | None = None
    scan_angles: FloatArray
    quantity: Quantity | None = None
    frequency: float | None = None
    scan_kind: str | None = None
    calibrated: bool = False
    height: float | None = None
    guesses: tuple[str, ...] = ()
    credit: str | None = None
    case: Case | None = None
    choices: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    chosen: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for values in (self.abscissa, self.level_db, self.phase_deg, self.scan_angles):
            if values is not None:
                values.flags.writeable = False
