from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import integrate

import edgewave as ew
from edgewave.case import scaled_case, transverse_vectors, unit_vectors
from edgewave.method.analytic.plate.reactions import _moments
from edgewave.method.analytic.plate.system import System
from edgewave.physics import SOFT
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
    random_angles,
    solved,
    sphere,
    wave,
)

AXIS = unit_vectors(50, 70)[0]


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4])
@pytest.mark.parametrize("name", reference_names("plate-"))
def test_it_meets_the_references_and_knows_its_error(name, tolerance):
    lit, truth, accuracy = reference(name)
    result = ew.solve(lit, tolerance=tolerance)
    assert result.field.shape == truth.shape
    assert misfit(result.field, truth) <= min(tolerance, result.error + accuracy)
    assert 0 < result.error <= tolerance
    assert result.notes == ()


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize(("width", "height"), [(0.02, 0.03), (0.4, 0.7), (3, 0.1), (1.5, 1)])
def test_the_estimate_is_above_the_error(width, height, boundary):
    for source, scan in (
        (wave(70, 25, 40), directions(random_angles(12))),
        (near_source(boundary, [0.3, -0.2, 0.4]), points(sphere(0.8 * width, 12))),
    ):
        rough, fine = (
            solved(plate(width, height, boundary), source, scan, tolerance=each)
            for each in (1e-3, 1e-5)
        )
        assert misfit(rough.field, fine.field) <= rough.error <= 1e-3


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_optical_theorem_holds(boundary):
    cosines, weights = np.polynomial.legendre.leggauss(16)
    theta, phi = np.meshgrid(np.degrees(np.arccos(cosines)), np.arange(32) * 360 / 32)
    scan = directions([*np.c_[theta.ravel(), phi.ravel()], [130, 200]])
    field = solved(plate(1.5, 1, boundary), wave(50, 20, 30), scan).field.reshape(513, -1)
    power = (np.abs(field[:-1]) ** 2).sum(axis=1).reshape(32, 16) @ weights
    forward = field[-1, 0]
    if boundary == "metal":
        forward = field[-1] @ transverse_vectors(130, 200)[0] @ electric(50, 20, 30)
    assert 2 * np.pi * power.mean() == pytest.approx(-4 * np.pi / K * forward.imag, rel=1e-4)


@pytest.mark.parametrize("shape", [plate, aperture])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_it_is_reciprocal_between_near_and_far_ends(boundary, shape):
    scene, here = shape(1.5, 1, boundary), [0.4, 0.3, 0.2]
    for theta in (40, 120):
        near = solved(scene, wave(theta, 200, 90), points([here])).scattered[0]
        far = solved(scene, near_source(boundary, here), directions([[theta, 200]])).field[0]
        near, far = (near @ AXIS, far[1]) if boundary == "metal" else (near, far)
        assert near == pytest.approx(4 * np.pi * far, rel=1e-4)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_far_points_see_the_pattern_in_any_unit(boundary):
    angles, radius = random_angles(6), 1e6
    lit = scaled_case(case(plate(1.5, 1, boundary), wave(50, 20, 30), directions(angles)), 0.03)
    distant = lit.replace({"scan": points(0.03 * radius * unit_vectors(*angles.T))})
    near = ew.solve(distant, tolerance=1e-4).scattered * 0.03 * radius
    if boundary == "metal":
        near = np.einsum("pci,pi->pc", transverse_vectors(*angles.T), near)
    assert misfit(near, ew.solve(lit, tolerance=1e-4).field) < 2e-4


@pytest.mark.parametrize("near", [False, True])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_boundary_condition_holds_on_both_faces(boundary, near):
    source = near_source(boundary, [0.3, -0.2, 0.9]) if near else wave(50, 20, 30)
    places, step = np.array([[0.1, 0.2, 0], [-0.3, -0.1, 0]]), 1e-3
    heights = np.array([0, 1, 2, -1e-9, -1, -2])[:, None, None] * [0, 0, step]
    scan = points((places + heights).reshape(-1, 3))
    result = solved(plate(1, 0.8, boundary), source, scan, tolerance=1e-3)
    field = result.field.reshape(2, 3, 2, -1) / np.abs(result.incident).max()
    if boundary == "hard":
        residual = (4 * field[:, 1] - 3 * field[:, 0] - field[:, 2]) / (2 * step * K)
    else:
        residual = field[:, 0, :, :2]
    assert np.abs(residual).max() < 0.01


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_field_goes_through_an_aperture_and_obeys_the_screen(boundary):
    places = np.array([[0.1, 0.2, 0], [1.5, -0.1, 0]])
    scan = points([*places, *(places - [0, 0, 1e-9])])
    for source in (wave(50, 20, 30), near_source(boundary, [0.3, -0.2, -0.9])):
        result = solved(aperture(1, 0.8, boundary), source, scan, tolerance=1e-3)
        field = result.field.reshape(2, 2, -1) / np.abs(result.incident).max()
        assert np.abs(field[0, 0] - field[1, 0]).max() < 0.01 < np.abs(field[0, 0]).max()
        assert boundary == "hard" or np.abs(field[:, 1, :2]).max() < 1e-4


def test_a_small_soft_square_has_its_known_capacitance():
    """Read and others give 0.3667874 for the unit square, in units of 4π·ε0."""
    result = solved(plate(1e-4, 1e-4, "soft"), wave(0, 0), directions([[70, 0]]), tolerance=1e-6)
    assert -result.field[0].real / 1e-4 == pytest.approx(0.3667874, abs=1e-6)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_backscatter_is_the_far_field_towards_each_source(boundary):
    scene, angles = plate(1.5, 1, boundary), random_angles(3)
    back = solved(scene, wave(0, 0, 30), directions(angles, "backscatter")).field
    each = [solved(scene, wave(*pair, 30), directions([pair])).field[0] for pair in angles]
    assert misfit(back, np.array(each)) < 1e-4


def test_the_recurrence_gives_the_toroidal_moments():
    shifts = np.array([1e-6, 3e-3, 0.02, 0.7, 1.99])
    for s, found in zip(shifts, _moments(shifts, 30)[[0, 29]].T, strict=True):

        def weight(t, s=s):
            return 2 / np.sqrt(2 * s + ((1 - s / 2) * np.sin(t)) ** 2)

        truth = [integrate.quad(weight, 0, np.pi / 2, weight="cos", wvar=n)[0] for n in (0, 58)]
        assert found == pytest.approx(truth, abs=1e-8)


def test_a_plate_past_the_limit_is_refused_with_the_advice_to_use_rays():
    with pytest.raises(ew.InputError, match=r"60 × 40 wavelengths is too large.*use rays"):
        solved(plate(60, 40, "metal"), wave(0, 0), cut(0, 0, 90, 91))
    with pytest.raises(ew.InputError, match=r"too long for 100,000 points.*rays"):
        solved(plate(20, 12, "metal"), wave(0, 0), cut(0, 0, 90, 100_000, "backscatter"))


def test_threads_can_share_a_kept_system():
    counts = 16, 16
    system = System.kept((0.5, 0.7), SOFT, counts, 6, counts)
    moments = np.random.default_rng(0).normal(size=(100, 1, *counts)) + 0j
    alone = system.densities(moments)
    with ThreadPoolExecutor(4) as pool:
        together = pool.map(system.densities, [moments] * 60)
        assert max(misfit(each, alone) for each in together) < 1e-12
