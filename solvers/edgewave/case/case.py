"""The case: the only state that the page, the files, the command line and Python share."""

import dataclasses
import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from edgewave.case.component import (
    Component,
    check_keys,
    reach_of,
    read_component,
    read_table,
    settings_of,
)
from edgewave.case.fields import Choice, Length, Number, Setting, read_number
from edgewave.case.limits import LARGEST_LENGTH
from edgewave.case.paths import steps_of, value_in, with_value
from edgewave.case.scans import Scan
from edgewave.case.scene import SCENES, Scene
from edgewave.case.sources import Source
from edgewave.errors import InputError, listed, shown
from edgewave.physics.media import SPEED_OF_LIGHT as SPEED_OF_LIGHT
from edgewave.physics.media import SPEED_OF_SOUND as SPEED_OF_SOUND
from edgewave.physics.media import WAVES, Wave

FORMAT = 1

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9, "in": 0.0254}

WAVELENGTH = Length("Wavelength", "In the same unit as every other length", (0.1, 5))
FREQUENCY = Number("Frequency", "In hertz", (1, 1e12), low=0, exclusive=True)
UNIT = Choice("Unit", "The unit of every length", tuple(METRES))
WAVE = Choice("Wave", "What the field is: Ez, Hz or the pressure of sound", WAVES)
WAVE_SPEED = Number("Wave speed", "In m/s", (100, SPEED_OF_LIGHT), low=0, exclusive=True)

_SECTIONS = ("scene", "source", "scan")
_OPTIONAL = ("unit", "wave", "wave_speed")


@dataclass(frozen=True, init=False, repr=False)
class Case:
    """A scene, a source and a scan at one wavelength. Frozen, validated and hashable.

    Args:
        wavelength: In the same unit as every other length.
        unit: That unit, such as "m" or "mm". It gives the case a frequency.
        wave_speed: In m/s. If absent, that of light, or 343 for the wave "sound".
        wave: What the field is: "E" (Ez), "H" (Hz) or "sound". Materials need it.
        frequency: In hertz, in place of `wavelength`. It needs a unit.

    Examples:
        >>> wedge = ew.Wedge(exterior_angle=270.0, face0="hard", face1="soft")
        >>> arc = ew.Arc(radius=3.0, start=0.0, stop=270.0, count=271)
        >>> ew.Case(frequency=686.0, unit="m", wave="sound",
        ...         scene=wedge, source=ew.PlaneWave(angle=50.0), scan=arc).wavelength
        0.5
    """

    wavelength: float
    scene: Scene
    source: Source
    scan: Scan
    unit: str | None = None
    wave_speed: float | None = None
    wave: str | None = None

    def __init__(
        self,
        wavelength: float | None = None,
        scene: Scene | None = None,
        source: Source | None = None,
        scan: Scan | None = None,
        unit: str | None = None,
        wave_speed: float | None = None,
        wave: str | None = None,
        *,
        frequency: float | None = None,
    ) -> None:
        given = {
            "unit": "µm" if unit in ("um", "μm") else unit,
            "wave": wave,
            "wave_speed": wave_speed,
        }
        for (name, value), field in zip(given.items(), (UNIT, WAVE, WAVE_SPEED), strict=True):
            object.__setattr__(self, name, None if value is None else field.read(name, value))
        object.__setattr__(self, "wavelength", self._read_wavelength(wavelength, frequency))
        for name, part, kind in zip(
            _SECTIONS, (scene, source, scan), (Scene, Source, Scan), strict=True
        ):
            if not isinstance(part, kind):
                raise InputError(f"{name} = {shown(part)} is not a {name}; use Case.from_dict")
            object.__setattr__(self, name, part)
        self._check_parts()
        object.__setattr__(self, "source", self.scene._completed(self.source))
        self.scene._check_with(self.source, self.scan, wave_of(self))

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> Self:
        """The case that a mapping describes, as a case file holds it.

        Examples:
            >>> ew.Case.from_dict(case.to_dict()) == case
            True
        """
        table = read_table("the case", mapping)
        version = read_number("format", table.get("format", FORMAT))
        if version != FORMAT:
            raise InputError(
                f"format = {shown(version)} is not known to this edgewave, "
                f"which reads format {FORMAT}; a later release may read it"
            )
        required = [*([] if "frequency" in table else ["wavelength"]), *_SECTIONS]
        allowed = ["wavelength", *_SECTIONS, "frequency", *_OPTIONAL, "format"]
        check_keys("the case", table, allowed, required)
        scene = _read_part("scene", SCENES, table["scene"])
        return cls(
            table.get("wavelength"),
            scene,
            _read_part("source", scene.sources(), table["source"]),
            _read_part("scan", scene.scans(), table["scan"]),
            **{name: table.get(name) for name in (*_OPTIONAL, "frequency")},
        )

    def to_dict(self) -> dict[str, Any]:
        """The case as plain numbers, words, lists and dicts, as a case file holds it.

        Examples:
            >>> case.to_dict()["source"]
            {'kind': 'plane', 'angle': 55.0}
        """
        table = {"format": FORMAT, **self._entries()}
        return table | {name: table[name].to_dict() for name in _SECTIONS}

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with the values at some paths changed, all at once.

        A path names a value as `to_dict` holds it: "wavelength", "frequency", "scene.width",
        "scene.vertices[2].y" or "scene.bodies[0].fill.permittivity.im". It may also name a whole
        scene, source, scan, body or boundary. None takes an optional value away.

        Examples:
            >>> case.replace({"scene.width": 6.0, "scene.boundary": "soft"}).scene
            Strip(width=6.0, thickness=1.0, boundary='soft')
        """
        table = self._entries()
        if "frequency" in read_table("the changes", changes):
            del table["wavelength"]
        for path, value in changes.items():
            first, *rest = steps = steps_of(path)
            if rest and isinstance(part := table.get(first), Component):
                table = table | {first: part.to_dict()}
            table = with_value(table, steps, value, path)
        return self.from_dict(table)

    def settings(self) -> dict[str, Setting]:
        """Every single number and choice that `replace` can change, by its path.

        The points of a scan that lists them are left out.

        Examples:
            >>> case.settings()["scene.width"].value
            4.0
        """
        found = [Setting("wavelength", self.wavelength, WAVELENGTH)]
        if self.frequency:
            found.append(Setting("frequency", self.frequency, FREQUENCY))
        if self.wave:
            found.append(Setting("wave", self.wave, WAVE))
        for name in _SECTIONS:
            found += settings_of(getattr(self, name), name)
        return {setting.path: setting for setting in found}

    def plot(self) -> Any:
        """The scene to scale, with its source and its scan, as a HoloViews overlay.

        Examples:
            >>> type(case.plot()).__name__
            'Overlay'
        """
        return importlib.import_module("edgewave.plotting").case_figure(self)

    @property
    def frequency(self) -> float | None:
        """The frequency in hertz, or None for a case without a unit."""
        if self.unit is None:
            return None
        # Without its last digits, a frequency that was given comes back as it was typed.
        return float(f"{speed_of(self) / (self.wavelength * METRES[self.unit]):.15g}")

    @property
    def is_light(self) -> bool:
        """Whether the wave travels at the speed of light in a vacuum."""
        return speed_of(self) == SPEED_OF_LIGHT

    def __repr__(self) -> str:
        entries = self._entries()
        first = ", ".join(f"{k}={v!r}" for k, v in entries.items() if k not in _SECTIONS)
        return ",\n     ".join([f"Case({first}", *(f"{k}={entries[k]!r}" for k in _SECTIONS)]) + ")"

    def _entries(self) -> dict[str, Any]:
        names = ("wavelength", *_OPTIONAL, *_SECTIONS)
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def _read_wavelength(self, wavelength: object, frequency: object) -> float:
        if frequency is not None:
            if wavelength is not None:
                raise InputError("wavelength and frequency decide each other; give one of them")
            if self.unit is None:
                raise InputError("frequency needs the unit of the lengths; give one, as unit = 'm'")
            wavelength = speed_of(self) / FREQUENCY.read("frequency", frequency) / METRES[self.unit]
        return WAVELENGTH.read("wavelength", wavelength)

    def _check_parts(self) -> None:
        for part, kinds in ((self.source, self.scene.sources()), (self.scan, self.scene.scans())):
            kind = kinds.get(part.kind)
            if kind is not type(part):
                # A point source, or a list of points, is written alike for both kinds of scene.
                if kind is None and part.dimensions == self.scene.dimensions:
                    raise InputError(
                        f"{part.section}.kind = {part.kind!r} does not fit this scene; "
                        f"use {listed(kinds)}"
                    )
                if kind is None or list(kind.fields()) != list(part.fields()):
                    raise InputError(
                        f"the {part.section} is {part.dimensions}-D, and the scene is not"
                    )
                object.__setattr__(self, part.section, kind(**part.values()))
        for name in _SECTIONS:
            for key, reach in reach_of(getattr(self, name)).items():
                if (size := reach / self.wavelength) > LARGEST_LENGTH:
                    raise InputError(
                        f"{name}.{key} reaches {size:.3g} wavelengths; keep it within "
                        f"{LARGEST_LENGTH:g}, and give it in the same unit as the wavelength"
                    )


def _read_part(name: str, kinds: Mapping[str, Any], value: object) -> Any:
    is_ready = isinstance(value, Component) and value.section == name
    return value if is_ready else read_component(name, kinds, value)


def speed_of(case: Case) -> float:
    """The speed of a case's wave, in m/s."""
    return case.wave_speed or (SPEED_OF_SOUND if case.wave == "sound" else SPEED_OF_LIGHT)


