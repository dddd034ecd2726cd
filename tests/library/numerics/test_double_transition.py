from itertools import product

import mpmath as mp
import numpy as np
import pytest

from edgewave.numerics.double_transition import cascaded_transitions, double_transitions
from edgewave.numerics.generalized_fresnel import generalized_fresnel
from edgewave.numerics.transition import transition_over_root


def fresnel_by_mpmath(x, y):
    """The defining integral, along t = x + s·exp(-jπ/4), where it does not oscillate."""
    x, y, turn = mp.mpf(x), mp.mpf(y), mp.expjpi(-0.25)

    def integrand(s):
        t = x + s * turn
        return mp.exp(-1j * (t * t - x * x)) / (t * t + y * y)

    cuts = sorted(
        {
            0,
            8,
            *(c * size for c in (1, 30) for size in (mp.hypot(x, y), 1 / (1 + x)) if c * size < 8),
        }
    )
    return y / (2 * mp.pi) * turn * mp.quad(integrand, cuts)


def transitions_by_mpmath(a, b, s):
    a, b, s = map(mp.mpf, (a, b, s))
    w = mp.sqrt(1 - s * s)
    plus, minus = (
        fresnel_by_mpmath(a, (b + v * a) / s) + fresnel_by_mpmath(b, (a + v * b) / s)
        for v in (w, -w)
    )
    return complex(2j * mp.pi / s * (plus + minus)), complex(-4 * mp.pi / (w * s) * (plus - minus))


@pytest.mark.parametrize("x", [0, 1e-6, 0.4, 1.9, 2.999, 3, 4.499, 4.5, 7, 40, 1e4])
def test_generalized_fresnel_integral_matches_mpmath(x):
    y = np.array([-5, 1e-6, 0.3, 2.99, 3.1, 20, 1e5])
    with mp.workdps(20):
        expected = [complex(fresnel_by_mpmath(x, value)) for value in y]
    np.testing.assert_allclose(generalized_fresnel(x, y), expected, rtol=1e-10, atol=2e-16)


PAIRS = [(1e-5, 3e-5), (0, 1.2), (0.7, 0.7), (2.5, 0.1), (3.5, 6), (30, 31)]


@pytest.mark.parametrize(("pair", "s"), list(product(PAIRS, [1e-3, 0.6, 0.9999])))
def test_double_transition_functions_match_mpmath(pair, s):
    with mp.workdps(20):
        expected = transitions_by_mpmath(*pair, s)
    np.testing.assert_allclose(
        double_transitions(*pair, (1 - s * s) ** 0.5, s), expected, rtol=1e-8
    )


@pytest.mark.parametrize("pair", [*PAIRS, (1, 1 + 1e-9), (1, 1.039), (1, 1.041)])
def test_between_plane_waves_they_are_the_limit_of_full_overlap(pair):
    with mp.workdps(30):
        expected = transitions_by_mpmath(*pair, 1e-9)
    found = double_transitions(*np.array(pair)[:, None], 1.0, 0.0)
    np.testing.assert_allclose(np.ravel(found), expected, rtol=1e-7)


def test_without_overlap_they_are_the_textbook_product():
    a, b = np.array(PAIRS[:-1]).T
    np.testing.assert_allclose(
        double_transitions(a, b, 1e-4, 1 - 5e-9), cascaded_transitions(a, b, 0, 1), rtol=1e-6
    )


def test_transition_function_matches_kouyoumjian_and_pathaks_integral():
    for x in (0.01, 0.5, 2, 9):
        tail = mp.sqrt(mp.pi) / 2 * mp.expjpi(-0.25) * mp.erfc(x * mp.expjpi(0.25))
        assert transition_over_root(x) == pytest.approx(
            complex(2j * mp.expj(x * x) * tail), rel=1e-12
        )
