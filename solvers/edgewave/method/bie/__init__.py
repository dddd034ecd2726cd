"""The boundary-integral engine, for any outline. docs/methods.md describes the method."""

from edgewave.method.bie.refinement import refine

__all__ = ["refine"]
