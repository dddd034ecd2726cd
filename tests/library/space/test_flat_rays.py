import numpy as np
import pytest

import edgewave as ew
from edgewave.case import transverse_vectors, unit_vectors
from edgewave.method.rays.flat import engine
from tests.cases import case, misfit, reference, reference_names
from tests.library.space.cases import (
    BOUNDARIES,
    K,
    aperture,
    cut,
    directions,
    electric,
    near_source,
    plate,
    points,
    polygon,
    random_angles,
    sector,
    solved,
    sphere,
    wave,
)

TRIANGLE = [[-1.0, -0.8], [1.6, 0.1], [-0.5, 1.1]]
PLACE = [0.7, -2.2, -3.1]


def error_of(scene, source, scan, method="utd"):
    rays, exact = (solved(scene, source, scan, each, 1e-3).field for each in (method, "exact"))
    return misfit(rays, exact)


def scan_of(far, count=24):
    return directions(random_angles(count)) if far else points(sphere(2.3, count))


@pytest.mark.parametrize("name", reference_names("plate-", "vector-"))
def test_the_rays_meet_the_references_and_need_the_edges_interaction(name):
    lit, truth, _ = reference(name)
    result = ew.solve(lit, "utd")
    assert misfit(result.field, truth) < min(
        0.02, misfit(ew.solve(lit, "utd-single").field, truth) / 3
    )
    np.testing.assert_allclose(sum(result.parts.values()), result.field, atol=1e-12)
    assert result.notes == ()


@pytest.mark.parametrize("polarization", [0, 90])
def test_in_the_diagonal_cut_only_corners_return(polarization):
    lit = case(plate(5, 3, "metal"), wave(0, 0, polarization), cut(40, 0, 60, 31, "backscatter"))
    exact, rays = ew.solve(lit, tolerance=1e-3), ew.solve(lit, "utd")
    assert np.abs(rays.component("co").level_db - exact.component("co").level_db).mean() < 0.5
    sizes = {name: np.abs(part[15:]).max() for name, part in rays.parts.items()}
    assert max(sizes["reflected"], sizes["edge 1"], sizes["edge 2"]) < 1e-6 * sizes["tip 1"]


@pytest.mark.parametrize(
    ("near", "far"), [(False, False), (False, True), (True, False), (True, True)]
)
@pytest.mark.parametrize("shape", [plate, aperture])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_rays_follow_the_exact_field_between_any_ends(boundary, shape, near, far):
    source = near_source(boundary, PLACE) if near else wave(50, 20, 30)
    bound = 0.02 if boundary == "metal" else 0.005
    assert error_of(shape(2, 1.5, boundary), source, scan_of(far)) < bound


@pytest.mark.parametrize("angle", [20, 150, 270])
def test_the_metal_sectors_rays_follow_its_series(angle):
    scan = points(sphere(1.5, 20))
    assert error_of(sector(angle), wave(50, 200, 30), scan) < 0.015
    assert error_of(sector(angle), near_source("metal", PLACE), scan) < 0.02


def test_the_rays_of_a_metal_half_plane_are_exact():
    assert error_of(sector(180), wave(50, 200, 30), points(sphere(1, 12)), "utd-single") < 1e-3


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_rays_hold_in_the_plates_own_plane(boundary):
    scene, round_about = plate(2, 1.5, boundary), np.arange(0, 360, 15)
    level = directions([[40, 200], *np.c_[np.full(24, 90), round_about]])
    assert error_of(scene, wave(50, 20, 30), level) < 0.03
    assert error_of(scene, wave(50, 20, 30), points(2 * unit_vectors(90, round_about))) < 0.03
    assert error_of(scene, wave(0, 0, 90), cut(0, 45, 135, 7, "backscatter")) < 0.03


