import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import scaled_case
from tests.cases import arc, case, far, field, line, misfit, plane, points, polygon, strip, wedge

# ∮|u|² ds of a hard strip 1.5λ wide, by the angle of arrival, for each of THICKNESSES.
THICKNESSES = (0, 0.02, 0.15, 0.5)
LOSSES = {
    90: (6.9961, 6.9983, 6.9991, 8.0245),
    45: (7.3721, 7.3933, 7.4657, 8.9952),
    20: (4.2344, 4.3216, 5.0359, 6.8692),
}


def current(scene, source, **options):
    return ew.surface_current(case(scene, source, arc(9)), **options)


@pytest.mark.parametrize("angle", LOSSES)
def test_the_loss_integral_matches_the_table_at_an_interior_resonance_too(angle):
    found = [current(strip(1.5, t, "hard"), plane(angle)).loss_integral for t in THICKNESSES]
    assert found == pytest.approx(LOSSES[angle], abs=1e-4)


@pytest.mark.parametrize("thickness", [0, 0.5])
@pytest.mark.parametrize("source", [plane(30), line(0.3 - 0.6j)])
def test_the_current_is_the_field_on_a_hard_face_and_its_slope_on_a_soft_one(source, thickness):
    hard, soft = (
        current(strip(1.5, thickness, b), source, tolerance=1e-7) for b in ("hard", "soft")
    )
    places = hard.points @ [1, 1j]
    top, bottom = slice(5, 55), slice(len(places) // 2 + 5, len(places) // 2 + 55)
    for rows, normal in ((top, 1j), (bottom, -1j)):
        beside = points(places[rows] + 1e-6 * normal)
        u_hard, u_soft = (
            field(strip(1.5, thickness, b), source, beside, tolerance=1e-9)
            for b in ("hard", "soft")
        )
        assert np.abs(hard.current[rows] - u_hard).max() < 1e-6
        assert np.abs(soft.current[rows] - u_soft / (2e-6 * np.pi)).max() < 1e-5


def test_a_wide_face_carries_the_current_of_physical_optics():
    lit = current(strip(30, 1, "soft"), plane(60), tolerance=1e-3)
    middle = (np.abs(lit.points[:, 0]) < 1) & (lit.points[:, 1] > 0)
    expected = 2j * 0.75**0.5 * np.exp(2j * np.pi * lit.points[middle] @ [0.5, 0.75**0.5])
    assert misfit(lit.current[middle], expected) < 0.002


@pytest.mark.parametrize("vertices", [[0, 1, 1 + 1j, 1j], [0, 1.5, 1.2 + 0.4j]])
def test_the_soft_loss_integral_obeys_rellichs_identity(vertices):
    """∮|∂u/∂n|²·(r·n) ds follows from the far field alone. About the incentre, r·n is constant."""
    ring = np.array(vertices, complex)
    sides = np.abs(np.roll(ring, -1) - ring)
    centre = ring.mean() if len(ring) == 4 else np.roll(sides, -1) @ ring / sides.sum()
    inradius, body = centre.imag, ring - centre

    def patterns(scale):
        return field(
            polygon(body * scale, "soft"), plane(40), far(np.arange(220, 580, 4)), tolerance=1e-10
        )

    # Hadamard's formula: growing the body changes the S-matrix by that integral.
    smaller, pattern, larger = (patterns(1 + step) for step in (-1e-4, 0, 1e-4))
    change = (larger - smaller) / 2e-4
    delay = change[0] + 2 * np.mean(pattern.conj() * change)
    expected = 4 * abs(delay) / (2 * np.pi) ** 2 / inradius
    assert current(polygon(body, "soft"), plane(40)).loss_integral == pytest.approx(
        expected, rel=1e-5
    )


@pytest.mark.parametrize(
    "scene", [strip(1.5, 0, "soft"), polygon([0, 1, 1j], ["soft", "hard", "hard"])]
)
def test_a_diverging_loss_gives_no_number_and_says_so(scene):
    result = current(scene, plane(70))
    assert result.loss_integral == np.inf
    assert "diverges" in result.notes[0]
    assert np.isfinite(result.current).all()


def test_a_wide_copper_plate_absorbs_what_an_endless_one_would():
    plate = scaled_case(case(strip(40, 1, "soft"), plane(90), arc(99)), 29.9792458)
    plate = ew.Case.from_dict(plate.to_dict() | {"unit": "mm"})
    result = ew.surface_current(plate, tolerance=1e-3)
    # At 10 GHz copper has 25.7 mΩ, and a plane absorbs 4·Rs/η of a wave.
    assert result.absorption_width("Copper") == pytest.approx(
        4 * 0.0257 / 376.73 * 1199.2, rel=0.02
    )
    assert result.absorption_width(5.96e7 / 4) == pytest.approx(
        2 * result.absorption_width("copper")
    )
    assert result.distance[-1] == pytest.approx(82 * 29.979, rel=1e-3)


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("thickness", [0, 0.4])
def test_the_scattering_width_obeys_the_optical_theorem(thickness, boundary):
    forward = scaled_case(case(strip(7, thickness, boundary), plane(50), far([230])), 3.0)
    extinction = -2 / np.pi * 3.0 * ew.solve(forward).field[0].real
    assert ew.scattering_width(forward) == pytest.approx(extinction, rel=1e-6)


def test_what_has_no_current_or_no_loss_is_refused_in_a_sentence():
    with pytest.raises(ew.InputError, match="needs a finite body"):
        current(wedge(270, "soft", "soft"), plane(30))
    with pytest.raises(ew.InputError, match="black face"):
        current(strip(1, 1, "black"), plane(30))
    with pytest.raises(ew.InputError, match="needs a plane wave"):
        ew.scattering_width(case(strip(1, 1, "soft"), line(3j), arc(2)))
    result = current(strip(1, 1, "hard"), plane(30))
    with pytest.raises(ew.InputError, match="needs a frequency"):
        result.absorption_width("copper")
    with pytest.raises(ew.InputError, match="did you mean 'copper'"):
        result.absorption_width("coper", frequency=1e9)
