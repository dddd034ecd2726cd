from itertools import permutations

import numpy as np
import pytest

import edgewave as ew
from edgewave.method.bie.levels import LEVELS
from edgewave.method.bie.meshing import Mesher
from tests.cases import (
    L_SHAPE,
    arc,
    case,
    far,
    field,
    line,
    misfit,
    plane,
    points,
    polar,
    polygon,
    random_polygon,
    strip,
)

TRIANGLE = np.array([-1 - 0.6j, 1.4 - 0.6j, 0.1 + 1.1j])


@pytest.mark.parametrize("seed", range(6))
def test_scattered_power_obeys_the_optical_theorem(seed):
    rng = np.random.default_rng(seed)
    pattern = field(random_polygon(rng), plane(40), far(np.arange(220, 580, 4)), tolerance=1e-8)
    assert np.mean(np.abs(pattern) ** 2) == pytest.approx(-pattern[0].real, rel=1e-7)


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("size", [0.5**0.5, 1.25**0.5, 1.0])
def test_the_field_on_and_near_a_square_passes_smoothly_through_its_resonances(size, boundary):
    def sample(side):
        places = side * np.array([0.5 + 0.1j, 0.51j - 0.2, 2])
        return field(strip(side, side, boundary), plane(20), points(places), tolerance=1e-8)

    assert misfit(sample(size), (sample(size - 1e-5) + sample(size + 1e-5)) / 2) < 1e-7


@pytest.mark.parametrize("gap", [0, 1e-11, 1e-7, 1e-3])
@pytest.mark.parametrize("place", ["face", "corner"])
def test_reciprocity_holds_with_one_end_at_a_hard_face(place, gap):
    body = polygon(TRIANGLE, ["soft", "hard", "hard"])
    along = TRIANGLE[2] - TRIANGLE[1]
    close = TRIANGLE[2] - (0.4 * along if place == "face" else 0) - 1j * gap * along
    there = field(body, line(close), points([3 + 1j]), tolerance=1e-8)
    back = field(body, line(3 + 1j), points([close]), tolerance=1e-8)
    assert misfit(there, back) < 2e-8


def test_the_boundary_conditions_hold_as_points_approach_the_faces():
    body, gaps = (
        polygon(TRIANGLE, ["soft", "hard", "hard"]),
        np.array([0, 1e-12, 1e-9, 1e-7, 1e-6, 3e-6, 1e-5]),
    )
    soft = field(body, plane(200), points(0.2 - 0.6j - 1j * gaps), tolerance=1e-10)
    np.testing.assert_allclose(soft, soft[-1] * gaps / gaps[-1], atol=1e-10)
    assert abs(soft[-1]) > 1e-6
    along = TRIANGLE[2] - TRIANGLE[1]
    hard = field(
        body, plane(200), points(TRIANGLE[1] + along * (0.5 - 0.3j * gaps)), tolerance=1e-10
    )
    np.testing.assert_allclose(hard, hard[0], atol=1e-9)


@pytest.mark.parametrize(
    ("boundary", "exponent"), [("soft", 2 / 3), (["soft", "hard", "soft", "hard"], 1 / 3)]
)
def test_the_field_vanishes_at_a_corner_with_meixners_exponent(boundary, exponent):
    square = polygon([0, -1, -1 - 1j, -1j], boundary)
    near, nearer = field(
        square, plane(20), points([*polar(np.array([1e-7, 1e-8]), 45), 2]), tolerance=1e-9
    )[:2]
    assert np.log10(abs(near / nearer)) == pytest.approx(exponent, abs=1e-3)


def test_turning_the_body_and_the_wave_turns_the_field():
    sides = ["soft", "hard", "hard"]
    expected = field(polygon(TRIANGLE, sides), plane(10), arc(2), tolerance=1e-9)
    turned = field(
        polygon(TRIANGLE * polar(1, 37), sides), plane(47), arc(2, 37, 397), tolerance=1e-9
    )
    assert misfit(turned, expected) < 2e-9


def test_a_vertex_in_the_middle_of_a_side_changes_nothing():
    split = polygon([-1 - 0.5j, 0.3 - 0.5j, 1 - 0.5j, 1 + 0.5j, -1 + 0.5j], "hard")
    for method, bound in (("exact", 2e-6), ("utd", 1e-9)):
        expected = field(strip(2, 1, "hard"), plane(250), arc(2), method)
        assert misfit(field(split, plane(250), arc(2), method), expected) < bound


@pytest.mark.parametrize("seed", range(6))
def test_the_error_estimate_is_safe_on_faces_and_corners(seed):
    body = random_polygon(np.random.default_rng(seed))
    vertices = np.array(body["vertices"]) @ [1, 1j]
    places = [*vertices, *(vertices + np.roll(vertices, 1)) / 2, *vertices * 1.001, 2]
    problem = case(body, line(1.6j), points(places))
    truth = ew.solve(problem, tolerance=1e-9).field
    for tolerance in (1e-3, 1e-6):
        result = ew.solve(problem, tolerance=tolerance)
        assert misfit(result.field, truth) <= result.error <= tolerance


@pytest.mark.parametrize("height", [0, 1e-5])
@pytest.mark.parametrize("along", [0.01, 0.05])
def test_a_source_on_a_face_beside_a_flat_joint_does_not_see_the_joint(along, height):
    source = line(along + 1j * height)
    jointed = field(polygon([-1 - 1j, 1 - 1j, 1, 0, -1], "hard"), source, arc(3))
    assert misfit(jointed, field(polygon([-1 - 1j, 1 - 1j, 1, -1], "hard"), source, arc(3))) < 1e-6


def test_a_source_on_a_face_beside_a_square_inner_corner_is_reciprocal():
    scene, inside, outside = polygon(np.divide(L_SHAPE, 2), "hard"), 0.03 + 0j, 2 + 1.5j
    there, back = (field(scene, line(a), points([b])) for a, b in permutations((inside, outside)))
    assert misfit(there, back) < 1e-6


@pytest.mark.parametrize("source", [None, 0.02 + 0j, 2e-9 + 1e-12j])
@pytest.mark.parametrize("scale", [1, 2e-9])
def test_the_panels_cover_each_face_exactly_once(scale, source):
    body = case(polygon(np.multiply(L_SHAPE, scale / 2), "soft"), plane(0), arc(3))
    outline = body.scene.outline()
    panels = Mesher(outline, LEVELS[2], source).panels()
    covered = np.bincount([panel.face for panel in panels], [panel.length for panel in panels])
    np.testing.assert_allclose(covered, [face.high for face in outline.faces], rtol=1e-12)
