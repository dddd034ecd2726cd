"""The case: the only state that the page, the files, the command line and Python share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.case.component import check_keys, read_component, read_table
from edgewave.case.fields import Choice, Length, Number, read_number
from edgewave.case.limits import LARGEST_LENGTH, SMALLEST_SIDE
from edgewave.case.scans import Backscatter, Scan
from edgewave.case.scene import SCENES, Scene
from edgewave.case.sources import PlaneWave, Source
from edgewave.errors import InputError, shown

FORMAT = 1

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9, "in": 0.0254}
SPEED_OF_LIGHT = 299_792_458.0
SPEED_OF_SOUND = 343.0  # in air at 20 °C

WAVELENGTH = Length("Wavelength", "In the same unit as every other length", (0.1, 5))
UNIT = Choice("Unit", "The unit of every length", tuple(METRES))
WAVE_SPEED = Number("Wave speed", "In m/s", (100, SPEED_OF_LIGHT), low=0, exclusive=True)


@dataclass(frozen=True)
class Case:
    """A scene, a source and a scan at one wavelength. Frozen, validated and hashable.

    `unit` and `wave_speed` (m/s, light if absent) only say what the lengths mean, so that a
    frequency can be shown or matched. They never change a result.
    """

    wavelength: float
    scene: Scene
    source: Source
    scan: Scan
    unit: str | None = None
    wave_speed: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "wavelength", WAVELENGTH.read("wavelength", self.wavelength))
        if self.unit is not None:
            spelt = "µm" if self.unit in ("um", "μm") else self.unit
            object.__setattr__(self, "unit", UNIT.read("unit", spelt))
        if self.wave_speed is not None:
            object.__setattr__(self, "wave_speed", WAVE_SPEED.read("wave_speed", self.wave_speed))
        for name, kind in (("scene", Scene), ("source", Source), ("scan", Scan)):
            if not isinstance(value := getattr(self, name), kind):
                raise InputError(f"{name} = {shown(value)} is not a {name}; use Case.from_dict")
            if value.dimensions != self.scene.dimensions:
                raise InputError(f"the {name} is {value.dimensions}-D, and the scene is not")
        self._check_reach()
        if self.scene.dimensions == 2:
            self._check_sides()
            self._check_source()

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> Self:
        table = read_table("the case", mapping)
        version = read_number("format", table.get("format", FORMAT))
        if version != FORMAT:
            raise InputError(
                f"format = {shown(version)} is not known to this edgewave, "
                f"which reads format {FORMAT}; a later release may read it"
            )
        required = ["wavelength", "scene", "source", "scan"]
        check_keys("the case", table, [*required, "unit", "wave_speed", "format"], required)
        scene = read_component("scene", SCENES, table["scene"])
        return cls(
            table["wavelength"],
            scene,
            read_component("source", scene.sources(), table["source"]),
            read_component("scan", scene.scans(), table["scan"]),
            table.get("unit"),
            table.get("wave_speed"),
        )

    def to_dict(self) -> dict[str, Any]:
        optional = {"unit": self.unit, "wave_speed": self.wave_speed}
        return {
            "format": FORMAT,
            "wavelength": self.wavelength,
            **{key: value for key, value in optional.items() if value is not None},
            "scene": self.scene.to_dict(),
            "source": self.source.to_dict(),
            "scan": self.scan.to_dict(),
        }

    @property
    def frequency(self) -> float | None:
        """In hertz, or None for a case without a unit."""
        if self.unit is None:
            return None
        return (self.wave_speed or SPEED_OF_LIGHT) / (self.wavelength * METRES[self.unit])

    @property
    def is_light(self) -> bool:
        return self.wave_speed in (None, SPEED_OF_LIGHT)

    def _check_reach(self) -> None:
        for part in (self.scene, self.source, self.scan):
            for name, value in part.values().items():
                if part.fields()[name].scaled(value, 0.0) == value:
                    continue  # not a length
                if (size := float(np.abs(value).max()) / self.wavelength) > LARGEST_LENGTH:
                    raise InputError(
                        f"{part.section}.{name} reaches {size:.3g} wavelengths; keep it within "
                        f"{LARGEST_LENGTH:g}, and give it in the same unit as the wavelength"
                    )

    def _check_sides(self) -> None:
        shortest = float(np.abs(np.diff(self.scene.outline().chain)).min(initial=np.inf))
        if (shortest := shortest / self.wavelength) < SMALLEST_SIDE:
            raise InputError(
                f"the scene has a side of {shortest:.3g} wavelengths; use {SMALLEST_SIDE:g} "
                "or more, and give it in the same unit as the wavelength"
            )

    def _check_source(self) -> None:
        if isinstance(self.scan, Backscatter):
            if not isinstance(self.source, PlaneWave):
                raise InputError(
                    f"source.kind = {self.source.kind!r} does not fit a backscatter scan, "
                    "which sends a plane wave from each angle; use 'plane'"
                )
            return
        outline = self.scene.outline().in_units_of(self.wavelength)
        if outline.hides(self.source.place().in_units_of(self.wavelength))[0]:
            where = ", ".join(f"source.{k} = {shown(v)}" for k, v in self.source.values().items())
            body = self.scene.title.lower()
            raise InputError(f"{where} is inside the {body}; use {self.scene.free_space()}")


def check_is_case(value: object) -> None:
    if not isinstance(value, Case):
        raise InputError(f"{shown(value)} is not a Case; make one with Case.from_dict or load_case")


def example_case(kind: str) -> Case:
    """The finished example of a kind of scene, with a wavelength of 1."""
    example = SCENES[kind].example
    return Case.from_dict(
        {**example, "wavelength": 1.0, "scene": {"kind": kind, **example["scene"]}}
    )


def scaled_case(case: Case, factor: float) -> Case:
    """The same physics with every length, the wavelength too, multiplied by `factor`."""
    return replace(
        case,
        wavelength=case.wavelength * factor,
        scene=case.scene.scaled(factor),
        source=case.source.scaled(factor),
        scan=case.scan.scaled(factor),
    )
