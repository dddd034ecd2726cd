"""The rigorous solvers give the same field with and without each of their shortcuts."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

import edgewave as ew
from edgewave.method import Solution, problem_of, rigorous
from tests.cases import (
    U_SHAPE,
    arc,
    case,
    corrugated,
    far,
    field,
    line,
    misfit,
    plane,
    points,
    polar,
    polygon,
    ridge,
    screen,
    strip,
    wedge,
)

TRIANGLE = np.array([-1 - 0.6j, 1 - 0.6j, 1.1j])


def grid(half, count, centre=0j):
    x, y = ([middle - half, middle + half] for middle in (centre.real, centre.imag))
    return dict(kind="grid", x=x, y=y, nx=count, ny=count)


def box(width, thickness):
    return np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]).view(float).reshape(4, 2) @ [
        width / 2,
        0.5j * thickness,
    ]


@pytest.mark.parametrize("tolerance", [1e-8, 1e-9], ids=["odd order", "even order"])
@pytest.mark.parametrize(
    ("vertices", "boundary"),
    [
        (box(17, 1), "hard"),
        (box(2, 15), "soft"),
        (TRIANGLE + 3 + 2j, "hard"),
        (TRIANGLE, ["hard", "soft", "hard"]),
        (TRIANGLE + np.array([0, 0, 1e-9]), "hard"),
    ],
)
def test_a_body_along_the_axes_scatters_as_it_does_when_turned_off_them(
    vertices, boundary, tolerance
):
    """Only the first has mirrors. A mirror that its faces' boundaries break must not be used."""
    angles = np.arange(0, 360, 20)
    along = field(polygon(vertices, boundary), plane(33), far(angles), tolerance=tolerance)
    turned = polygon(vertices * polar(1, 17), boundary)
    assert (
        misfit(along, field(turned, plane(50), far(angles + 17), tolerance=tolerance)) < tolerance
    )


@pytest.mark.parametrize("scene", [screen(0.5, "hard", "soft"), corrugated(grooves=1)])
def test_a_screen_is_reciprocal_between_a_source_that_breaks_its_mirror_and_one_that_does_not(
    scene,
):
    close, distant = 0.12 + 1e-3j, -2 + 1j
    there = field(scene, line(close), points([distant]), tolerance=1e-8)
    assert misfit(there, field(scene, line(distant), points([close]), tolerance=1e-8)) < 1e-7


def test_long_faces_with_their_repeated_blocks_agree_with_galerkins_method():
    lit = case(strip(17, 6, "soft"), plane(33), far(range(0, 360, 20)))
    assert misfit(ew.solve(lit, tolerance=1e-8).field, ew.solve(lit, "galerkin").field) < 1e-6


@pytest.mark.parametrize(
    ("scene", "radius"),
    [
        (strip(4, 1, "hard"), 5),
        (strip(4, 1, "hard"), 2.2),
        (strip(1e-3, 1e-3, "hard"), 3),
        (polygon(TRIANGLE + 0.5j, ["soft", "hard", "hard"]), 1e4),
    ],
)
def test_distant_points_keep_their_field_when_a_near_one_rules_out_the_multipoles(scene, radius):
    distant, near = (
        polar(radius, np.arange(0, 360, 5)),
        case(scene, plane(0), arc(9)).scene.outline(),
    )
    beside = near.faces[0].point(near.faces[0].high / 2) + 1e-5 * near.faces[0].normal
    alone, together = (
        field(scene, plane(33), points(each), tolerance=1e-10)
        for each in (distant, [*distant, beside])
    )
    assert misfit(alone, together[:-1]) < 1e-10


@pytest.mark.parametrize("source", [plane(-30), line(0.03 + 1e-4j), line(-2 - 1j)])
@pytest.mark.parametrize("scene", [corrugated(grooves=1), screen(0.5, "soft", "hard")])
def test_a_screen_gives_many_points_what_it_gives_few(scene, source):
    many, few = (field(scene, source, arc(3, count=count)) for count in (121, 61))
    assert misfit(many[::2], few) < 1e-12


@pytest.mark.parametrize(
    ("scene", "source", "scan", "tolerance"),
    [
        (wedge(270, "soft", "hard"), line(1 + 0.7j), grid(2, 90), 1e-3),
        (wedge(360, "black", "black"), plane(50), grid(0.01, 70), 1e-3),
        (wedge(300, "hard", "hard"), plane(50), grid(4, 60, 40j - 50), 1e-9),
        (strip(1, 0.5, "hard"), plane(55), grid(1.5, 91), 1e-3),
        (strip(2, 0, "hard"), line(0.3 + 0.4j), grid(1.5, 71), 1e-3),
        (ridge(0.7, "soft"), plane(20), grid(1.5, 100), 1e-6),
        (screen(0.25, "hard", "soft"), line(-1 - 0.5j), grid(1.5, 61), 1e-3),
        (polygon(np.divide(U_SHAPE, 3), "soft"), plane(10), grid(1.2, 101), 1e-3),
        (strip(1, 0.5, "soft"), plane(55), arc(1.5, count=5000), 1e-6),
    ],
)
def test_a_crowd_of_points_meets_the_tolerance_and_knows_its_error(scene, source, scan, tolerance):
    crowded = case(scene, source, scan)
    result, places = ew.solve(crowded, tolerance=tolerance), crowded.scan.places().values
    plain = [
        field(scene, source, points(some), tolerance=max(tolerance / 100, 1e-10))
        for some in np.array_split(places, 1 + len(places) // 1900)
    ]
    assert misfit(result.field.ravel(), np.concatenate(plain)) <= result.error <= tolerance


def test_a_solver_is_spared_most_of_a_crowd_but_not_where_its_field_is_rough():
    problem, asked = problem_of(case(wedge(270, "soft", "soft"), plane(9), grid(3, 99, 5j))), []

    def waves(places):
        """One has a source that the scene does not tell of."""
        return np.exp(2j * np.pi * places.real) + special.hankel2(
            0, 2 * np.pi * abs(places - 0.7 - 5.3j)
        )

    def refine(part, tolerance):
        asked.append(len(part.observers))
        yield Solution(waves(part.observers.values), 0.0)

    solution, truth = next(rigorous(refine)(problem, 1e-3)), waves(problem.observers.values)
    assert np.abs(solution.field - truth).max() <= solution.error < 1e-3 * np.abs(truth).max()
    assert asked[0] < asked[1] < 0.8 * len(truth)


def test_a_kept_matrix_is_not_used_for_other_points():
    near = case(strip(2, 1, "hard"), plane(30), arc(1.3))
    ew.solve(near)
    turned = replace(near, scan=replace(near.scan, start=5, stop=365))
    assert misfit(ew.solve(turned).field[:-1], ew.solve(near).field[1:]) < 1e-9


@pytest.mark.parametrize(
    ("scene", "scan", "words"),
    [
        (strip(12_000, 3000, "hard"), arc(15_000), "use 'utd', or a longer wavelength"),
        (
            polygon(polar(9000, [0, 100, 230]), "hard"),
            arc(15_000),
            "use 'utd', or a longer wavelength",
        ),
        (screen(1, "hard", "hard"), arc(20_000), "use 'utd', or a source and a scan closer"),
        (strip(400, 100, "hard"), far(np.arange(100_000) / 500, "backscatter"), "or fewer points"),
    ],
)
def test_too_costly_a_case_is_refused_before_any_matrix_is_made(scene, scan, words):
    tracemalloc.start()
    try:
        with pytest.raises(ew.InputError, match=words):
            ew.solve(case(scene, plane(55), scan))
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
