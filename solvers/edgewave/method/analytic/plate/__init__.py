"""The rectangular plate by Galerkin's method. docs/plate.md describes it."""

from edgewave.method.analytic.plate.solver import applies, current_on, refine

__all__ = ["applies", "current_on", "refine"]
