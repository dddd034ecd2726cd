"""What a solver is given: a case, reduced to arrays."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Self

from edgewave.case import Case
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray

if TYPE_CHECKING:
    from edgewave.method.registry import Solver

_TYPES: list[type["Problem"]] = []


class Problem(ABC):
    """A scene with a source and observers, in the form that one family of solvers takes.

    Defining a subclass enters it among those that `problem_of` tries, the newest first.
    """

    def __init_subclass__(cls) -> None:
        _TYPES.insert(0, cls)

    @classmethod
    @abstractmethod
    def of(cls, case: Case) -> Self | None:
        """The problem at every point of a case's scan, or None for a case of another family."""

    @abstractmethod
    def select(self, index: Any) -> Self:
        """The same problem for some of the observers."""

    @abstractmethod
    def has_field(self) -> BoolArray:
        """For each observer, False inside a solid and at the source."""

    @abstractmethod
    def free_field(self) -> ComplexArray:
        """The source's own field at each observer, or its own pattern at a far one."""

    @abstractmethod
    def shadow(self) -> BoolArray:
        """Whether the straight line from the source to each observer passes through a body."""

    def incident(self) -> ComplexArray:
        """The part of `free_field` that a solution includes: all of it, unless that is F."""
        return self.free_field()

    def unobstructed_field(self) -> ComplexArray:
        """The field with the ground alone, or in free space if the scene has no ground."""
        return self.free_field()

    @property
    def components(self) -> tuple[str, ...]:
        """The names along the last axis of a vector field; empty for a scalar one."""
        return ()

    def notes(self) -> tuple[str, ...]:
        """Sentences that hold whatever the method."""
        return ()

    def over_band(self, shares: FloatArray) -> Self | None:
        """The problem with all its observers once for each of some shares of its frequency.

        It is None if more than the wavenumber changes with the frequency. Only a solver that
        `takes_band` is given such a problem.
        """
        return None

    @property
    def reduced_to(self) -> "Sequence[Problem]":
        """The simpler problems whose solvers a `reduced_solver` is built on."""
        return ()

    def reduced_solver(self, solver_for: "Callable[[Problem], Solver | None]") -> "Solver | None":
        """A solver that is built on a method's solvers of simpler problems, if there is one."""
        return None


def problem_of(case: Case) -> Problem:
    """The problem that a case poses, at every point of its scan."""
    return next(problem for kind in _TYPES if (problem := kind.of(case)) is not None)
