"""Layouts against references, series, images, limits and conservation laws."""

import numpy as np
import pytest

import edgewave as ew
from tests.cases import (
    arc,
    case,
    far,
    field,
    line,
    misfit,
    plane,
    points,
    polar,
    reference,
    reference_names,
    ridge,
    strip,
)
from tests.layouts import box, disc, lit, pairs, random_layout, sheet

GLASS, LOSSY = {"permittivity": 4.0}, {"permittivity": [3.0, -1.0], "permeability": [1.5, -0.2]}
GRASS = {"admittance": [0.08, 0.09]}
ABOVE = arc(2.5, 5, 175, 9)


def solved(*arguments, tolerance=1e-6, **keywords):
    return ew.solve(lit(*arguments, **keywords), tolerance=tolerance).field


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
@pytest.mark.parametrize("name", reference_names("layout-", "impedance-"))
def test_exact_meets_the_references_and_knows_its_error(name, tolerance):
    given, truth, accuracy = reference(name)
    result = ew.solve(given, tolerance=tolerance)
    assert misfit(result.field, truth) <= max(result.error, accuracy)
    assert 0 < result.error <= tolerance


@pytest.mark.parametrize("seed", range(6))
def test_source_and_observer_may_change_places(seed):
    rng = np.random.default_rng(seed)
    layout, (here, there) = (
        random_layout(rng),
        polar(rng.uniform(1.5, 3, 2), rng.uniform(5, 175, 2)),
    )
    out, back = (
        solved(source=line(a), scan=points([b, 2j]), tolerance=1e-4, **layout)
        for a, b in ((here, there), (there, here))
    )
    assert abs(out[0] - back[0]) < 1e-4 * np.abs([*out, *back]).max()


