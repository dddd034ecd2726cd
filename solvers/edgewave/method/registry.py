"""The one registry of methods. The library, the page's legend, its theory and the docs read it."""

import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import resources
from itertools import chain
from typing import Any

from edgewave.case import Case
from edgewave.errors import InputError, advice, shown
from edgewave.method.problem import Problem, problem_of
from edgewave.method.solution import Solution


@dataclass(frozen=True)
class Theory:
    """What a solver does, for a reader. The formulas are in matplotlib's mathtext."""

    title: str
    words: str
    valid: str = ""
    source: str = ""
    formulas: tuple[str, ...] = ()


def _no_reason(problem: Any) -> str:
    return ""


def _never(problem: Any) -> bool:
    return False


def _always(problem: Any) -> bool:
    return True


@dataclass(frozen=True)
class Solver:
    """One way to carry out a method, and the problems that it can treat.

    Attributes:
        takes: The type of problem.
        refine: Given a problem and a tolerance, it yields ever better solutions. An
            approximation yields one.
        applies: Whether it can treat a problem of that type.
        theory: Its description, or the name of one in theory.toml.
        refusal: For a problem that it cannot treat, a clause that says why, or else nothing.
        takes_band: Whether it can treat a problem that `Problem.over_band` has made.
    """

    takes: type[Problem]
    refine: Callable[[Any, float], Iterator[Solution]]
    applies: Callable[[Any], bool] = _always
    theory: Theory | str | None = None
    refusal: Callable[[Any], str] = _no_reason
    takes_band: Callable[[Any], bool] = _never


@dataclass(frozen=True)
class Method:
    """A named way to get a curve. The first of its solvers that applies gives it its meaning.

    Attributes:
        rigorous: Whether it converges to the true field, and estimates its error.
        colour: With `dash`, in pixels on and off, its look in every plot.
        is_rule_of_thumb: Whether it is an engineer's formula, offered only to be compared.
    """

    name: str
    label: str
    description: str
    solvers: tuple[Solver, ...]
    rigorous: bool = False
    colour: str = "#8c6d31"
    dash: tuple[int, ...] = (5, 2, 1, 2)
    is_rule_of_thumb: bool = False

    def solver_for(self, problem: Problem) -> Solver | None:
        """The first of its solvers that can treat a problem, if any can."""
        fitting = (each for each in self.solvers if isinstance(problem, each.takes))
        own = next((each for each in fitting if each.applies(problem)), None)
        return own or problem.reduced_solver(self.solver_for)

    def refusal(self, problem: Problem) -> str:
        """A clause that says why it cannot treat a problem, if one of its solvers has one."""
        reasons = (
            each.refusal(problem) for each in self.solvers if isinstance(problem, each.takes)
        )
        return next(filter(None, chain(reasons, map(self.refusal, problem.reduced_to))), "")


METHODS: dict[str, Method] = {}


def register(method: Method) -> None:
    """Add a method, which `methods`, `solve` and the page then offer wherever it applies."""
    if method.name in METHODS:
        raise InputError(f"there is already a method called {method.name!r}; choose another name")
    METHODS[method.name] = method


def names_for(problem: Problem) -> tuple[str, ...]:
    """The names of the methods that can treat a problem, rigorous ones first."""
    found = [each for each in METHODS.values() if each.solver_for(problem)]
    return tuple(each.name for each in sorted(found, key=lambda each: not each.rigorous))


def solver_for(problem: Problem, name: object) -> Solver:
    """The solver of a named method for a problem, or an InputError that lists those that apply."""
    if isinstance(name, str) and name in METHODS and (solver := METHODS[name].solver_for(problem)):
        return solver
    hint = advice(name, [each for each in names_for(problem) if each != name])
    why = isinstance(name, str) and name in METHODS and METHODS[name].refusal(problem)
    reason = f", as {why}" if why else ""
    raise InputError(f"method = {shown(name)} does not apply to this case{reason}; {hint}")


def is_rigorous(name: str) -> bool:
    """Whether the method of this name converges to the true field."""
    return name in METHODS and METHODS[name].rigorous


def theory_of(case: Case, name: str) -> Theory:
    """The description of what a named method does for a case."""
    theory = solver_for(problem_of(case), name).theory
    if isinstance(theory, str):
        return theories()[theory]
    return theory or Theory(METHODS[name].label, METHODS[name].description)


@cache
def theories() -> dict[str, Theory]:
    """The descriptions of the solvers that come with the library, by their names."""
    text = resources.files("edgewave.method").joinpath("theory.toml").read_text(encoding="utf-8")
    return {
        name: Theory(**entry | {"formulas": tuple(entry["formulas"])})
        for name, entry in tomllib.loads(text).items()
    }