def wave_of(case: Case) -> Wave:
    """What a case's materials need to know of it."""
    return Wave(case.wave, case.frequency, case.wavelength)


def value_at(case: Case, path: str) -> Any:
    """The value at a path of `Case.replace`, as a case file holds it."""
    section, table = steps_of(path)[0], case._entries() | {"frequency": case.frequency}
    if section in _SECTIONS:
        table[section] = getattr(case, section).to_dict()
    return value_in(dict.fromkeys(_OPTIONAL) | table, path)


def check_is_case(value: object) -> None:
    """Raise InputError unless the value is a `Case`."""
    if not isinstance(value, Case):
        raise InputError(f"{shown(value)} is not a Case; make one with Case.from_dict or load_case")


def example_case(kind: str) -> Case:
    """The finished example of a kind of scene."""
    example = SCENES[kind].example
    length = {} if "frequency" in example else {"wavelength": 1.0}
    return Case.from_dict({**length, **example, "scene": {"kind": kind, **example["scene"]}})


def scaled_case(case: Case, factor: float) -> Case:
    """The case with every length, the wavelength too, multiplied by `factor`."""
    return dataclasses.replace(case, **_scaled(case, factor))


def in_unit(case: Case, unit: str) -> Case:
    """The same physics at the same frequency, with the lengths of a case in another unit."""
    factor = METRES[case.unit or unit] / METRES[unit]
    return dataclasses.replace(case, unit=unit, **_scaled(case, factor))


def _scaled(case: Case, factor: float) -> dict[str, Any]:
    parts = {name: getattr(case, name).scaled(factor) for name in _SECTIONS}
    return {"wavelength": case.wavelength * factor, **parts}
