"""What a column's label says: its role, its unit and the quantity."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

from edgewave.measured.measurement import Quantity
from edgewave.measured.options import HERTZ

Role = Literal["angle", "level", "phase", "frequency", "other"]

T = TypeVar("T")


def _each(words: str, meaning: T) -> dict[str, T]:
    return dict.fromkeys(words.split(), meaning)


_DECIBELS = "db dbm dbw dbv dbuv dbμv dbmv dbi dbc dbr dba dbfs dbspl dbsm decibel decibels"
_DEGREES = "° deg degs degree degrees grad"
_RADIANS = "rad rads radian radians"
_MAGNITUDES = "magnitude mag amplitude amp ampl abs betrag voltage pressure"
_POWERS = "power pwr intensity leistung puissance"
_FREQUENCY_UNITS = {unit.lower(): unit for unit in HERTZ}

# In both tables the first word that a label holds decides: a "phase angle" is a phase, and the
# "uncertainty (dB)" is no level.
_ROLES: dict[str, Role] = {
    **_each("error err uncertainty std stdev sd deviation noise residual", "other"),
    **_each("phase phases phs ph arg fase faz", "phase"),
    **_each(_DECIBELS, "level"),
    **_each("re im real imag imaginary temperature temp celsius", "other"),
    **_each("angle angles ang azimuth az azim elevation theta phi θ φ aspect bearing", "angle"),
    **_each(f"winkel angulo ángulo angolo açı aci {_DEGREES} {_RADIANS}", "angle"),
    **_each(f"level levels pegel niveau nivel gain rcs spl {_MAGNITUDES} {_POWERS}", "level"),
    **_each(f"frequency freq frequenz {' '.join(_FREQUENCY_UNITS)}", "frequency"),
    **_each("position distance mm cm time date timestamp index idx id no nr unnamed", "other"),
}
_UNITS: dict[Role, dict[str, str]] = {
    "level": {
        **_each(_DECIBELS, "dB"),
        **_each("w mw uw μw nw sqm", "power"),
        **_each("mv uv μv pa volt volts", "magnitude"),
    },
    "angle": {**_each(_RADIANS, "rad"), **_each(_DEGREES, "deg")},
    "frequency": _FREQUENCY_UNITS,
}
_UNITS["phase"] = _UNITS["angle"]
_LINEAR_UNITS = {**_each(f"{_POWERS} rcs", "power"), **_each(_MAGNITUDES, "magnitude")}
_QUANTITIES: dict[str, Quantity] = {
    **_each("dbsm rcs", "rcs"),
    **_each("scattered", "scattered"),
    **_each("total", "total"),
}
_LOSSES = frozenset(("loss", "attenuation", "atten", "dämpfung"))


@dataclass(frozen=True)
class Label:
    words: frozenset[str]

    @classmethod
    def read(cls, text: str) -> "Label":
        # AngleDeg is two words, but dB and GHz are one each.
        spaced = re.sub(
            r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?=dB|DB)|(?<=[a-z]{2})(?=[GMk]Hz)", " ", text
        )
        spaced = spaced.replace("d B", "dB")
        return cls(frozenset(re.findall(r"°|[^\W_]+", spaced.lower().replace("°c", " celsius"))))

    def _first(self, meanings: Mapping[str, T]) -> T | None:
        return next((meaning for word, meaning in meanings.items() if word in self.words), None)

    @property
    def role(self) -> Role | None:
        return self._first(_ROLES)

    @property
    def quantity(self) -> Quantity | None:
        return self._first(_QUANTITIES)

    def unit(self, role: Role) -> str | None:
        """The unit that the label states."""
        return self._first(_UNITS[role])

    @property
    def linear_unit(self) -> str | None:
        """What the values are if they are not in dB, for a name such as "amplitude"."""
        return self._first(_LINEAR_UNITS)

    @property
    def is_loss(self) -> bool:
        return bool(self.words & _LOSSES)

    @property
    def subject(self) -> frozenset[str]:
        """What "S21 level (dB)" and "S21 phase (deg)" have in common."""
        return self.words.difference(_ROLES, _UNITS["level"], ("in",))
