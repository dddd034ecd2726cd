"""The boundary-integral engine, for any outline. docs/methods.md describes the method.

| Step | Modules |
| --- | --- |
| Mesh | `singularities`, `meshing`, `mesh` |
| Kernels, integrals | `kernels`, `panel_integrals`, `self_integrals`, `layers`, `radiators` |
| Formulation | `formulation` |
| Dense linear solver | `dense`, `symmetry`, `truncation` |
| Compressed one | `balanced`, `clusters`, `skeletons`, `scatterers`, `compressed` |
| Evaluation | `observing`, `multipoles`, `fast_layers`, `crowds`, `currents` |
| Models of scenes | `bounded`, `sheet`, `grounded`, `open_wedge`, `screen`, `screen_pattern` |
"""

from edgewave.method.bie.refinement import applies, refine

__all__ = ["applies", "refine"]
