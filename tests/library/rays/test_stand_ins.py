"""The rays on arcs, on dark fills and through walls."""

import numpy as np
import pytest

import edgewave as ew
from edgewave.results.overlays import rays_to
from tests.cases import arc, far, line, misfit, plane, points
from tests.layouts import box, disc, lit

FACES = ["soft", "hard", ew.Impedance(0.5 + 0.2j)]
BRICK = ew.Dielectric(4 - 0.1j)


def check(problem, within, covered=0.9):
    rays, truth = ew.solve(problem, "utd"), ew.solve(problem, tolerance=1e-5).field
    assert misfit(rays.field, truth) < within
    assert np.mean(np.abs(rays.field - truth) <= rays.error_band) >= covered
    np.testing.assert_allclose(sum(rays.parts.values()), rays.field)
    return rays


@pytest.mark.parametrize("boundary", FACES)
@pytest.mark.parametrize("radius", [3, 40])
def test_a_circle_is_within_two_per_cent(radius, boundary):
    circle = [disc(1j, radius, boundary=boundary)]
    check(lit(circle, line(3 * radius), arc(1.6 * radius)), 0.02, 0.8)
    check(lit(circle, plane(0), far(range(0, 360, 5))), 0.02, 0.8)


@pytest.mark.parametrize("boundary", FACES)
def test_creeping_rays_take_over_from_the_direct_one_with_no_step(boundary):
    across = points(-40 + 20j + 1j * np.array([-1e-7, 0, 1e-7]))
    rays = ew.solve(lit([disc(0, 20, boundary=boundary)], plane(0), across), "utd")
    assert np.ptp(np.abs(rays.parts["direct"])) == pytest.approx(1)
    assert np.abs(np.diff(rays.field)).max() < 1e-4


def test_a_huge_circle_has_the_echo_of_geometrical_optics():
    radar = lit([disc(0, 1e5, boundary="hard")], plane(0), far([0, 77], "backscatter"))
    np.testing.assert_allclose(ew.solve(radar, "utd").echo_width, np.pi * 1e5, rtol=1e-4)


def test_the_drawn_rays_of_a_circle_have_the_lengths_of_their_phases():
    problem = lit([disc(0, 30, boundary="hard")], line(-80 + 5j), points([20 + 70j]))
    shorter = problem.replace({"wavelength": 1 / (1 + 1e-5)})
    rays, changed = (rays_to(each, 20 + 70j, "utd", 100) for each in (problem, shorter))
    assert [ray.name for ray in rays] == ["direct", "reflected", "creeping, the long way"]
    for ray, other in zip(rays, changed, strict=True):
        length = np.angle(ray.field / other.field) / (2e-5 * np.pi)
        assert np.abs(np.diff(ray.paths[0])).sum() == pytest.approx(length, rel=0.02)


def test_arcs_among_other_bodies_and_on_the_ground_are_facets():
    bodies = [disc(0, 1.5, boundary="hard"), box(4, 5 + 2j, boundary="soft")]
    check(lit(bodies, line(-5 + 1j), arc(7, 1, 179), "hard"), 0.02)


@pytest.mark.parametrize("wave", ["E", "H"])
def test_a_dark_fill_reflects_as_an_impedance(wave):
    block = [box(0, 6 + 5j, fill=ew.Dielectric(5.3 - 1j))]
    check(lit(block, line(-7 + 3j), arc(12, 1, 179), "hard", wave), 0.03)


@pytest.mark.parametrize("wave", ["E", "H"])
@pytest.mark.parametrize("ground", [None, "soft"])
def test_rays_pass_through_a_wall(wave, ground):
    wall = [box(-5j * (not ground), 0.1 + 6j, fill=BRICK)]
    rays = check(lit(wall, line(-5 + 1j), arc(8, 1, 179), ground, wave), 0.05, 0.8)
    assert np.abs(rays.parts["through the wall"]).max() > 0.2 * np.abs(rays.field).max()


def test_a_wide_wall_passes_what_a_slab_does():
    # Half a wavelength inside it, a slab with no loss reflects nothing.
    for thickness, passed in ((0.25, 1.0), (0.125, 0.8)):
        wall = [box(-1e5j, thickness + 1e5j, fill=ew.Dielectric(4.0))]
        behind = ew.solve(lit(wall, line(-9), points([9])), "utd")
        assert 10 ** (-behind.insertion_loss_db[0] / 20) == pytest.approx(passed, rel=1e-3)


def test_the_rays_give_no_field_inside_a_fill_and_say_so():
    rays = ew.solve(lit([box(-5j, 0.2 + 5j, fill=BRICK)], plane(170), points([0.1, 2])), "utd")
    assert (rays.field == 0).tolist() == [True, False]
    assert "no field inside a fill" in rays.notes[0]


@pytest.mark.parametrize(
    ("bodies", "source", "words"),
    [
        ([ew.PolygonBody([(0, 0), (1, 0), (0, 1)], fill=BRICK)], plane(0), "through a clear body"),
        ([disc(0, 0.4, fill=BRICK)], plane(0), "through a clear body"),
        ([box(0, 9 + 9j, fill=ew.Dielectric(5 - 2j))], line(4 + 4j), "start inside a fill"),
        ([box(x, x + 0.1 + 3j, fill=BRICK) for x in range(4)], plane(0), "3 walls at most"),
        (
            [box(x, x + 1 + 1j, boundary=ew.Impedance(0.3j)) for x in (0, 2)],
            plane(0),
            "level edges",
        ),
        ([disc(0, 1e4, boundary="soft"), disc(3e4, 1, boundary="soft")], plane(0), "1,500 facets"),
    ],
)
def test_what_rays_cannot_treat_is_refused_with_the_reason(bodies, source, words):
    problem = lit(bodies, source, points([-2e4]))
    assert "utd" not in ew.methods(problem)
    with pytest.raises(ew.InputError, match=words):
        ew.solve(problem, "utd")
