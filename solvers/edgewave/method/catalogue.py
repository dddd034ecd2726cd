"""The methods that come with the library. docs/methods.md describes them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from edgewave.geometry import Shape
from edgewave.method import planes, rays
from edgewave.method.adapters import asymptotic, mean_over_black, rigorous
from edgewave.method.analytic import (
    circle_series,
    galerkin,
    impedance_wedge,
    junction,
    mathieu_series,
    plate,
    sector_debye,
    sector_series,
    thin,
    wedge_integral,
    wedge_series,
)
from edgewave.method.engineering import kirchhoff, luebbers, screening
from edgewave.method.metal_sector_problem import MetalSectorProblem
from edgewave.method.planar_problem import PlanarProblem, Refiner
from edgewave.method.plate_problem import PlateProblem
from edgewave.method.point_problem import at_any_slant, by_line_sources, for_point_source
from edgewave.method.rays import flat
from edgewave.method.rays import sector as sector_rays
from edgewave.method.registry import Method, Solver, register
from edgewave.method.road_problem import RoadProblem, by_parseval
from edgewave.method.sector_problem import SectorProblem

Applies = Callable[[PlanarProblem], bool]


def _is_meshed(road: RoadProblem) -> bool:
    return not rays.best.is_classic_wedge(road.line) and planes.applies(road.line)


def _has_several_edges(problem: PlanarProblem) -> bool:
    return problem.outline.shape is not Shape.WEDGE


def _is_thick_screen(problem: PlanarProblem) -> bool:
    return problem.outline.shape is Shape.THICK_SCREEN and not problem.both_far


def _planar(refine: Refiner, theory: str, applies: Applies = lambda _: True) -> Solver:
    return Solver(PlanarProblem, rigorous(refine), applies, theory)


def _rays(model: rays.Coefficients, theory: str, applies: Applies = lambda _: True) -> Solver:
    refine = asymptotic(partial(rays.trace, model=model))
    solver = Solver(PlanarProblem, refine, lambda p: rays.applies(p) and applies(p), theory)
    # Contour integrals take one wavenumber at a time.
    return solver if model is rays.SPECTRAL else replace(solver, takes_band=rays.takes_band)


def _best_rays(theory: str, applies: Applies) -> Solver:
    best = rays.best
    return Solver(PlanarProblem, best.refine, applies, theory, best.refusal, best.takes_band)


def _slanted_too(solver: Solver) -> tuple[Solver, Solver]:
    """A ray solver, and the same for a point source, whose rays lie on Keller's cone."""
    return solver, for_point_source(solver)


def _spatial_rays(name: str, of_sector: str, of_rim: str) -> tuple[Solver, ...]:
    """The ray solvers of the 3-D scenes, with the theory of the scalar sector and of the others."""
    return (
        Solver(SectorProblem, lambda p, _: iter([sector_rays.trace(p, name)]), theory=of_sector),
        Solver(MetalSectorProblem, lambda p, _: iter([flat.trace_sector(p, name)]), theory=of_rim),
        _plate_rays(name, of_rim),
    )


def _plate_rays(name: str, theory: str) -> Solver:
    def applies(problem: PlateProblem) -> bool:
        # Between two directions, optics alone has no field but in the one that the plate mirrors.
        return name != "go" or not (problem.sources.far and problem.observers.far)

    return Solver(PlateProblem, lambda p, _: iter([flat.trace(p, name)]), applies, theory)


_RIGOROUS = (
    Method(
        "exact",
        "Exact",
        "The best rigorous method for this scene",
        (
            _planar(wedge_integral.refine, "sommerfeld", rays.best.is_classic_wedge),
            _planar(impedance_wedge.refine, "maliuzhinets", impedance_wedge.applies),
            _planar(thin.refine, "mathieu", thin.applies),
            _planar(planes.refine, "integral-equation", planes.applies),
            for_point_source(
                _planar(wedge_integral.refine, "sommerfeld", rays.best.is_classic_wedge)
            ),
            for_point_source(_planar(by_line_sources, "axial-integral", planes.applies)),
            Solver(RoadProblem, partial(by_parseval, rigorous(at_any_slant)), _is_meshed, "road"),
            Solver(SectorProblem, sector_series.refine, theory="sphero-conal"),
            Solver(MetalSectorProblem, sector_debye.refine, theory="debye"),
            Solver(PlateProblem, plate.refine, plate.applies, "plate-galerkin"),
        ),
        rigorous=True,
        colour="#1c2430",
        dash=(),
    ),
    Method(
        "series",
        "Series",
        "The eigenfunction series; rigorous",
        (
            _planar(
                wedge_series.refine,
                "wedge-series",
                lambda p: rays.best.is_classic_wedge(p) and not p.both_far,
            ),
            _planar(mathieu_series.refine, "mathieu", thin.applies),
            _planar(circle_series.refine, "circle-series", circle_series.applies),
        ),
        rigorous=True,
        colour="#56b4e9",
        dash=(12, 5),
    ),
    Method(
        "shanks",
        "Series, Shanks",
        "The series, with Shanks's transform",
        (_planar(mathieu_series.refine_by_shanks, "shanks", thin.applies),),
        rigorous=True,
        colour="#8c6d31",
        dash=(6, 2, 1, 2),
    ),
    Method(
        "galerkin",
        "Galerkin",
        "Galerkin's method; rigorous",
        (_planar(galerkin.refine, "galerkin", galerkin.applies),),
        rigorous=True,
        colour="#003f7f",
        dash=(3, 5),
    ),
    Method(
        "fresnel",
        "Fresnel form",
        "In Fresnel integrals; rigorous",
        (Solver(PlanarProblem, junction.refine, junction.applies, "junction"),),
        rigorous=True,
        colour="#8c6d31",
        dash=(4, 6),
    ),
)

