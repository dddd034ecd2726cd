"""Roads, beams, directional sources, and several sources at once."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import edgewave as ew
from edgewave.case.case import scaled_case
from tests.cases import misfit
from tests.layouts import box, disc

STRIP, RING = ew.Strip(1.5, 0.4, "hard"), ew.Arc(2.5, 0, 350, 36)
CARDIOID = [(a, 20 * np.log10(0.6 + 0.4 * np.cos(np.radians(a)))) for a in np.arange(0, 360, 0.25)]
RECEIVERS = [(1.3, 0.4), (0.9, 1.6), (-0.8, 1.1)]
SOURCES = {
    "road": ew.Road(-1, 2),
    "beam": ew.GaussianBeam(70, 1.2, 0.5, 0.1),
    "directional": ew.DirectionalSource(-1, 2, 300, 0.4, CARDIOID[::60]),
    "several": ew.SeveralSources([ew.LineSource(-1, 2), ew.LineSource(1, 3)], [1, 0.5j]),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_a_source_survives_its_file_a_change_of_scale_and_a_turn_of_the_whole(kind):
    case = ew.Case(1.0, ew.Circle(0.6, "hard"), SOURCES[kind], ew.Arc(3.5, 0, 90, 4))
    assert ew.Case.from_dict(case.to_dict()) == case
    turned = scaled_case(case, 3.0)
    turned = turned.replace({"source": turned.source.moved(40), "scan.start": 40, "scan.stop": 130})
    one, other = (ew.solve(each, tolerance=1e-3) for each in (case, turned))
    assert_allclose(one.insertion_loss_db, other.insertion_loss_db, atol=0.02)


@pytest.mark.parametrize("kind", SOURCES)
def test_rays_take_every_source(kind):
    case = ew.Case(1.0, ew.Wedge(270, "hard", "soft"), SOURCES[kind], ew.Arc(4, 10, 260, 11))
    exact, rays = ew.solve(case, tolerance=1e-4), ew.solve(case, "utd")
    assert exact.error <= 1e-4
    assert misfit(rays.field, exact.field) < 0.005
    assert 0 < rays.error_band.max() < 0.2 * abs(exact.field).max()
    if case.source.has_phase:
        assert_allclose(sum(rays.parts.values()), rays.field, atol=1e-12)


def test_several_sources_add_their_fields_or_their_powers():
    members = SOURCES["several"].members
    first, second = (ew.solve(ew.Case(1.0, STRIP, each, RING)).field for each in members)
    case = ew.Case(1.0, STRIP, SOURCES["several"], RING)
    assert misfit(ew.solve(case).field, first + 0.5j * second) < 2e-6
    powers = ew.solve(case.replace({"source.add": "powers"}))
    assert misfit(powers.field, np.hypot(abs(first), abs(second) / 2)) < 2e-6
    assert any("no phase" in note for note in powers.notes)


def test_sources_that_nearly_cancel_are_solved_more_finely():
    pair = ew.SeveralSources([ew.LineSource(-1, 2), ew.LineSource(-1, 2.001)], [1, -1])
    case = ew.Case(1.0, STRIP, pair, RING)
    rough = ew.solve(case, tolerance=1e-3)
    assert misfit(rough.field, ew.solve(case, tolerance=1e-7).field) <= rough.error <= 1e-3


def test_a_beam_is_gaussian_across_its_focus_and_spreads_as_rayleigh_says():
    waist, across = 4.0, np.linspace(-8, 8, 17)
    for distance in (0.0, np.pi * waist**2):
        scan = ew.Points([(20 - distance, 30 + each) for each in across])
        case = ew.Case(1.0, STRIP, ew.GaussianBeam(0, waist, 20, 30), scan)
        width = waist * (2**0.5 if distance else 1)
        profile = (waist / width) ** 0.5 * np.exp(-((across / width) ** 2))
        incident = ew.solve(case, "go").incident
        assert_allclose(abs(incident), profile, atol=3e-3 if distance else 1e-9)


def test_a_wide_beam_is_a_plane_wave_and_a_narrow_one_knows_its_error():
    plane = ew.Case(1.0, STRIP, ew.PlaneWave(70), ew.FarField(0, 350, 36))
    wide = plane.replace({"source": ew.GaussianBeam(70, 300)})
    assert misfit(ew.solve(wide).field, ew.solve(plane).field) < 1e-4
    narrow = ew.Case(1.0, ew.Wedge(300, "hard", "soft"), ew.GaussianBeam(20, 0.7, 1, 2), RING)
    rough = ew.solve(narrow, tolerance=1e-3)
    assert misfit(rough.field, ew.solve(narrow, tolerance=1e-9).field) <= rough.error <= 1e-3
    assert any("left out" in note for note in rough.notes)


def test_a_cardioid_is_a_monopole_and_a_dipole():
    scan, heading, step = ew.Points([*RECEIVERS[:2], (-0.5, 2.0), (-1.1, 2.1)]), 300, 1e-3
    case = ew.Case(1.0, STRIP, ew.DirectionalSource(-1, 2, heading, 0.4, CARDIOID), scan)
    places = -1 + 2j + step * np.exp(1j * np.radians(heading)) * np.array([0, 1, -1])
    centre, ahead, behind = (
        ew.solve(case.replace({"source": ew.LineSource(z.real, z.imag)}), tolerance=1e-9).field
        for z in places
    )
    found = ew.solve(case, tolerance=1e-5)
    truth = 0.6 * centre + 0.4 * (ahead - behind) / (2 * step * 2j * np.pi)
    assert np.isnan(found.field[3])
    assert misfit(found.field[:3], truth[:3]) < 1e-5
    assert not found.notes


def test_a_measured_pattern_is_radiated_if_the_source_is_large_enough():
    angles = np.arange(-180, 180, 2.0)
    level = 20 * np.log10(0.02 + np.exp(-((angles / 25) ** 2)))
    horn = ew.DirectionalSource.measured(
        ew.Measurement(abscissa=angles, level_db=level), 0, 9, 90, 2
    )
    case = ew.Case(1.0, STRIP, horn, ew.FarField(angles=angles + 90))
    pattern = ew.results.free_field(ew.solve(case, "go"))
    assert_allclose(abs(pattern), 10 ** ((level - level.max()) / 20), atol=2e-3)
    small = ew.solve(case.replace({"source.radius": 0.1}), "go")
    assert any("no sharper" in note for note in small.notes)


def test_a_road_over_a_hard_ground_meets_its_integral_along_z():
    case = ew.Case(0.7, ew.Layout([], "hard"), ew.Road(-1.2, 0.7), ew.Points(RECEIVERS))
    turns, weights = special.roots_legendre(200)
    z, dz = 2 * np.tan(turns * np.pi / 2), np.pi * weights / np.cos(turns * np.pi / 2) ** 2
    points = np.array(RECEIVERS) @ [1, 1j]
    ways = [np.hypot(abs(points + 1.2 - y)[:, None], z) for y in (0.7j, -0.7j)]
    direct, image = (np.exp(-2j * np.pi * way / 0.7) / (4 * np.pi * way) for way in ways)
    result = ew.solve(case)
    assert misfit(result.field, np.sqrt(abs(direct + image) ** 2 @ dz)) <= result.error <= 1e-6
    assert_allclose(result.incident, np.sqrt(abs(direct) ** 2 @ dz), rtol=1e-9)
    assert_allclose(result.insertion_loss_db, 0, atol=1e-4)


def test_a_road_by_parseval_agrees_with_the_wedges_closed_form_along_z():
    case = ew.Case(1.0, ew.Wedge(270, "hard", "hard"), ew.Road(1, 0.5), ew.Arc(1.5, 60, 260, 3))
    meshed = ew.solve(case.replace({"scene.face0": {"admittance": 1e-10}}), tolerance=1e-3)
    assert misfit(meshed.field, ew.solve(case).field) <= meshed.error <= 1e-3


@pytest.mark.slow
def test_a_road_and_its_listener_can_be_swapped_over_grass():
    wall = ew.Layout([box(-0.1, 0.1 + 1j, boundary="hard")], ew.Impedance(0.1 + 0.1j))
    ends = (-1.2, 0.3), (2.0, 0.6)
    there, back = (
        ew.solve(ew.Case(1.0, wall, ew.Road(*a), ew.Points([b])), tolerance=1e-4)
        for a, b in (ends, ends[::-1])
    )
    assert misfit(there.field, back.field) <= there.error + back.error <= 2e-4


def test_a_map_under_a_point_source_agrees_with_its_single_points():
    case = ew.Case(
        1.0, ew.Strip(1, 0, "soft"), ew.PointSource(0, 1, 0), ew.Grid((1, 3), (0, 2), 50, 50)
    )
    mapped = ew.solve(case, tolerance=1e-3)
    some = case.replace({"scan": ew.Line((1, 0), (3, 2), 50)})
    assert misfit(mapped.field.diagonal(), ew.solve(some, tolerance=1e-5).field) <= 1e-3


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"source": ew.Road(0, 2), "scan": ew.FarField(0, 90, 3)}, "independent sources"),
        ({"source": ew.Road(0, 2), "scan": ew.Points([(1, 2, 3)])}, r"give \[x, y\]"),
        ({"source": SOURCES["directional"], "scene.thickness": 3.9}, "reaches into the scene"),
        (
            {"source": SOURCES["several"], "source.members[1].y": 0, "scene.width": 3},
            r"\[1\].x = 1",
        ),
        ({"source": SOURCES["several"], "source.amplitudes": [1]}, "one for each of the 2"),
        ({"source": SOURCES["several"], "source.members[0]": ew.PlaneWave(0)}, "one kind"),
        ({"source": SOURCES["several"], "source.members[0]": SOURCES["several"]}, "unknown"),
        ({"source": SOURCES["directional"], "source.pattern": [[0]]}, r"\[degrees, dB\]"),
        ({"source": SOURCES["beam"], "scan.radius": 1e6}, "plane waves"),
        (
            {
                "source": SOURCES["beam"],
                "scene": ew.HalfPlane("hard", "hard"),
                "scan": ew.FarField(0, 9, 3),
            },
            "near scan",
        ),
    ],
)
def test_a_source_that_does_not_fit_gets_one_sentence(changes, cause):
    with pytest.raises(ew.InputError, match=cause):
        ew.solve(ew.Case(1.0, STRIP, ew.PlaneWave(0), RING).replace(changes))


@pytest.mark.parametrize("source", [ew.Road(-9, 2), ew.SeveralSources([ew.LineSource(-9, 2)])])
def test_rays_that_refuse_a_body_say_why_under_a_sum_of_sources_too(source):
    clear = ew.Layout([disc(0, 0.4, fill=ew.Fluid(2, 0.8))])
    with pytest.raises(ew.InputError, match="cannot follow a wave through a clear body"):
        ew.solve(ew.Case(1, clear, source, ew.Points([(3, 0)]), wave="sound"), "utd")
