"""The conditions that a face can put on the field."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from edgewave.errors import InputError
from edgewave.physics.media import Wave

# Every type of boundary by its `name`. Defining the class enters it.
BOUNDARY_TYPES: dict[str, type["Boundary"]] = {}


class Boundary:
    """A local condition on a face, which answers what a solver asks of it.

    A new type is a frozen dataclass with a `name` and a `condition`. A case writes it as that
    name if it has no fields, and otherwise as a table of its fields, one of which is `name`.

    Examples:
        >>> Impedance(1.0).reflection(1.0)  # a matched face, at normal incidence
        0.0
    """

    name: ClassVar[str]
    # Whether it acts on a vector wave, and so belongs to a 3-D scene.
    is_vector: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            BOUNDARY_TYPES[cls.name] = cls

    def condition(self) -> tuple[complex, complex]:
        """The (a, b) of a·jk·u = b·∂u/∂n, with n pointing into the field."""
        raise InputError(f"a {self.label} face has no local condition, which this method needs")

    def at(self, wave: Wave) -> "Boundary":
        """The boundary that this one is for a wave: itself, unless it follows the frequency."""
        return self

    def mean_of(self) -> tuple["Boundary", ...]:
        """The boundaries whose fields are averaged to give this one's: itself, unless black."""
        return (self,)

    def caveats(self, wave: Wave) -> tuple[str, ...]:
        """Sentences that say what the condition stands in for, and when that is poor."""
        return ()

    def scaled(self, factor: float) -> Self:
        """The boundary after every length is multiplied by `factor`."""
        return self

    @property
    def label(self) -> str:
        """A few words for a legend."""
        return self.name

    def to_plain(self) -> Any:
        """The word or the table that a case file holds."""
        this: Any = self
        fields = dataclasses.asdict(this) if hasattr(this, "__dataclass_fields__") else {}
        return {key: plain_number(value) for key, value in fields.items()} or self.name

    def reflection(self, sine: Any) -> Any:
        """The reflection coefficient of a plane wave, given the sine of its grazing angle."""
        if self.is_mirror:
            return self.sign
        a, b = self.condition()
        return (b * sine - a) / (b * sine + a)

    @cached_property
    def is_mirror(self) -> bool:
        """Whether it reflects with the same sign at every angle, as soft and hard do."""
        return all(0 in each.condition() for each in self.mean_of())

    @cached_property
    def is_soft(self) -> bool:
        """Whether the field vanishes on the face."""
        return all(each.condition()[1] == 0 for each in self.mean_of())

    @cached_property
    def sign(self) -> int:
        """The reflection coefficient of a mirror: -1 if soft and +1 if hard."""
        if 0 not in self.condition():
            raise InputError(f"this method treats soft and hard faces, and not {self.label}")
        return -1 if self.is_soft else 1


class _Word(Boundary, str):
    """A boundary that equals its name, so that `scene.boundary == "soft"` holds."""

    def __new__(cls, *_: object) -> Self:
        return str.__new__(cls, cls.name)


class Soft(_Word):
    """Dirichlet's condition, u = 0. On metal it is the E polarization."""

    name = "soft"

    def condition(self) -> tuple[complex, complex]:
        return 1, 0


class Hard(_Word):
    """Neumann's condition, ∂u/∂n = 0. On metal it is the H polarization."""

    name = "hard"

    def condition(self) -> tuple[complex, complex]:
        return 0, 1


class Black(_Word):
    """Macdonald's absorber: the mean of the soft and the hard field, as in Umul (2011), eq. (9)."""

    name = "black"

    def mean_of(self) -> tuple[Boundary, ...]:
        return SOFT, HARD


class Metal(_Word):
    """A perfect conductor under a vector wave, on which the tangential E vanishes."""

    name = "metal"
    is_vector = True


SOFT, HARD, BLACK = Soft(), Hard(), Black()


@dataclass(frozen=True)
class Impedance(Boundary):
    """A face with ∂u/∂n = jkβu, for the normalized admittance β. 0 is hard, and large is soft.

    β is ρc/Z for sound, Zs/η for the wave "H" and η/Zs for "E". A passive face has Re β ≥ 0.

    Examples:
        >>> ew.Strip(width=4.0, thickness=1.0, boundary=ew.Impedance(0.3 + 0.1j)).boundary.label
        'admittance 0.3+0.1j'
    """

    name = "admittance"

    admittance: complex

    def condition(self) -> tuple[complex, complex]:
        return self.admittance, 1

    @property
    def label(self) -> str:
        return f"admittance {short_number(self.admittance)}"


def plain_number(value: Any) -> Any:
    """A complex number as a case file holds it: [re, im], or a plain number if it is real."""
    if not isinstance(value, complex):
        return value
    return [value.real, value.imag] if value.imag else value.real


def short_number(value: complex) -> str:
    """A real or complex number in three digits, for a label."""
    return f"{value:.3g}" if np.imag(value) else f"{np.real(value):.3g}"
