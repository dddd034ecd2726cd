"""What a body is made of, as a case states it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

import numpy as np

from edgewave.case.component import Component, called, check_keys, read_table, settings_of
from edgewave.case.fields import Choice, ComplexNumber, Field, ListOf, Number, Setting
from edgewave.errors import InputError, listed, shown
from edgewave.physics.boundaries import short_number
from edgewave.physics.materials import MATERIALS, POROUS_MODELS, POROUS_RANGE, Absorber, porous
from edgewave.physics.media import Medium, Wave

_LARGEST = 1e20
_MOST_ROWS = 10_000


@dataclass(frozen=True)
class _Passive(Number):
    """A part of a complex constant whose sign tells loss from gain."""

    def _allowed(self) -> str:
        sign = "0 or more" if self.low == 0 else "0 or less"
        return f"{sign}, since with the time factor exp(+jωt) the other sign is an active material"


def _constant(label: str, help: str, slider: tuple[float, float]) -> ComplexNumber:
    re = Number(label, help, slider, -_LARGEST, _LARGEST)
    im = _Passive(f"{label}, imaginary", "Loss is negative", (-slider[1] / 4, 0), high=0)
    return ComplexNumber(label, help, re, im)


ADMITTANCE = ComplexNumber(
    "Admittance β",
    "∂u/∂n = jkβu: 0 is hard, 1 is matched, and large is soft",
    _Passive("Admittance β", "Its real part, which absorbs", (0, 3), low=0),
    Number("Admittance β, imaginary", "Positive binds a surface wave", (-2, 2)),
)
_PERMITTIVITY = _constant("Permittivity", "Relative to the surroundings", (1, 20))
_PERMEABILITY = _constant("Permeability", "Relative to the surroundings; 1 if absent", (1, 5))
_DENSITY = _constant("Density", "Relative to the surroundings", (0.1, 10))
_SPEED = ComplexNumber(
    "Speed of sound",
    "Relative to the surroundings",
    Number("Speed of sound", "Relative to the surroundings", (0.2, 5), low=0, exclusive=True),
    Number("Speed of sound, imaginary", "Loss is positive", (0, 0.5)),
)


@dataclass(frozen=True)
class Material(Component):
    """What fills a body. As a `boundary` it gives the admittance of its surface instead."""

    section = "fill"
    tag = ""
    # The key by which a table is known to be this kind.
    key: ClassVar[str]

    def medium(self, wave: Wave) -> Medium:
        """The material's constants for a wave, or an InputError if it has none."""
        raise NotImplementedError

    def admittance_at(self, wave: Wave) -> complex:
        """The admittance β of a half-space of the material, at normal incidence."""
        return self.medium(wave).admittance

    def caveats(self, wave: Wave) -> Iterator[str]:
        """Sentences that say where the material's model is outside its range."""
        yield from ()

    @property
    def label(self) -> str:
        """A few words for a legend."""
        return ", ".join(f"{name} {short_number(value)}" for name, value in self.values().items())

    def _medium(self, wave: Wave, kinds: Sequence[str], first: complex, second: complex) -> Medium:
        """The medium with (ε, μ), or for sound with (density, speed)."""
        if wave.kind not in kinds:
            stated = (
                f"and the case has wave = {wave.kind!r}" if wave.kind else "which the case lacks"
            )
            wanted = listed(map(repr, kinds))
            raise InputError(f"the material {self.label!r} needs wave = {wanted}, {stated}")
        if not 1 / _LARGEST < min(abs(first), abs(second)) <= abs(first * second) + 1 < _LARGEST:
            raise InputError(f"the material {self.label!r} has a constant that is 0 or too large")
        if wave.kind == "sound":
            if second.imag < 0:
                raise InputError(
                    f"the material {self.label!r} is active, as a wave grows in it; with the time "
                    "factor exp(+jωt) loss is a positive imaginary part of the speed"
                )
            return Medium(first, 1 / (first * second**2), repr(self))
        p, q = (second, first) if wave.kind == "E" else (first, second)
        return Medium(p, q, repr(self))

    def _frequency(self, wave: Wave, low: float = 0, high: float = math.inf) -> float:
        if wave.frequency is None:
            raise InputError(
                f"the material {self.label!r} follows the frequency, and the case has none; "
                "give the case a unit"
            )
        if not low * (1 - 1e-9) <= wave.frequency <= high * (1 + 1e-9):
            raise InputError(
                f"the material {self.label!r} is known from {in_hertz(low)} to {in_hertz(high)}, "
                f"and the case is at {in_hertz(wave.frequency)}; give its constants yourself"
            )
        return wave.frequency


