"""The registry of methods, and what a new one needs. `edgewave.methods` lists those of a case."""

from edgewave.method import catalogue
from edgewave.method.adapters import asymptotic, rigorous
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.problem import Problem, problem_of
from edgewave.method.rays.pictures import OpticalBoundary
from edgewave.method.registry import (
    METHODS,
    Method,
    Solver,
    Theory,
    is_rigorous,
    register,
    theory_of,
)
from edgewave.method.sector_problem import Cone, SectorProblem
from edgewave.method.solution import Solution

__all__ = [
    "METHODS",
    "Cone",
    "Method",
    "OpticalBoundary",
    "PlanarProblem",
    "Problem",
    "SectorProblem",
    "Solution",
    "Solver",
    "Theory",
    "asymptotic",
    "catalogue",
    "is_rigorous",
    "problem_of",
    "register",
    "rigorous",
    "theory_of",
]
