"""The rules of thumb, against their closed forms and against the rigorous field."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import edgewave as ew
from tests.cases import misfit, reference
from tests.layouts import box, sheet

SCREENING = ("itu-p526", "bullington", "iso-9613-2", "maekawa")


def over(bodies, receivers, source=(-200, 0), ground="hard"):
    source = ew.LineSource(*source) if len(source) == 2 else ew.PointSource(*source)
    return ew.Case(1.0, ew.Layout(bodies, ground), source, ew.Points(receivers))


def wall(x, height):
    return sheet([x, x + 1j * height], "hard")


def loss(case, method):
    result = ew.solve(case, method)
    return -20 * np.log10(np.abs(result.field / result.incident))


def knife_edge(height, before, after):
    """Fresnel's integral for an edge that stands `height` above the straight way."""
    s, c = special.fresnel(height * np.sqrt(2 * (1 / before + 1 / after)))
    return -20 * np.log10(np.hypot(1 - c - s, c - s) / 2)


@pytest.mark.parametrize("method", ["itu-p526", "bullington"])
def test_one_edge_is_fresnels_knife_edge(method):
    heights = np.linspace(1, 62, 30)
    case = over([wall(0, 50)], [(300, each) for each in heights], source=(-200, 50))
    assert_allclose(loss(case, method), knife_edge(0.4 * (50 - heights), 200, 300), atol=0.15)


def test_two_edges_follow_deygouts_and_bullingtons_constructions():
    case = over([wall(0, 30), wall(400, 26)], [(700, 10)], source=(-300, 10))
    both = knife_edge(20, 300, 700) + knife_edge(16 - 20 * 3 / 7, 400, 300)
    assert_allclose(loss(case, "itu-p526"), both, atol=0.2)
    crossing = 1000 * 16 / 36
    assert_allclose(
        loss(case, "bullington"), knife_edge(crossing / 15, crossing, 1000 - crossing), atol=0.15
    )


def test_iso_9613_2_counts_the_width_and_stops_at_its_limits():
    ends = {"receivers": [(4, 1, 0), (4, 1, 6)], "source": (-4, 1, 0)}
    detours = np.array([2, 136**0.5 - 10])
    assert_allclose(loss(over([wall(0, 4)], **ends), "iso-9613-2"), 10 * np.log10(3 + 20 * detours))
    block = over([box(-2, 2 + 2.5j, boundary="hard")], **ends)
    assert loss(block, "iso-9613-2")[0] == pytest.approx(10 * np.log10(3 + 20 * 41 / (91 / 3)))
    assert_allclose(loss(over([wall(0, 40)], **ends), "iso-9613-2"), 20)
    assert_allclose(loss(over([box(-2, 2 + 40j, boundary="hard")], **ends), "iso-9613-2"), 25)


def test_deep_in_the_shadow_maekawa_is_three_decibels_short_of_the_knife_edge():
    case = over([wall(0, 100)], [(500, 10), (900, 40)], source=(-500, 30))
    edge = [knife_edge(80, 500, 500), knife_edge(70 - 50 / 14, 500, 900)]
    assert_allclose(loss(case, "maekawa"), np.subtract(edge, 3), atol=0.1)


@pytest.mark.parametrize(
    ("method", "grazing"), [*zip(SCREENING, (6.03, 6.03, 4.77, 5), strict=True)]
)
def test_the_loss_is_known_on_the_shadow_boundary_and_nothing_far_above_it(method, grazing):
    case = over([wall(0, 10)], [(50, 10), (50, 80), (-100, 3), (-200, 30)], source=(-200, 10))
    assert_allclose(loss(case, method), [grazing, 0, 0, 0], atol=0.01)


@pytest.mark.parametrize("method", SCREENING)
def test_a_profile_is_the_same_from_both_ends_and_round_a_free_body(method):
    rng = np.random.default_rng(1)
    for _ in range(8):
        bodies = [wall(x, rng.uniform(5, 12)) for x in rng.uniform(-20, 20, 3)]
        ends = [(x, rng.uniform(1, 4)) for x in (-30, 30)]
        there, back = (loss(over(bodies, [a], b), method) for a, b in (ends, ends[::-1]))
        assert there == pytest.approx(back)
        assert there > 5
    free = over([sheet([-50, 4], "hard")], [(0, -9)], (0, 7), ground=None)
    assert loss(free, method) == pytest.approx(loss(over([wall(0, 6)], [(9, 2)], (-7, 2)), method))


