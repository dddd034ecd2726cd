"""`Measurement`: one curve that was read from a file, or made from arrays."""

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
from edgewave.measurements.units import AXES, Axis, same_frequency, spell
from edgewave.numerics.arrays import ComplexArray, FloatArray

Quantity = Literal["total", "scattered", "rcs", "echo-width", "echo-width-per-wavelength"]
Origin = Literal["measured", "simulated", "synthetic"]

QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
FREQUENCY = Number("", "", (0, 0), low=0, high=1e30, exclusive=True)

_QUANTITY_WORDS = {
    "total": "total field",
    "scattered": "scattered field",
    "rcs": "radar cross section",
    "echo-width": "echo width",
    "echo-width-per-wavelength": "echo width",
}
_OPTIONAL: dict[str, Field] = {
    "quantity": Choice("", "", QUANTITIES),
    "frequency": FREQUENCY,
    "sample_rate": FREQUENCY,
    "source_angle": Angle("", "", (0, 0)),
}


class Sweeps(NamedTuple):
    """The whole sweeps behind a scan, as `field[point, frequency]`, kept for time gating."""

    frequencies: FloatArray
    field: ComplexArray


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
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
        synthetic: Whether the numbers were computed, not measured.
        simulator: The program that computed them, where the file shows one. `synthetic` is then
            true too.
        sample_rate: In hertz, if the numbers come from an impulse response.
        calibration: What `compare` and `fit` do to it first.
        guesses: Plain sentences: what the reader assumed, chose or left out.
        credit: The owners of a known public file, to be shown wherever it is shown.
        case: The set-up of a known file, in millimetres.
        choices: For some keywords of `read_measurement`, the values that this file offers.
        chosen: The values in force, whether given or guessed.
        sweeps: For a scan made of frequency sweeps with phase, the whole of those.

    Examples:
        >>> ew.Measurement(abscissa=[0, 5, 10], level_db=[-3, -4, -6], frequency=2.4e9)
        <Measurement 'measurement': 3 points, 0° to 10°, 2.4 GHz, measured>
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
    simulator: str | None = None
    sample_rate: float | None = None
    calibration: Calibration = field(default_factory=Calibration)
    guesses: tuple[str, ...] = ()
    credit: str | None = None
    case: Case | None = None
    choices: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    chosen: Mapping[str, Any] = field(default_factory=dict)
    sweeps: Sweeps | None = None

    def __post_init__(self) -> None:
        Choice("Unit", "", tuple(AXES)).read("unit", self.unit)
        for name, kind in _OPTIONAL.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, kind.read(name, value))
        if self.simulator:
            object.__setattr__(self, "synthetic", True)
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

    def __repr__(self) -> str:
        return f"<Measurement {shown(self.name)}: {self.summary}, {self.origin}>"

    @property
    def summary(self) -> str:
        """One line on the points, the quantity and the frequency."""
        first, last = (spell(end, self.unit) for end in self.abscissa[[0, -1]])
        facts = [f"{len(self.abscissa):,} points, {first} to {last}"]
        facts += [_QUANTITY_WORDS[self.quantity]] if self.quantity else []
        facts += [spell(self.frequency, "Hz")] if self.frequency else []
        return ", ".join(facts)

    @property
    def origin(self) -> Origin:
        """Where the numbers come from: "measured", "simulated" or "synthetic"."""
        return "simulated" if self.simulator else "synthetic" if self.synthetic else "measured"

    @property
    def axis(self) -> Axis:
        """What the abscissa is: "angle", "position" or "frequency"."""
        return AXES[self.unit]

    @property
    def values(self) -> ComplexArray:
        """The linear values: complex, or without phase the magnitudes."""
        magnitude = np.asarray(10 ** (self.level_db / 20))
        if self.phase_deg is None:
            return magnitude
        return np.asarray(magnitude * np.exp(1j * np.radians(self.phase_deg)))

    def with_calibration(self, **settings: Unpack[CalibrationKeywords]) -> Self:
        """A copy with these settings of `calibration` changed.

        Examples:
            >>> data = ew.read_measurement(ew.synthetic_example())
            >>> data.with_calibration(angle_offset=1.5).calibration.angle_offset
            1.5
        """
        check_keys("the calibration", settings, list(CalibrationKeywords.__annotations__), [])
        if not settings:
            return self
        return replace(self, calibration=replace(self.calibration, **settings))

    def case_at_own_frequency(self, case: Case) -> Case:
        """The case moved to this measurement's frequency, if both have one and they differ.

        Examples:
            >>> case = ew.read_measurement(ew.synthetic_example()).case
            >>> data = ew.Measurement(abscissa=[0, 5], level_db=[-3, -4], frequency=9e9)
            >>> round(data.case_at_own_frequency(case).frequency)
            9000000000
        """
        ours, theirs = self.frequency, case.frequency
        if not ours or not theirs or same_frequency(ours, theirs):
            return case
        return case.replace({"frequency": ours})