@dataclass(frozen=True)
class Dielectric(Material):
    """A dielectric or magnetic material, for the waves "E" and "H". Loss is negative imaginary."""

    key = "permittivity"
    title = "Dielectric"

    permittivity: Annotated[complex, _PERMITTIVITY]
    permeability: Annotated[complex | None, _PERMEABILITY] = None

    def medium(self, wave: Wave) -> Medium:
        permeability = 1 if self.permeability is None else self.permeability
        return self._medium(wave, ("E", "H"), self.permittivity, permeability)


@dataclass(frozen=True)
class Fluid(Material):
    """A fluid, for sound, by its density and its speed of sound relative to the surroundings."""

    key = "density"
    title = "Fluid"

    density: Annotated[complex, _DENSITY]
    speed: Annotated[complex, _SPEED]

    def medium(self, wave: Wave) -> Medium:
        return self._medium(wave, ("sound",), self.density, self.speed)


@dataclass(frozen=True)
class Porous(Material):
    """A porous ground or absorber, for sound in air, by its flow resistivity in Pa·s/m²."""

    key = "flow_resistivity"
    title = "Porous"

    flow_resistivity: Annotated[
        float, Number("Flow resistivity", "In Pa·s/m²", (5e3, 1e6), low=1, high=1e12)
    ]
    model: Annotated[str, Choice("Model", "The power laws", tuple(POROUS_MODELS))] = "miki"

    @property
    def label(self) -> str:
        return f"porous, {self.flow_resistivity / 1e3:.4g} kPa·s/m²"

    def medium(self, wave: Wave) -> Medium:
        impedance, index = porous(self.flow_resistivity, self._frequency(wave), self.model)
        return self._medium(wave, ("sound",), impedance * index, 1 / index)

    def caveats(self, wave: Wave) -> Iterator[str]:
        ratio, (low, high) = self._frequency(wave) / self.flow_resistivity, POROUS_RANGE
        # Miki's laws were made to stay physical below the measured range.
        if ratio > high or (ratio < low and self.model != "miki"):
            yield (
                f"The porous model is extrapolated: frequency over resistivity is {ratio:.2g}, "
                f"and it was fitted from {low:g} to {high:g}."
            )


@dataclass(frozen=True)
class NamedMaterial(Material):
    """A material from the table, such as "concrete" or "grass", which follows the frequency."""

    key = "material"
    title = "Named material"

    material: Annotated[str, Choice("Material", "It follows the frequency", tuple(MATERIALS))]

    @property
    def label(self) -> str:
        return self.material

    def medium(self, wave: Wave) -> Medium:
        entry = MATERIALS[self.material]
        kinds = ("sound",) if isinstance(entry, Absorber) else ("E", "H")
        self._medium(wave, kinds, 1, 1)  # the wrong wave is a likelier cause than the frequency
        frequency = self._frequency(wave, entry.low, entry.high)
        if isinstance(entry, Absorber):
            return replace(Porous(entry.flow_resistivity).medium(wave), name=repr(self))
        return self._medium(wave, kinds, entry.permittivity(frequency), 1)


def _column(each: Field) -> ListOf:
    return ListOf("Values", "One for each frequency", each, 1, _MOST_ROWS)


_HERTZ = Number("Frequency", "In hertz", (1, 1e11), low=0, exclusive=True)


