import mpmath as mp
import numpy as np
import pytest

from edgewave.numerics.hankel import h0, h1, scaled_h0


@pytest.mark.parametrize("size", [1e-6, 3, 19.99, 20.01, 150])
def test_hankel_functions_match_mpmath_in_the_lower_half_plane(size):
    z = size * np.exp(-1j * np.array([0, 1e-9, 0.4, 0.8, 1.5]))
    # Through K, since J - jY would cancel.
    expected = [[2j / np.pi * 1j**n * complex(mp.besselk(n, 1j * x)) for x in z] for n in (0, 1)]
    np.testing.assert_allclose([h0(z), h1(z)], expected, rtol=5e-14)
    np.testing.assert_allclose(scaled_h0(z) * np.exp(-1j * z), expected[0], rtol=5e-14)


def test_the_scaled_function_goes_on_where_scipy_stops():
    assert scaled_h0(1e18) == pytest.approx(np.sqrt(2j / np.pi) * 1e-9, rel=1e-14)
