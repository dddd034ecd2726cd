"""The boundary-integral engine, for any outline. docs/methods.md describes the method.

| Step | Modules |
| --- | --- |
| Mesh | `singularities`, `meshing`, `mesh` |
| Kernels and their integrals | `kernels`, `panel_integrals`, `self_integrals`, `layers` |
| Formulation | `formulation` |
| Linear solver | `dense`, `symmetry`, `truncation` |
| Evaluation | `observing`, `multipoles`, `currents` |
| Models of scenes | `bounded`, `sheet`, `grounded`, `open_wedge`, `screen`, `screen_pattern` |
"""

from edgewave.method.bie.refinement import applies, refine

__all__ = ["applies", "refine"]
