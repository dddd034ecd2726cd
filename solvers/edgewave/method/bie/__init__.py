"""The boundary-integral engine, for any outline. docs/methods.md describes the method.

| Step | Modules |
| --- | --- |
| Mesh | `singularities`, `levels`, `meshing`, `mesh` |
| Kernels, integrals | `kernels`, `panel_integrals`, `self_integrals`, `layers`, `radiators` |
| Formulation | `formulation`, `repeats` |
| Dense linear solver | `dense`, `symmetry`, `truncation` |
| Compressed one | `balanced`, `clusters`, `skeletons`, `scatterers`, `compressed` |
| Evaluation | `observing`, `multipoles`, `fast_layers`, `crowds`, `currents` |
| Models of scenes | `bounded`, `sheet`, `grounded`, `open_wedge`, `screen`, `screen_pattern` |
| What those share, and the choice of one and its meshes | `model`, `refinement` |
"""

from edgewave.method.bie.refinement import applies, refine

__all__ = ["applies", "refine"]