@pytest.mark.parametrize("lossy", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_what_is_taken_from_a_plane_wave_is_scattered_or_absorbed(seed, lossy):
    layout = random_layout(np.random.default_rng([seed, 1]), lossy=lossy, ground=False)
    layout["bodies"].append(disc(0.9j, 0.2, boundary=ew.Impedance(0.5 * lossy + 0.3j)))
    around = lit(source=plane(20), scan=far(np.arange(200, 560, 6)), **layout)
    pattern, powers = ew.solve(around, tolerance=1e-4).field, ew.powers(around, tolerance=1e-4)
    assert powers.extinguished == pytest.approx(-2 / np.pi * pattern[0].real, rel=1e-4)
    assert powers.scattered == pytest.approx(2 / np.pi * np.mean(np.abs(pattern) ** 2), rel=1e-4)
    assert powers.absorbed > 0.01 if lossy else abs(powers.absorbed) < 1e-4


@pytest.mark.parametrize("ground", ["soft", "hard"])
def test_over_a_mirror_the_reflected_wave_pays_for_the_bodies(ground):
    angles, weights = np.polynomial.legendre.leggauss(40)
    bodies = [box(-0.4, 0.4 + 0.6j, fill=LOSSY), disc(0.8j, 0.3, boundary="hard")]
    seen = lit(bodies, plane(60), far([120, *(90 + 90 * angles)]), ground)
    (specular, *pattern), powers = ew.solve(seen).field, ew.powers(seen)
    sign = 1 if ground == "hard" else -1
    assert powers.extinguished == pytest.approx(-2 / np.pi * sign * specular.real, rel=1e-5)
    assert powers.scattered == pytest.approx(weights @ np.abs(pattern) ** 2 / (2 * np.pi), rel=1e-5)


@pytest.mark.parametrize("ground", [None, GRASS])
@pytest.mark.parametrize("source", [plane(50), line(0.1 + 0.3j), line(0.5 + 0.2j)])
def test_a_fill_equal_to_its_surroundings_scatters_nothing(source, ground):
    air, scan = (
        {"permittivity": 1.0},
        points([2 + 1j, 0.3j, 0.2 + 0.6j, 0.5 + 0.6j, 0.3, 1.0, 0.7j]),
    )
    bodies = [box(-0.5, 0.5 + 0.6j, fill=air), disc(0.8j, 0.3, fill=air)]
    assert misfit(solved(bodies, source, scan, ground), solved([], source, scan, ground)) < 1e-6


@pytest.mark.parametrize("wave", ["E", "H"])
@pytest.mark.parametrize("substance", ["fill", "boundary"])
def test_a_body_cut_in_two_equals_the_whole(substance, wave):
    def made_of(change):
        """Halves of just the same stuff would be joined before the solver saw them."""
        value = (
            {"permittivity": [4 + change, -1]}
            if substance == "fill"
            else {"admittance": 0.4 + change}
        )
        return {substance: value}

    scan = points([2, -1 + 1j, 0.3 + 0.1j, 0.1 + 0.3j, 1.5j])
    halves = [box(-0.5, 0.1 + 0.5j, **made_of(0)), box(0.1, 0.6 + 0.5j, **made_of(1e-9))]
    whole = solved([box(-0.5, 0.6 + 0.5j, **made_of(0))], plane(70), scan, wave=wave)
    assert misfit(solved(halves, plane(70), scan, wave=wave), whole) < 2e-6


@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_a_sheet_on_the_ground_is_the_ridge(boundary):
    places = polar(2, np.arange(-80, 90, 20))
    expected = field(ridge(1.2, boundary), line(0.5 + 2.5j), points(places), "series")
    standing = solved(
        [sheet([0, 1.2j], boundary)], line(-2.5 + 0.5j), points(1j * places), boundary
    )
    assert misfit(standing, expected) < 2e-6


@pytest.mark.parametrize(("screen", "strips"), [("soft", "hard"), ("hard", "soft")])
@pytest.mark.parametrize("source", [plane(70), line(0.4 + 1.5j)])
def test_slits_obey_babinets_principle(source, screen, strips):
    below = arc(2.5, 185, 355, 9)
    slit = ew.solve(case(dict(kind="slit", width=1.4, boundary=screen), source, below))
    assert (
        misfit(slit.field + field(strip(1.4, 0, strips), source, below, "series"), slit.incident)
        < 2e-6
    )
    double = field(
        dict(kind="slits", count=2, width=0.6, spacing=1.5, boundary=screen), source, below
    )
    pair = [sheet([x - 0.3, x + 0.3], strips) for x in (-0.75, 0.75)]
    assert misfit(double + solved(pair, source, below), slit.incident) < 2e-6


def test_slits_in_an_absorbing_screen_are_reciprocal_from_side_to_side():
    scene = dict(kind="slits", count=2, width=0.6, spacing=1.5, boundary={"admittance": [0.5, 0.2]})
    out = field(scene, line(0.4 - 1.5j), far([70, 250]))
    back = [
        ew.solve(case(scene, plane(angle), points([0.4 - 1.5j]))).scattered[0]
        for angle in (70, 250)
    ]
    assert misfit(out, np.array(back)) < 2e-6


@pytest.mark.parametrize("source", [plane(30), line(1.3 + 0.4j)])
@pytest.mark.parametrize(
    ("scene", "wave"),
    [
        (ew.Circle(0.7, "soft"), None),
        (ew.Circle(0.7, ew.Impedance(0.2 + 0.6j)), None),
        (ew.Circle(0.7, fill=LOSSY), "H"),
        (
            ew.Circle(
                0.5, fill=ew.Fluid(3, 1.4), coating=ew.Fluid(0.5, 0.8 + 0.1j), coating_thickness=0.2
            ),
            "sound",
        ),
        (ew.Circle(0.68, ew.Impedance(0.3), coating=LOSSY, coating_thickness=0.02), "E"),
    ],
)
def test_circles_agree_with_their_series_outside_inside_and_on_the_rim(scene, wave, source):
    places = [2, -1 + 1j, 0, 0.3j, polar(0.69, 100), polar(0.7, 40), polar(0.7 + 1e-8, 200), 0.7j]
    for scan in (points(places), far(range(0, 360, 45))):
        given = ew.Case.from_dict(
            dict(wavelength=1, wave=wave, scene=scene, source=source, scan=scan)
        )
        result = ew.solve(given)
        assert (
            misfit(result.field, ew.solve(given, "series", tolerance=1e-9).field)
            <= result.error + 1e-9
        )


@pytest.mark.parametrize("substance", [{"boundary": "soft"}, {"boundary": "hard"}, {"fill": GLASS}])
@pytest.mark.parametrize("size", [2.404825557695773, 3.831705970207512, 1.841183781340659])
def test_no_resonance_of_the_inside_spoils_the_field(size, substance):
    """These ka are the first zeros of J0, J1 and J1'."""
    given = lit([disc(0, size / (2 * np.pi), **substance)], plane(30), arc(0.7, count=13))
    assert misfit(ew.solve(given).field, ew.solve(given, "series").field) < 1e-6


@pytest.mark.parametrize("ground", ["soft", "hard"])
def test_a_meshed_ground_agrees_with_its_images(ground):
    """A patch that differs from the ground by next to nothing rules the images out."""
    bodies = [box(-0.4, 0.4 + 0.6j, fill=GLASS), disc(0.3 + 0.7j, 0.3, boundary="hard")]
    patch = sheet([-1.5, -1], ew.Impedance(1e9 if ground == "soft" else 1e-9))
    scan = points([2, 0.1 + 0.2j, -1.2 + 1e-3j, 400 + 3j, 0.2 + 9j])
    for source in (line(-2 + 0.4j), plane(40), line(0.3j)):
        meshed, imaged = (
            solved(each, source, scan, ground, tolerance=1e-4)
            for each in ([*bodies, patch], bodies)
        )
        assert misfit(meshed, imaged) < 1e-4


@pytest.mark.parametrize("admittance", [0.05 + 0.4j, 0.9j, 2 - 1j])
def test_a_surface_wave_reaches_far_points_as_it_does_near_ones(admittance):
    """The far points take the plane's Green's function, and by reciprocity so does a far source."""
    wall, ground = [box(-0.1, 0.1 + 0.3j, boundary="hard")], ew.Impedance(admittance)
    out = solved(wall, line(-0.7 + 0.1j), points([300 + 0.05j, -200]), ground)
    back = [
        solved(wall, line(each), points([-0.7 + 0.1j]), ground)[0]
        for each in (300 + 0.05j, -200 + 0j)
    ]
    assert misfit(out, np.array(back)) < 3e-6


@pytest.mark.parametrize(
    "bodies",
    [
        [disc(0.4j, 0.4, boundary="hard")],
        [disc(-0.3 + 0.6j, 0.3, boundary="soft"), disc(0.3 + 0.6j, 0.3, fill=GLASS)],
        [disc(0.4001j, 0.4, boundary="hard")],
        [box(-0.3, 0.3j, fill=GLASS), box(0.3j, 0.3 + 0.6j, fill=GLASS)],
        [sheet([0, 0.8j], "hard"), sheet([-0.4 + 0.8j, 0.4 + 0.8j], GRASS)],
        [ew.ArcSheet((0, 0.7), 0.5, 120, 420, "hard")],
        [box(-0.5, 0.5 + 0.6j, boundary="soft"), disc(0.6j, 0.3, fill=GLASS)],
    ],
    ids=["cusp", "tangent", "gap", "chequer", "tee", "resonator", "inlay"],
)
def test_bodies_that_touch_converge_and_are_reciprocal(bodies):
    here, there = -1.5 + 0.4j, 1.2 + 1j
    out, back = (
        ew.solve(lit(bodies, line(a), points([b]), "hard", "H"), tolerance=1e-5)
        for a, b in ((here, there), (there, here))
    )
    assert max(out.error, back.error) <= 1e-5
    assert misfit(out.field, back.field) <= out.error + back.error


def test_a_later_body_covers_an_earlier_one_and_the_ground_cuts_both():
    core, shell = disc(0, 0.3, boundary="soft"), disc(0, 0.6, fill=GLASS)
    assert (
        misfit(solved([core, shell], plane(40), ABOVE), solved([shell], plane(40), ABOVE)) < 1e-12
    )
    dome = ew.PolygonBody(pairs([-0.6, 0.6]), fill=GLASS, bulges=[0, 1])
    buried = box(-3 - 1j, 3 - 0.5j, boundary="hard")
    assert (
        misfit(
            solved([shell, buried], plane(40), ABOVE, GRASS),
            solved([dome], plane(40), ABOVE, GRASS),
        )
        < 2e-6
    )


@pytest.mark.parametrize("wave", ["E", "H"])
def test_the_current_meets_the_conditions_on_every_face(wave):
    bodies = [
        box(-0.4, 0.4 + 0.3j, fill=GLASS),
        box(-0.4 + 0.3j, 0.4 + 0.6j, boundary=ew.Impedance(0.5)),
    ]
    given = lit(bodies, plane(60), ABOVE, GRASS, wave)
    current = ew.surface_current(given, tolerance=1e-3)
    faces = [given.scene.outline().faces[each] for each in current.faces]
    beside = current.points @ [1, 1j] + 1e-5 * np.array([face.normal for face in faces])
    near = ew.solve(given.replace({"scan": points(beside)}), tolerance=1e-7).field
    assert misfit(current.field + 2e-5 * np.pi * current.slope, near) < 1e-3
    lined = np.array([face.boundary == ew.Impedance(0.5) and face.medium is None for face in faces])
    assert misfit(current.slope[lined], 0.5j * current.field[lined]) < 1e-3
    np.testing.assert_array_equal(current.current, current.slope if wave == "E" else current.field)
