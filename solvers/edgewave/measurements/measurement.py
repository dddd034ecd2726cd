"""What a reader makes of a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self, Unpack, get_args

import numpy as np

from edgewave.case.case import Case, check_is_case
from edgewave.case.component import check_keys
from edgewave.case.fields import Angle, Choice, Field, Number
from edgewave.errors import InputError, shown
from edgewave.measurements.calibration import Calibration, CalibrationKeywords
from edgewave.measurements.limits import LARGEST_LEVEL_DB
from edgewave.measurements.units import AXES, Axis
from edgewave.numerics.arrays import ComplexArray, FloatArray

Quantity = Literal["total", "scattered", "rcs", "echo-width", "echo-width-per-wavelength"]

QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
FREQUENCY = Number("", "", (0, 0), low=0, high=1e30, exclusive=True)

_OPTIONAL: dict[str, Field] = {
    "quantity": Choice("", "", QUANTITIES),
    "frequency": FREQUENCY,
    "source_angle": Angle("", "", (0, 0)),
}


class Sweeps(NamedTuple):
    """The whole sweeps behind a scan, as `field[point, frequency]`, kept for time gating."""

    frequencies: FloatArray
    field: ComplexArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Measurement:
    """One curve as the file has it. Its arrays are finite and read-only.

    Attributes:
        abscissa: Ascending, in `unit`. A value may repeat.
        unit: "deg" for angles, "m" or "wavelengths" for positions, "Hz" for frequencies.
        level_db: In dBsm for a radar cross section, and against 1 m or 1 λ for an echo width.
        phase_deg: Or None.
        quantity: What was recorded, or None if unknown.
        frequency: In hertz, or None if unknown or swept.
        source_angle: In degrees, where the source stood for this view, or None.
        scan_kind: The kind of scan that the file's format implies, or None.
        absolute: Whether the levels are on the solver's scale, so that no offset need be fitted.
        synthetic: Whether the file says that it was computed, not measured.
        calibration: What `compare` and `fit` do to it first.
        guesses: Plain sentences: what the reader assumed, chose or left out.
        credit: The owners of a known public file, to be shown wherever it is shown.
        case: The set-up of a known file, in millimetres.
        choices: For some keywords of `read_measurement`, the values that this file offers.
        chosen: The values in force, whether given or guessed.
    """

    name: str = "measurement"
    abscissa: FloatArray
    unit: str = "deg"
    level_db: FloatArray
    phase_deg: FloatArray | None = None
    quantity: Quantity | None = None
    frequency: float | None = None
    source_angle: float | None = None
    scan_kind: str | None = None
    absolute: bool = False
    synthetic: bool = False
    calibration: Calibration = field(default_factory=Calibration)
    guesses: tuple[str, ...] = ()
    credit: str | None = None
    case: Case | None = None
    choices: Mapping[str, tuple[Any, ...]] = field(default_factory=dict, repr=False)
    chosen: Mapping[str, Any] = field(default_factory=dict)
    sweeps: Sweeps | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        Choice("Unit", "", tuple(AXES)).read("unit", self.unit)
        for name, kind in _OPTIONAL.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, kind.read(name, value))
        if self.case is not None:
            check_is_case(self.case)
        if not isinstance(self.calibration, Calibration):
            raise InputError("calibration cannot be given like this; use with_calibration")
        for name in ("abscissa", "level_db", "phase_deg"):
            if name != "phase_deg" or self.phase_deg is not None:
                object.__setattr__(self, name, self._array(name))
        if (np.diff(self.abscissa) < 0).any():
            raise InputError(f"the abscissa of {shown(self.name)} must be ascending; sort it")
        if np.abs(self.level_db).max() > LARGEST_LEVEL_DB:
            raise InputError(f"{shown(self.name)} has levels beyond ±{LARGEST_LEVEL_DB:g} dB")
        if not isinstance(self.calibration.empty, Measurement | None):
            raise InputError("empty is not a Measurement; get one from read_measurement")

    def _array(self, name: str) -> FloatArray:
        try:
            values = np.asarray(getattr(self, name)).astype(float, casting="same_kind", copy=False)
        except (TypeError, ValueError):
            values = np.zeros(0)
        whole = values.ndim == 1 and values.size and np.isfinite(values).all()
        if not whole or (name != "abscissa" and len(values) != len(self.abscissa)):
            raise InputError(f"{name} of {shown(self.name)} needs one finite number for each point")
        values = values.copy() if values.flags.writeable else values
        values.flags.writeable = False
        return values

    @property
    def axis(self) -> Axis:
        return AXES[self.unit]

    @property
    def values(self) -> ComplexArray:
        """Linear: complex, or without phase the magnitude."""
        magnitude = np.asarray(10 ** (self.level_db / 20))
        if self.phase_deg is None:
            return magnitude
        return np.asarray(magnitude * np.exp(1j * np.radians(self.phase_deg)))

    def with_calibration(self, **settings: Unpack[CalibrationKeywords]) -> Self:
        """The same numbers, with these settings of `calibration` changed."""
        check_keys("the calibration", settings, list(CalibrationKeywords.__annotations__), [])
        if not settings:
            return self
        return replace(self, calibration=replace(self.calibration, **settings))
