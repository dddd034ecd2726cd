"""The plate's exact method and its rays against the references and each other."""

import numpy as np

import edgewave as ew
from benchmarks.tables import header, per_cent, row
from tests import cases as c
from tests.library.space import cases as s

RAYS = ("kirchhoff", "utd-single", "utd")


def _references() -> None:
    tolerances = (1e-3, 1e-4)
    asked = (f"Asked {each:.0e}: error / estimate" for each in tolerances)
    header("Reference", "Its accuracy", *asked, *(f"`{name}`" for name in RAYS))
    for name in c.reference_names("plate-"):
        case, truth, accuracy = c.reference(name)
        exact = (ew.solve(case, tolerance=each) for each in tolerances)
        cells = [f"{c.misfit(each.field, truth):.0e} / {each.error:.0e}" for each in exact]
        cells += [per_cent(c.misfit(ew.solve(case, each).field, truth)) for each in RAYS]
        row(f"`{name}`", f"{accuracy:.0e}", *cells)


def _diagonal() -> None:
    header("Metal plate", "Polarization", *(f"`{name}`" for name in RAYS))
    for width, height in ((5, 3), (15, 9)):
        for polarization in (0, 90):
            scan = s.cut(40, 0, 60, 121, "backscatter")
            case = c.case(s.plate(width, height, "metal"), s.wave(0, 0, polarization), scan)
            exact, *rays = (
                ew.solve(case, name, tolerance=1e-3).component("co").level_db
                for name in ("exact", *RAYS)
            )
            gaps = (f"{np.abs(each - exact).mean():.2f} dB" for each in rays)
            row(f"{width}λ × {height}λ", f"{polarization}°", *gaps)


def _survey() -> None:
    header("Plate", *s.BOUNDARIES)
    for width, height in ((0.5, 0.5), (1, 1), (3, 2), (6, 0.5), (10, 6)):
        radius, cells = np.hypot(width, height) / 2 + 0.5, []
        for boundary in s.BOUNDARIES:
            waves = [s.wave(*each, 30) for each in s.random_angles(4, seed=1)]
            sources = [*waves, *(s.near_source(boundary, p) for p in s.sphere(2 * radius, 2, 2))]
            errors = [
                max(_error(c.case(s.plate(width, height, boundary), e, scan)) for e in sources)
                for scan in (s.directions(s.random_angles(80)), s.points(s.sphere(radius, 80)))
            ]
            cells.append(" / ".join(map(per_cent, errors)))
        row(f"{width}λ × {height}λ", *cells)


def _error(case: ew.Case) -> float:
    return c.misfit(ew.solve(case, "utd").field, ew.solve(case, tolerance=1e-4).field)


def space_tables() -> None:
    _references()
    _diagonal()
    _survey()


if __name__ == "__main__":
    space_tables()