@pytest.mark.parametrize("method", ["utd", "utd-single", "kirchhoff"])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_flash_is_finite_smooth_and_made_of_finite_parts(boundary, method):
    scan = directions([[each, 33] for each in (0, 1e-12, 1e-7, 1e-4, 1e-3)], "backscatter")
    result = solved(polygon(3 * np.array(TRIANGLE), boundary), wave(0, 0), scan, method)
    flash = np.abs(result.field).reshape(5, -1)[:, 0]
    assert flash == pytest.approx(9 * 2.245, rel=0.05)
    assert np.ptp(flash) < 1e-4 * flash[0]
    assert max(np.abs(part).max() for part in result.parts.values()) < 1.1 * flash[0]


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_field_is_continuous_across_the_shadows_of_edges_and_corners(boundary):
    touched = np.array([[1, 0.2, 0], [1, 0.75, 0]])
    steps = np.vstack([np.zeros(3), 1e-5 * sphere(1, 6)])
    for source, back in (
        (wave(0, 0), np.array([0, 0, 1])),
        (near_source(boundary, PLACE), (PLACE - touched) / 4),
    ):
        scan = points((touched - 1.5 * back + steps[:, None]).reshape(-1, 3))
        go, total = (solved(plate(2, 1.5, boundary), source, scan, m) for m in ("go", "utd"))
        size = np.abs(total.incident).max()
        assert np.abs(np.diff(go.field.reshape(7, -1), axis=0)).max() > 0.3 * size
        # A dipole's rays are of the first order in 1/kR, and leave a step of the second.
        step = 0.01 if source["kind"] == "dipole" else 3e-3
        assert np.abs(np.diff(total.field.reshape(7, -1), axis=0)).max() < step * size


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_turned_and_shifted_rectangle_gives_the_turned_pattern(boundary):
    angles, shift = random_angles(12), np.array([0.4, -0.7, 0])
    corners = np.array([1 + 0.75j, 1 - 0.75j, -1 - 0.75j, -1 + 0.75j]) * np.exp(1j * np.radians(25))
    moved = polygon(np.c_[corners.real, corners.imag] + shift[:2], boundary)
    assert "exact" not in ew.methods(case(moved, wave(50, 45), directions(angles)))
    rays = solved(moved, wave(50, 45, 30), directions(angles), "utd").field
    exact = solved(plate(2, 1.5, boundary), wave(50, 20, 30), directions(angles - [0, 25])).field
    delay = np.exp(1j * K * (unit_vectors(*angles.T) + unit_vectors(50, 45)) @ shift)
    assert misfit(rays, (exact.T * delay).T) < 0.015


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_triangle_obeys_the_optical_theorem_and_reciprocity(boundary):
    cosines, weights = np.polynomial.legendre.leggauss(20)
    theta, phi = np.meshgrid(np.degrees(np.arccos(cosines)), np.arange(32) * 360 / 32)
    scan = directions([*np.c_[theta.ravel(), phi.ravel()], [130, 200], [70, 110]])
    scene = polygon(TRIANGLE, boundary)
    field = solved(scene, wave(50, 20, 0), scan, "utd").field.reshape(642, -1)
    power = (np.abs(field[:-2]) ** 2).sum(axis=1).reshape(32, 20) @ weights
    assert 2 * np.pi * power.mean() == pytest.approx(-4 * np.pi / K * field[-2, 0].imag, rel=0.01)
    back = solved(scene, wave(70, 110, 0), directions([[50, 20]]), "utd").field.ravel()[0]
    assert back == pytest.approx(field[-1, 0], abs=0.005)


