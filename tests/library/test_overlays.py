import numpy as np
import pytest

import edgewave as ew
from edgewave.results.overlays import at_point, optical_boundaries, rays_to
from tests import cases
from tests.cases import arc, line, plane

SET_UPS = {
    "wedge": (cases.wedge(270, "hard", "soft"), plane(50)),
    "black junction": (cases.wedge(180, "soft", "black"), plane(60)),
    "ridge": (cases.ridge(1.6, "hard"), line(0.5 + 4j)),
    "notch": (cases.polygon(cases.NOTCHED, "hard"), line(2.5 + 3j)),
    "square corner": (cases.polygon(cases.L_SHAPE, "soft"), plane(31)),
}


def directions(scene, source):
    lines = optical_boundaries(cases.case(scene, source, arc(3)), 10)
    return sorted((round(np.angle(b.end - b.start, deg=True) % 360), b.reflected) for b in lines)


def test_a_wedge_has_its_boundaries_at_180_degrees_less_and_plus_the_incidence():
    assert directions(*SET_UPS["wedge"]) == [(130, True), (230, False)]
    assert directions(cases.wedge(360, "black", "black"), plane(50)) == [(230, False)]
    assert directions(cases.wedge(90, "hard", "hard"), plane(50)) == []


@pytest.mark.parametrize("name", SET_UPS)
def test_geometrical_optics_jumps_exactly_where_a_circle_crosses_a_boundary(name):
    case = cases.case(*SET_UPS[name], arc(3.3, 0.003, 360.003, 20001), wavelength=2.0)
    points = case.scan.places().values
    jumps = np.flatnonzero(np.abs(np.diff(ew.solve(case, "go").field)) > 0.03)
    crossed = set()
    for start, end, _ in optical_boundaries(case, 50):
        local = (points - start) / (end - start)
        within = (local.real > 0) & (local.real < 1)
        crossed |= set(np.flatnonzero(np.diff(local.imag > 0) & within[1:]))
    assert crossed
    assert crossed == set(jumps)


@pytest.mark.parametrize("name", SET_UPS)
def test_the_rays_to_a_point_sum_to_its_field_and_run_through_free_space(name):
    case, point = cases.case(*SET_UPS[name], arc(3), wavelength=0.5), 1.3 + 2.4j
    rays = rays_to(case, point, "utd", 20)
    assert sum(ray.field for ray in rays) == pytest.approx(
        ew.solve(at_point(case, point), "utd").field[0]
    )
    outline = case.scene.outline()
    for ray in rays:
        assert ray.paths or ray.name == "higher orders"
        for path in ray.paths:
            along = path[:-1] + np.diff(path) * np.linspace(0.01, 0.99, 30)[:, None]
            where = outline.locate(along.ravel())
            assert path[-1] == pytest.approx(point)
            assert where.distance[where.inside].max(initial=0) < 1e-6


@pytest.mark.filterwarnings("error")
def test_a_source_on_an_edge_has_rays_too():
    case = cases.case(cases.ridge(1, "hard"), line(1 + 0j), arc(3))
    rays = rays_to(case, 2 + 1j, "utd", 9)
    assert sum(ray.field for ray in rays) == pytest.approx(
        ew.solve(at_point(case, 2 + 1j)).field[0], rel=0.01
    )


def test_a_reflected_path_is_as_long_as_the_way_from_the_image():
    case = cases.case(cases.wedge(300, "hard", "hard"), line(3 + 2j), arc(3))
    [path] = next(r.paths for r in rays_to(case, 1 + 1j, "utd", 9) if r.name == "reflected")
    assert np.abs(np.diff(path)).sum() == pytest.approx(abs(3 - 2j - (1 + 1j)))