_ASYMPTOTIC = (
    Method(
        "utd",
        "UTD",
        "The best ray solution: uniform diffraction",
        (
            *_slanted_too(_best_rays("utd", rays.best.is_classic_wedge)),
            *_slanted_too(_best_rays("all-orders", rays.best.applies)),
            *_spatial_rays("utd", "sector-interaction", "rim-interaction"),
        ),
        colour="#e8590c",
        dash=(7, 4),
    ),
    Method(
        "utd-double",
        "UTD, double",
        "Rays over two edges at most",
        _slanted_too(_rays(rays.UTD_DOUBLE, "double-diffraction", _has_several_edges)),
        colour="#0072b2",
        dash=(5, 5),
    ),
    Method(
        "utd-single",
        "UTD, single",
        "No rays between edges",
        (
            *_slanted_too(_rays(rays.UTD_SINGLE, "utd")),
            *_spatial_rays("utd-single", "sector-tip", "rim-tips"),
        ),
        colour="#009e73",
        dash=(9, 3, 2, 3),
    ),
    Method(
        "utd-edges",
        "UTD, edges only",
        "No ray from the tip",
        _spatial_rays("utd-edges", "sector-edges", "sector-edges"),
        colour="#7a3e9d",
        dash=(4, 3),
    ),
    Method(
        "utd-cascade",
        "UTD, cascade",
        "A product of wedge coefficients",
        _slanted_too(_rays(rays.UTD_CASCADE, "cascade", _has_several_edges)),
        colour="#7a3e9d",
        dash=(4, 3),
    ),
    Method(
        "spectral",
        "Spectral",
        "Double spectral integral",
        (_rays(rays.SPECTRAL, "spectral", _is_thick_screen),),
        colour="#56b4e9",
        dash=(12, 3, 2, 3, 2, 3),
    ),
    Method(
        "gtd",
        "GTD",
        "Keller's rays; they diverge on shadow boundaries",
        _slanted_too(_rays(rays.GTD, "gtd")),
        colour="#cc79a7",
        dash=(2, 2),
    ),
    Method(
        "go",
        "GO",
        "Geometrical optics: no diffraction",
        (*_slanted_too(_rays(rays.GO, "optics")), *_spatial_rays("go", "optics", "optics")),
        colour="#e69f00",
        dash=(14, 4),
    ),
)


def _screening(name: str, formula: screening.Formula) -> tuple[Solver, Solver]:
    refine = partial(screening.refine, formula)
    return _slanted_too(Solver(PlanarProblem, refine, screening.applies, name))


_ENGINEERING = (
    Method(
        "kirchhoff",
        "Kirchhoff",
        "Physical optics: the lit faces reflect as planes",
        (
            Solver(
                PlanarProblem, mean_over_black(kirchhoff.refine), kirchhoff.applies, "kirchhoff"
            ),
            _plate_rays("kirchhoff", "rim-optics"),
        ),
        colour="#b2182b",
        dash=(10, 3, 1, 3),
    ),
    Method(
        "luebbers",
        "Luebbers",
        "The usual heuristic rays for a lossy wedge",
        (Solver(PlanarProblem, mean_over_black(luebbers.refine), luebbers.applies, "luebbers"),),
        colour="#b2182b",
        dash=(7, 4),
    ),
    Method(
        "itu-p526",
        "ITU-R P.526",
        "The knife edge, and Deygout's rule for several",
        _screening("itu-p526", screening.deygout),
        colour="#4d9221",
        dash=(16, 4, 4, 4),
    ),
    Method(
        "bullington",
        "Bullington",
        "One knife edge in place of all obstacles",
        _screening("bullington", screening.bullington),
        colour="#808000",
        dash=(1, 3),
    ),
    Method(
        "iso-9613-2",
        "ISO 9613-2",
        "The screening of outdoor noise",
        _screening("iso-9613-2", screening.iso_9613_2),
        colour="#01665e",
        dash=(8, 8),
    ),
    Method(
        "maekawa",
        "Maekawa",
        "The chart for a thin noise barrier",
        _screening("maekawa", screening.maekawa),
        colour="#8c510a",
        dash=(3, 2, 3, 6),
    ),
)

for _method in (*_RIGOROUS, *_ASYMPTOTIC):
    register(_method)
for _method in _ENGINEERING:
    register(replace(_method, is_rule_of_thumb=True))
