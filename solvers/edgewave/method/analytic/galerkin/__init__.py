"""The strip by the Galerkin method of Veliev and others (1988), integrated in space."""

from edgewave.method.analytic.galerkin.solver import applies, refine

__all__ = ["applies", "refine"]
