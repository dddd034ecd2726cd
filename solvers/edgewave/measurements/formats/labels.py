"""What a column's label says: its role, its unit and the quantity."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

from edgewave.measurements.measurement import Quantity
from edgewave.measurements.units import HERTZ, WAVELENGTHS

Role = Literal["angle", "position", "frequency", "level", "phase", "real", "imaginary", "other"]

T = TypeVar("T")


def _each(words: str, meaning: T) -> dict[str, T]:
    return dict.fromkeys(words.split(), meaning)


_DECIBELS = (
    "db dbm dbw dbv dbuv dbμv dbmv dbi dbc dbr dba dbfs dbspl dbsm dbm2 dbλ decibel decibels logmag"
)
_DEGREES = "° deg degs degree degrees grad"
_RADIANS = "rad rads radian radians"
_MAGNITUDES = "magnitude mag linmag amplitude amp ampl abs betrag voltage pressure volt volts"
_POWERS = "power pwr intensity leistung puissance echowidth"
_FREQUENCY_UNITS = {unit.lower(): unit for unit in HERTZ}
_POSITION_UNITS = {
    **{unit: unit for unit in ("mm", "cm", "nm")},
    **_each("um μm micron microns", "µm"),
    **_each("m metre metres meter meters", "m"),
    **_each("inch inches", "in"),
    **_each("λ lambda wavelengths", WAVELENGTHS),
}

# In both tables the first word that a label holds decides: a "phase angle" is a phase, and the
# "uncertainty (dB)" is no level.
_ROLES: dict[str, Role] = {
    **_each("error err uncertainty std stdev sd deviation noise residual", "other"),
    **_each("phase phases phs ph arg cang fase faz", "phase"),
    **_each(_DECIBELS, "level"),
    **_each("re real realteil", "real"),
    **_each("im imag imaginary imaginärteil", "imaginary"),
    **_each("temperature temp celsius wavelength", "other"),
    **_each("angle angles ang azimuth az azim elevation theta phi θ φ aspect bearing", "angle"),
    **_each(f"winkel angulo ángulo angolo açı aci {_DEGREES} {_RADIANS}", "angle"),
    **_each(f"level levels pegel niveau nivel gain rcs m2 spl {_MAGNITUDES} {_POWERS}", "level"),
    **_each(f"frequency freq frequenz {' '.join(_FREQUENCY_UNITS)}", "frequency"),
    **_each(f"position pos distance displacement {' '.join(_POSITION_UNITS)}", "position"),
    **_each("time date timestamp index idx id no nr unnamed swr vswr delay", "other"),
}
_UNITS: dict[Role, dict[str, str]] = {
    "level": {
        **_each(f"{_DECIBELS} log", "dB"),
        **_each("w mw uw μw nw sqm m2 squared", "power"),
        **_each("v mv uv μv pa volt volts linmag", "magnitude"),
    },
    "angle": {**_each(_RADIANS, "rad"), **_each(_DEGREES, "deg")},
    "position": _POSITION_UNITS,
    "frequency": _FREQUENCY_UNITS,
}
_UNITS["phase"] = _UNITS["angle"]
_LINEAR_UNITS = {**_each(f"{_POWERS} rcs", "power"), **_each(_MAGNITUDES, "magnitude")}
_QUANTITIES: dict[str, Quantity] = {
    **_each("echowidth", "echo-width"),
    **_each("dbsm dbm2 rcs", "rcs"),
    **_each("scattered", "scattered"),
    **_each("total", "total"),
}
_FREQUENCY = re.compile(r"(?<![a-z\d.,])(\d{1,12}(?:[.,]\d+)?)[ _]?([kmgt]?hz)(?![a-z])", re.ASCII)
_LOSSES = frozenset(("loss", "attenuation", "atten", "dämpfung"))
_EMPTY_ROOM = frozenset(("empty", "background", "incident"))
_CORRECTED = frozenset(("subtracted", "removed", "corrected", "minus"))
_ODD_UNITS = "mrad arcmin arcsec gon steps counts cycles turns ft feet km"
_NOT_ANGLE_UNITS = frozenset((*_POSITION_UNITS, *_ODD_UNITS.split()))
_WAVELENGTH_WORDS = frozenset(("λ", "dbλ", "lambda", "wavelengths"))
_NOT_METRES = re.compile(r"(db)?([cmunμ]m|inch|inches|ft)2?|(λ|lambda)2")
_FILLERS = ("in", "at", "part", "lin", "linear", "u", "unwrapped")
# Phrases whose words would mislead one by one.
_PHRASES = {
    r"°c": " celsius ",
    r"[(\[]in[)\]]": " inch ",
    r"(v|a|w)\s*/\s*c?m\b(\^?2)?": r"\1",
    r"\b([cm]?m|λ|lambda)\s*(\^|\*\*)\s*2": r" \g<1>2 ",
    r"(echo|scattering)[ _-]width|2-?d[ _]rcs": " echowidth ",
    r"(σ|sigma)\s*/\s*(λ|lambda)\b": " echowidth λ ",
    r"\|[^|]+\|\s*\^?2": r"\g<0> power ",
    r"\|[^|]+\|": r"\g<0> abs ",
    # By now a superscript is a plain digit, which in a name may only be a channel's number.
    r"(\^|\*\*)\s*2|[(\[][muμ]?(v|pa)(\)2|2[)\]/])": " squared ",
}


@dataclass(frozen=True)
class Label:
    """`frequency` is one that the label itself holds, as in "S21 at 8 GHz", in hertz."""

    words: frozenset[str]
    frequency: float | None = None

    @classmethod
    def read(cls, text: str) -> "Label":
        # AngleDeg is two words, but dB and GHz are one each.
        spaced = re.sub(
            r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?=dB|DB)|(?<=[a-z]{2})(?=[GMk]Hz)", " ", text[:200]
        )
        spaced = spaced.replace("d B", "dB").lower()
        # ReS21 and dBS21, as analysers write them.
        spaced = re.sub(r"\b(re|im|db|mag|ang)(?=s\d\d\b)", r"\1 ", spaced)
        for phrase, words in _PHRASES.items():
            spaced = re.sub(phrase, words, spaced)
        hertz = None
        if stated := _FREQUENCY.search(spaced):
            hertz = float(stated[1].replace(",", ".")) * HERTZ[_FREQUENCY_UNITS[stated[2]]]
            spaced = spaced.replace(stated[0], f" level at{hertz:.0f} ")
        return cls(frozenset(re.findall(r"°|[^\W_]+", spaced)), hertz or None)

    def _first(self, meanings: Mapping[str, T]) -> T | None:
        return next((meaning for word, meaning in meanings.items() if word in self.words), None)

    @property
    def role(self) -> Role | None:
        return self._first(_ROLES)

    @property
    def quantity(self) -> Quantity | None:
        quantity = self._first(_QUANTITIES)
        if self.has_foreign_scale:
            return None
        # In two dimensions, the echo width is often called a radar cross section too.
        if quantity in ("echo-width", "rcs") and self.words & _WAVELENGTH_WORDS:
            return "echo-width-per-wavelength"
        return quantity

    @property
    def has_foreign_scale(self) -> bool:
        """Whether it is a cross section in a unit that no quantity has, such as cm² or λ²."""
        is_size = self._first(_QUANTITIES) in ("echo-width", "rcs")
        return is_size and any(map(_NOT_METRES.fullmatch, self.words))

    @property
    def foreign_angle_unit(self) -> str | None:
        """A unit that rules out degrees and radians."""
        return min(self.words & _NOT_ANGLE_UNITS, default=None)

    def unit(self, role: Role) -> str | None:
        """The unit that the label states."""
        return self._first(_UNITS.get(role, {}))

    @property
    def linear_unit(self) -> str | None:
        """What the values are if they are not in dB, for a name such as "amplitude"."""
        return self._first(_LINEAR_UNITS)

    @property
    def is_loss(self) -> bool:
        return bool(self.words & _LOSSES)

    @property
    def is_empty_room(self) -> bool:
        return bool(self.words & _EMPTY_ROOM) and not self.words & _CORRECTED

    @property
    def subject(self) -> frozenset[str]:
        """What "S21 level (dB)" and "S21 phase (deg)" have in common."""
        return self.words.difference(_ROLES, _UNITS["level"], _FILLERS)
