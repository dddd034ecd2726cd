import numpy as np
import pytest
from scipy import special

from edgewave.numerics.mathieu import MathieuFamily
from edgewave.numerics.shanks import shanks

FAMILIES = [(False, 0), (False, 1), (True, 1), (True, 2)]
SIZES = [0.01, 1, 10, 52, 300]


@pytest.mark.parametrize(("odd", "lowest"), FAMILIES)
@pytest.mark.parametrize("c", SIZES)
def test_angular_functions_are_orthogonal(c, odd, lowest):
    values = MathieuFamily(c, odd, lowest, int(c) + 40).angular(np.arange(2000) * np.pi / 1000)
    np.testing.assert_allclose(values @ values.T / 1000, np.eye(len(values)), atol=1e-12)


@pytest.mark.parametrize(("odd", "lowest"), FAMILIES)
@pytest.mark.parametrize("c", SIZES)
def test_standing_and_outgoing_radial_functions_have_the_wronskian_two_over_pi(c, odd, lowest):
    # These are the orders that radiate. Later ones are known relative to their value at u = 0.
    u = np.arccosh(np.array([1.5, 4]) * max(1, 8 / c))
    family = MathieuFamily(c, odd, lowest, max(int(2 * c / np.pi), 8))
    scale = family.far_factors[:, None]
    value, slope = family.radial(u) / scale, family.radial(u, slope=True) / scale
    np.testing.assert_allclose((value.conj() * slope).imag, -2 / np.pi, rtol=1e-11)


@pytest.mark.parametrize("c", SIZES)
def test_the_functions_expand_a_plane_wave(c):
    v, towards = np.linspace(0, 2 * np.pi, 23), np.array([0.7])
    on_strip, slope_across, u = 0, 0, np.zeros(1)
    for odd, lowest in FAMILIES:
        family = MathieuFamily(c, odd, lowest, int(c) + 30)
        terms = family.far_factors[:, None] * family.angular(towards) * family.angular(v)
        # On the strip the Wronskian gives the standing wave from the outgoing one.
        if odd:
            slope_across += (4j / np.pi * terms / family.radial(u)).sum(axis=0)
        else:
            on_strip += (-4j / np.pi * terms / family.radial(u, slope=True)).sum(axis=0)
    wave = np.exp(1j * c * np.cos(v) * np.cos(towards))
    np.testing.assert_allclose(on_strip, wave, atol=1e-11)
    np.testing.assert_allclose(
        slope_across / c, 1j * np.sin(v) * np.sin(towards) * wave, atol=1e-11
    )


def test_eigenvalues_match_scipy_where_it_is_right():
    even, odd = MathieuFamily(4, False, 0, 8), MathieuFamily(4, True, 1, 9)
    np.testing.assert_allclose(even.eigenvalues, special.mathieu_a(even.orders, 4), rtol=1e-12)
    np.testing.assert_allclose(odd.eigenvalues, special.mathieu_b(odd.orders, 4), rtol=1e-12)


def test_shanks_sums_geometric_series_exactly_and_speeds_up_others():
    n = np.arange(17)
    two_series = np.cumsum(0.99**n + (1.5j) ** n)
    assert shanks(two_series[:5], 2)[-1] == pytest.approx(100 + 1 / (1 - 1.5j), rel=1e-8)
    assert shanks(np.cumsum((-1 + 0j) ** n / (n + 1)), 8)[-1] == pytest.approx(np.log(2), rel=1e-11)
    assert shanks(np.ones(9, complex), 4).tolist() == [1] * 9