@pytest.mark.parametrize(
    ("boundary", "reflection"),
    [("soft", lambda sine: -1), ("hard", lambda sine: 1), (ew.Impedance(0.4), None)],
)
def test_physical_optics_gives_a_strips_sinc(boundary, reflection):
    angles = np.linspace(20, 160, 15)
    case = ew.Case(1.0, ew.Strip(6, 0, boundary), ew.PlaneWave(0), ew.Backscatter(angles=angles))
    sine, cosine = np.sin(np.radians(angles)), np.cos(np.radians(angles))
    factor = reflection(sine) if reflection else (sine - 0.4) / (sine + 0.4)
    truth = 6 * np.pi * factor * sine * np.sinc(12 * cosine)
    assert misfit(ew.solve(case, "kirchhoff").field, truth) < 1e-7


def test_physical_optics_comes_close_to_a_large_circles_echo():
    disc = ew.Layout([ew.CircleBody((0, 0), 5, "soft")])
    case = ew.Case(1.0, disc, ew.LineSource(30, 0), ew.Points([(12, 1), (15, -3)]))
    assert misfit(ew.solve(case, "kirchhoff").field, ew.solve(case).field) < 0.02


@pytest.mark.parametrize("name", ["impedance-wedge-plane", "impedance-half-plane"])
def test_luebbers_is_near_the_truth_but_not_on_it(name):
    case, truth, _ = reference(name)
    assert 0.01 < misfit(ew.solve(case, "luebbers").field, truth) < 0.2


@pytest.mark.parametrize("source", [ew.PlaneWave(200), ew.LineSource(2.5, 1.2)])
def test_luebbers_becomes_utd_on_hard_faces(source):
    case = ew.Case(1.0, ew.Wedge(300, "hard", "hard"), source, ew.Arc(4, 1, 299, 150))
    nearly = ew.solve(case.replace({"scene.face0": {"admittance": 1e-9}}), "luebbers")
    assert misfit(nearly.field, ew.solve(case, "utd").field) < 0.003


def test_luebbers_has_no_step_on_a_boundary():
    wedge = ew.Wedge(270, ew.Impedance(0.4), ew.Impedance(1 + 1j))
    for arrival, boundary in ((50, 130), (50, 230), (200, 160), (200, 20)):
        scan = ew.Arc(3, boundary - 1e-6, boundary + 1e-6, 2)
        field = ew.solve(ew.Case(1.0, wedge, ew.PlaneWave(arrival), scan), "luebbers").field
        assert abs(field[0] - field[1]) < 1e-5


def test_a_path_loss_with_no_obstacle_is_friis():
    case = ew.Case(0.125, ew.Layout([], "soft"), ew.PointSource(0, 9, 0), ew.Points([(0, 10)]))
    paths = np.array([1, 19])
    friis = 0.125 / (4 * np.pi * paths) * np.exp(-16j * np.pi * paths)
    assert ew.solve(case).path_loss_db == pytest.approx(-20 * np.log10(abs(friis @ [1, -1])))


def test_the_half_planes_diffraction_coefficient_is_kellers():
    case = ew.Case(0.3, ew.Wedge(360, "soft", "soft"), ew.PlaneWave(60), ew.FarField(20, 300, 3))
    phi, phi0, k = np.radians([20, 160, 300]), np.radians(60), 2 * np.pi / 0.3
    secants = 1 / np.cos((phi - phi0) / 2) - 1 / np.cos((phi + phi0) / 2)
    keller = -np.exp(-0.25j * np.pi) / (2 * np.sqrt(2 * np.pi * k)) * secants
    assert_allclose(ew.solve(case).diffraction_coefficient[:2], keller[:2])


def test_a_plate_at_broadside_has_the_cross_section_of_its_area_at_each_wavelength():
    scan = ew.Backscatter(angles=[90.0])
    case = ew.Case(3.0, ew.Strip(30, 0, "soft"), ew.PlaneWave(0), scan, unit="cm")
    swept = ew.sweep(case, {"wavelength": [2.0, 3.0]}, method="kirchhoff")
    area, wavelengths = 0.3 * 0.5, np.array([[0.02], [0.03]])
    assert_allclose(swept.rcs_dbsm(50), 10 * np.log10(4 * np.pi * (area / wavelengths) ** 2))
    assert_allclose(swept.echo_width, 100 * 2 * np.pi * 0.3**2 / wavelengths)
    with pytest.raises(ew.InputError, match="point source"):
        _ = swept.path_loss_db