@dataclass(frozen=True)
class TabulatedMaterial(Material):
    """A user's own material: its constants at some frequencies, interpolated linearly between."""

    key = "frequencies"
    title = "Table"

    frequencies: Annotated[
        Sequence[float], ListOf("Frequencies", "In hertz, rising", _HERTZ, 2, _MOST_ROWS)
    ]
    admittance: Annotated[Sequence[complex] | None, _column(ADMITTANCE)] = None
    permittivity: Annotated[Sequence[complex] | None, _column(_PERMITTIVITY)] = None
    permeability: Annotated[Sequence[complex] | None, _column(_PERMEABILITY)] = None
    density: Annotated[Sequence[complex] | None, _column(_DENSITY)] = None
    speed: Annotated[Sequence[complex] | None, _column(_SPEED)] = None

    @property
    def label(self) -> str:
        return f"table of {len(self.frequencies)} frequencies"

    def check(self) -> None:
        columns = {name: each for name, each in self.values().items() if name != "frequencies"}
        forms = "admittance", "permittivity", "permittivity permeability", "density speed"
        if " ".join(columns) not in forms:
            raise InputError(
                "fill needs, beside its frequencies, either admittance, or permittivity with or "
                "without permeability, or density and speed"
            )
        for name, column in columns.items():
            if len(column) != len(self.frequencies):
                raise InputError(
                    f"fill.{name} has {len(column)} entries for {len(self.frequencies)} frequencies"
                )
        if (np.diff(self.frequencies) <= 0).any():
            raise InputError("fill.frequencies must rise from each to the next")

    def _row(self, wave: Wave) -> dict[str, complex]:
        frequency = self._frequency(wave, self.frequencies[0], self.frequencies[-1])
        return {
            name: complex(np.interp(frequency, self.frequencies, column))
            for name, column in self.values().items()
        }

    def medium(self, wave: Wave) -> Medium:
        row = self._row(wave)
        if self.admittance:
            raise InputError("a table of admittance has no inside; give it as a boundary")
        if self.density:
            medium = self._medium(wave, ("sound",), row["density"], row["speed"])
        else:
            medium = self._medium(wave, ("E", "H"), row["permittivity"], row.get("permeability", 1))
        return replace(medium, name=repr(self.to_dict()))

    def admittance_at(self, wave: Wave) -> complex:
        return self._row(wave)["admittance"] if self.admittance else super().admittance_at(wave)


# A table comes first, since it has the keys of the others too.
MATERIAL_KINDS = (TabulatedMaterial, NamedMaterial, Porous, Dielectric, Fluid)


@dataclass(frozen=True)
class MaterialField(Field):
    """A material: the name of one, or a table whose keys tell its kind."""

    def read(self, name: str, value: object) -> Material:
        if isinstance(value, Material):
            return value
        table = {"material": value} if isinstance(value, str) else read_table(name, value)
        kind = material_kind(table)
        if kind is None:
            keys = [key for each in MATERIAL_KINDS for key in each.fields()]
            check_keys(name, table, list(dict.fromkeys(keys)), [])
            wanted = listed(each.key for each in MATERIAL_KINDS[1:])
            raise InputError(f"{name} = {shown(table)} is no material; give {wanted}")
        check_keys(name, table, list(kind.fields()), kind.required())
        with called(name, kind.section):
            return kind(**table)

    def plain(self, value: Material) -> dict[str, Any]:
        return value.to_dict()

    def settings(self, path: str, value: Material) -> Iterator[Setting]:
        return settings_of(value, path)


MaterialLike = Material | Mapping[str, Any] | str


def material_kind(table: Mapping[Any, Any]) -> type[Material] | None:
    """The kind of material whose key a table has, if any."""
    return next((kind for kind in MATERIAL_KINDS if kind.key in table), None)


def in_hertz(frequency: float) -> str:
    """A frequency with its unit, such as "3.5 GHz"."""
    power = min(max(math.floor(math.log10(frequency or 1) / 3), 0), 4)
    return f"{frequency / 1000**power:.4g} {('', 'k', 'M', 'G', 'T')[power]}Hz"
