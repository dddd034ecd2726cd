"""What a column holds: stated by a known format, or guessed from the words of its heading."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from edgewave.measurements.measurement import Quantity
from edgewave.measurements.units import HERTZ, WAVELENGTHS

# A "setting" is a parameter of a simulation or a run, by which curves are told apart.
Role = Literal[
    "angle", "position", "frequency", "level", "phase", "real", "imaginary", "setting", "other"
]
AXIS_ROLES: tuple[Role, ...] = ("angle", "position", "frequency")

T = TypeVar("T")


def _each(words: str, meaning: T) -> dict[str, T]:
    return dict.fromkeys(words.split(), meaning)


_DECIBELS = (
    "db dbm dbw dbv dbuv dbμv dbmv dbi dbic dbd dbc dbr dba dbfs dbspl dbsm dbm2 dbλ "
    "decibel decibels logmag"
)
_DEGREES = "° deg degs degree degrees grad"
_RADIANS = "rad rads radian radians"
_MAGNITUDES = "magnitude mag linmag amplitude amp ampl abs betrag voltage pressure volt volts"
_POWERS = "power pwr intensity leistung puissance echowidth"
_GAINS = "gain directivity"
_DIRECTIONS = "azimuth az azim elevation elev theta phi θ φ aspect bearing"
_FREQUENCY_UNITS = {unit.lower(): unit for unit in HERTZ}
_POSITION_UNITS = {
    **{unit: unit for unit in ("mm", "cm", "nm")},
    **_each("um μm micron microns", "µm"),
    **_each("m metre metres meter meters", "m"),
    **_each("inch inches", "in"),
    **_each("λ lambda wavelengths", WAVELENGTHS),
}

# In these tables the first word that a label holds decides: a "phase angle" is a phase, the
# "uncertainty (dB)" is no level, and "Gain(Theta)" is one polarization's level.
_ROLES: dict[str, Role] = {
    **_each("error err uncertainty std stdev sd deviation noise residual axial", "other"),
    **_each("phase phases phs ph arg cang fase faz", "phase"),
    **_each(_DECIBELS, "level"),
    **_each("re real realteil", "real"),
    **_each("im imag imaginary imaginärteil", "imaginary"),
    **_each("temperature temp celsius wavelength", "other"),
    **_each("angle angles ang", "angle"),
    **_each(f"winkel angulo ángulo angolo açı aci {_DEGREES} {_RADIANS}", "angle"),
    **_each(f"level levels pegel niveau nivel rcs m2 spl {_GAINS}", "level"),
    **_each(f"{_MAGNITUDES} {_POWERS}", "level"),
    **_each(_DIRECTIONS, "angle"),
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
_PREFIXES = {"k": 1e3, "": 1.0, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_PREFIXED = re.compile(r"[(\[]\s*([kmuμµnpf]?)(?:V|A|Pa)(?:/m|_per_meter)?\s*[)\]]")
_FREQUENCY = re.compile(r"(?<![a-z\d.,])(\d{1,12}(?:[.,]\d+)?)[ _]?([kmgt]?hz)(?![a-z])", re.ASCII)
_LOSSES = frozenset(("loss", "attenuation", "atten", "dämpfung"))
_EMPTY_ROOM = frozenset(("empty", "background", "incident"))
_CORRECTED = frozenset(("subtracted", "removed", "corrected", "minus"))
_ODD_UNITS = "mrad arcmin arcsec gon steps counts cycles turns ft feet km"
_NOT_ANGLE_UNITS = frozenset((*_POSITION_UNITS, *_ODD_UNITS.split()))
_WAVELENGTH_WORDS = frozenset(("λ", "dbλ", "lambda", "wavelengths"))
_NOT_METRES = re.compile(r"(db)?([cmunμ]m|inch|inches|ft)2?|(λ|lambda)2")
_NOT_IN_A_TRACE = frozenset(
    (*_ROLES, *_UNITS["level"], "in", "at", "part", "lin", "linear", "u", "unwrapped")
).difference(_DIRECTIONS.split())
# Phrases whose words would mislead one by one. They are applied in order, to lower case.
_PHRASES = {
    r"°c": " celsius ",
    r"[(\[]in[)\]]": " inch ",
    r"(?<=db)\s*re\.?\s*\d+\s*[muμ]?(pa|v|w)\b": "",
    # S(2,1), S[2,1] and S2,1 are all S21.
    r"(?<![a-z])(st?|[yz])[_ ]?[(\[]?(\d),\s?(\d)(?!\d)[)\]]?": r" \1\2\3 ",
    r"(?<![a-z])s[(\[](\d+),\s?(\d+)[)\]]": r" s\1 \2 ",
    r"(?<![a-z])c?ang[_ ](deg|rad)(?=_val|\()": r" phase \1 ",
    r"\b(re|im|db|mag|ang)(?=s\d\d\b)": r"\1 ",
    r"\bdb(10|20)(normalize)?(?=\()": " db ",
    r"\b(phase|freq|logmag|linmag|mag|real|imag|re|im)(\d+)\b": r"\1 \2",
    r"\b([eh])[_ (]?(theta|phi)\b": r"\1\2 ",
    r"(gain|dir|rcs)(?=total|theta|phi)": r" \1 ",
    r"ax\.\s?ratio": " axial ",
    r"\bdir\.|\bdir +(?=total|theta|phi)|\bgrlz\b": " directivity ",
    r"^(?=.*\b[mu]?[vaw]\s*/\s*c?m\b)": "level ",
    r"(v|a|w)\s*/\s*c?m\b(\^?2)?": r"\1",
    r"\b([cm]?m|λ|lambda)\s*(\^|\*\*)\s*2": r" \g<1>2 ",
    r"(echo|scattering)[ _-]width|2-?d[ _]rcs": " echowidth ",
    r"(σ|sigma)\s*/\s*(λ|lambda)\b": " echowidth λ ",
    r"\|[^|]+\|\s*\^?2": r"\g<0> power ",
    r"\|[^|]+\|": r"\g<0> abs ",
    # In mag(V2) or in "(V2) [V]", the brackets hold the name of a trace.
    r"\b(mag|abs|re|im|real|imag|db|phase)\s?\((v2)\)|\((v2)\)(?=\s*[(\[])": r" \1 \2\3 ",
    # By now a superscript is a plain digit, which in a name may only be a channel's number.
    r"(\^|\*\*)\s*2|[(\[][muμ]?(v|pa)(\)2|2[)\]/])": " squared ",
    # A setting such as Phi='-90deg' names a curve, and gives it neither role nor unit.
    r"([^\W\d]+)\s*=\s*'?(-?[\d.]+)\s?(deg|°|rad|[cmu]?m\b)?": r" \1\2 ",
}
_WORD = re.compile(r"°|[^\W\d_]+-[\d.]+(?=\s)|[^\W_]+")


@dataclass(frozen=True, kw_only=True)
class Label:
    """The meaning of one column.

    Attributes:
        role: What the column is, or None if nothing says so.
        units: Its unit, for each role that it could be given.
        trace: The words that name its curve, in order: what "S21 (dB)" and "S21 phase" share.
        linear_unit: "magnitude" or "power": what a level with no unit is, unless it is negative.
        frequency: In hertz, where the heading holds one, as in "S21 at 8 GHz".
        factor: The size of its unit's prefix, such as 1e-3 for mV.
        rank: Of several curves, the first of the highest rank is read by default.
        is_loss: Whether the level is the negative of the numbers.
        is_title: Whether it comes from the titles of blocks, and not from the rows.
        has_foreign_scale: Whether it is a cross section in a unit such as cm² or λ².
        words: The heading's words in lower case.
    """

    role: Role | None = None
    units: Mapping[Role, str] = field(default_factory=dict)
    trace: tuple[str, ...] = ()
    linear_unit: str | None = None
    quantity: Quantity | None = None
    frequency: float | None = None
    factor: float = 1.0
    rank: int = 0
    is_loss: bool = False
    is_title: bool = False
    is_empty_room: bool = False
    has_foreign_scale: bool = False
    words: frozenset[str] = frozenset()

    @classmethod
    def stated(
        cls,
        role: Role,
        unit: str | None = None,
        trace: str = "",
        *,
        quantity: Quantity | None = None,
        rank: int = 0,
    ) -> "Label":
        """The label of a column whose meaning its format fixes."""
        words = tuple(_WORD.findall(trace.lower()))
        return cls(
            role=role,
            units={role: unit} if unit else {},
            trace=words,
            quantity=quantity,
            rank=rank + (words in (("s21",), ("sdd21",))),
            words=frozenset(words),
        )

    @classmethod
    def read(cls, text: str) -> "Label":
        """The label that a heading's words suggest."""
        ordered, hertz = _words(text[:200])
        words = frozenset(ordered)
        is_gain = not words.isdisjoint(_GAINS.split())
        quantity = _first(_QUANTITIES, words)
        is_size = quantity in ("echo-width", "rcs")
        is_foreign = is_size and any(map(_NOT_METRES.fullmatch, words))
        if is_foreign or (is_gain and not is_size):
            quantity = None  # a gain's "total" is the sum of both polarizations
        elif is_size and words & _WAVELENGTH_WORDS:
            # In two dimensions, the echo width is often called a radar cross section too.
            quantity = "echo-width-per-wavelength"
        linear_unit = _first(_LINEAR_UNITS, words)
        if is_gain and (linear_unit or words & {"lin", "linear", "ratio"}):
            linear_unit = "magnitude" if "voltage" in words else "power"
        prefixed = _PREFIXED.search(text[:200])
        return cls(
            role=_first(_ROLES, words),
            units={role: unit for role in _UNITS if (unit := _first(_UNITS[role], words))},
            trace=tuple(word for word in ordered if word not in _NOT_IN_A_TRACE),
            linear_unit=linear_unit,
            quantity=quantity,
            frequency=hertz,
            factor=_PREFIXES.get(prefixed[1], 1e-6) if prefixed else 1.0,
            rank=int("s21" in words),
            is_loss=bool(words & _LOSSES),
            is_empty_room=bool(words & _EMPTY_ROOM) and not words & _CORRECTED,
            has_foreign_scale=is_foreign,
            words=words,
        )

    def unit(self, role: Role) -> str | None:
        """The unit that the label states, if the column has this role."""
        return self.units.get(role)

    @property
    def is_gain(self) -> bool:
        """Whether it is an antenna's gain or directivity, which is as often linear as in dB."""
        return not self.words.isdisjoint(_GAINS.split())

    @property
    def foreign_angle_unit(self) -> str | None:
        """A unit in the heading that rules out degrees and radians, such as "mrad"."""
        return min(self.words & _NOT_ANGLE_UNITS, default=None)


def _words(text: str) -> tuple[list[str], float | None]:
    """A heading's words in lower case, and the frequency in hertz that it holds, if any."""
    # AngleDeg, ExRe and RCSTotal are two words, but dB and GHz are one each.
    breaks = r"(?<=[a-z]{2})(?=[A-Z][a-z]|[GMk]Hz|RCS)|(?=dB|DB)|(?<=[EH][xyz])(?=Re|Im)|(?<=RCS)"
    spaced = re.sub(breaks, " ", text).replace("d B", "dB").lower()
    hertz = None
    if stated := _FREQUENCY.search(spaced):
        hertz = float(stated[1].replace(",", ".")) * HERTZ[_FREQUENCY_UNITS[stated[2]]]
        spaced = spaced.replace(stated[0], f" level at{hertz:.0f} ")
    for phrase, words in _PHRASES.items():
        spaced = re.sub(phrase, words, spaced)
    return _WORD.findall(spaced), hertz or None


def _first(meanings: Mapping[str, T], words: frozenset[str]) -> T | None:
    return next((meaning for word, meaning in meanings.items() if word in words), None)