def summed_current(boundary, source, places):
    """The field of physical optics on a plate of 2 × 1.5, by a sum over its area."""
    nodes, weights = np.polynomial.legendre.leggauss(30)
    x, y = np.meshgrid(nodes, 0.75 * nodes)
    on_plate, towards = np.c_[x.ravel(), y.ravel(), 0 * x.ravel()], unit_vectors(*source[:2])[0]
    lit = 1.5 * np.outer(weights, weights).ravel() * np.exp(1j * K * on_plate @ towards)
    ways = places[:, None] - on_plate
    distance = np.linalg.norm(ways, axis=-1, keepdims=True)
    green = lit[:, None] * np.exp(-1j * K * distance) / (4 * np.pi * distance)
    ways, near = ways / distance, 1 / (1j * K * distance)
    if boundary == "soft":
        return -1j * K * towards[2] * green.sum(axis=(1, 2))
    if boundary == "hard":
        return 1j * K * (green * (1 + near) * ways[..., 2:]).sum(axis=(1, 2))
    field = electric(*source)
    if boundary == "aperture":  # by Smythe's formula, from the incident E in the hole
        return (
            1j * K * (green * (1 + near) * np.cross(ways, np.cross([0, 0, 1], field))).sum(axis=1)
        )
    current, near = np.cross([0, 0, 1], np.cross(field, towards)), near * (1 + near)
    dyad = (1 + near) * current - (1 + 3 * near) * (ways @ current)[..., None] * ways
    return -1j * K * (green * dyad).sum(axis=1)


@pytest.mark.parametrize("boundary", [*BOUNDARIES, "aperture"])
def test_kirchhoffs_rim_integral_is_the_integral_over_the_area(boundary):
    angles, source = random_angles(10), (50, 20, 30)
    scene = aperture(2, 1.5, "metal") if boundary == "aperture" else plate(2, 1.5, boundary)
    angles[:, 0] = 95 + angles[:, 0] * 0.45 if boundary == "aperture" else angles[:, 0]
    near = solved(scene, wave(*source), points(places := 2 * unit_vectors(*angles.T)), "kirchhoff")
    scattered = near.field if boundary == "aperture" else near.scattered
    assert misfit(scattered, summed_current(boundary, source, places)) < 3e-3
    far = 1e6 * summed_current(boundary, source, 1e6 * unit_vectors(*angles.T))
    far = far if far.ndim == 1 else np.einsum("pci,pi->pc", transverse_vectors(*angles.T), far)
    assert misfit(solved(scene, wave(*source), directions(angles), "kirchhoff").field, far) < 3e-3


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_ray_that_skims_across_a_narrow_plate_is_resolved(boundary):
    forwards = directions([[60, 290], *([88, phi] for phi in range(270, 320, 5))])
    assert error_of(plate(3, 0.5, boundary), wave(88.6, 112, 30), forwards) < 0.03


@pytest.mark.parametrize("boundary", ["hard", "metal"])
def test_a_dense_backscatter_is_that_of_its_directions_one_by_one(boundary):
    scene = polygon(TRIANGLE, boundary)
    whole = solved(scene, wave(0, 0, 30), cut(20, -75, 75, 151, "backscatter"), "utd")
    each = [solved(scene, wave(t, 20, 30), directions([[t, 20]]), "utd") for t in (3, 37, 74)]
    alone = np.array([result.parts["higher orders"][0] for result in each])
    assert misfit(whole.parts["higher orders"][[78, 112, 149]], alone) < 0.03


def test_a_huge_plate_keeps_the_rays_near_its_corners_and_says_so():
    result = solved(plate(3000, 2000, "hard"), wave(0, 0), directions([[0, 0], [30, 40]]), "utd")
    assert abs(result.field[0]) == pytest.approx(6e6, rel=1e-4)
    assert np.abs(result.parts["second order"]).min() > 0
    assert any("only within" in note for note in result.notes)


def test_the_chords_near_the_corners_give_most_of_the_interaction(monkeypatch):
    lit = case(plate(9, 7, "soft"), wave(0, 0), cut(40, 25, 55, 7, "backscatter"))
    whole, single = (ew.solve(lit, method).field for method in ("utd", "utd-single"))
    monkeypatch.setattr(engine, "MOST_RIM_ELEMENTS", 190)
    result = ew.solve(lit, "utd")
    assert "only within" in result.notes[0]
    assert misfit(result.field, whole) < misfit(single, whole) / 3
