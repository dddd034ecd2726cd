"""The tabulated functions, at enough points to visit their cells, against the plain routines."""

import numpy as np
import pytest
from scipy import special

from edgewave.numerics import generalized_fresnel as fresnel
from edgewave.numerics.exponentials import Exponentials
from edgewave.numerics.hankel import hankels
from edgewave.numerics.phase import cis, cis_by_table, cis_by_tangent, sine, square_root
from edgewave.numerics.transition import ROOT_J, scaled_erfc

RANDOM = np.random.default_rng(0).uniform(size=(2, 20_000))


@pytest.mark.parametrize("turn", [1, np.exp(0.8j), np.exp(-1j)])
def test_decaying_exponentials_keep_their_digits(turn):
    rates, x = turn * np.geomspace(0.01, 1e8, 12), np.append(0, 13 * RANDOM[0] ** 12)
    truth = np.exp(-x[:, None] * rates)
    np.testing.assert_allclose(Exponentials(rates, 13)(x), truth, rtol=0, atol=1e-12)


def test_the_phase_and_the_sine_keep_their_digits():
    angles = np.append(1e6 * (RANDOM[0] - 0.5) ** 9, np.pi / 2 * np.arange(-8, 9))
    for each in (cis, cis_by_table, cis_by_tangent):
        for scale in (1, 400, 1e15):
            truth = np.exp(1j * (scale * angles))
            np.testing.assert_allclose(each(scale * angles), truth, rtol=0, atol=1e-15)
    np.testing.assert_allclose(cis(angles - 3j), np.exp(1j * angles + 3), rtol=2e-15)
    np.testing.assert_allclose(sine(angles), np.sin(angles), rtol=1e-15)


@pytest.mark.parametrize(
    "z",
    [
        np.exp(75 * RANDOM[0] - 60),
        47.9 * RANDOM[0] ** 2,
        np.exp(21 * RANDOM[0] - 15 + 1j * (0.5 - 2.2 * RANDOM[1])),
    ],
    ids=["real", "moderate", "complex"],
)
def test_hankel_functions_match_scipy_on_and_beyond_their_tables(z):
    np.testing.assert_allclose(hankels(z), special.hankel2([[0], [1]], z), rtol=5e-14)


def test_the_square_root_is_the_principal_one():
    z = np.append(np.exp(60 * RANDOM[0] - 30 + 2j * np.pi * RANDOM[1]), [4, -4, 4j, -4 - 1e-30j])
    np.testing.assert_allclose(square_root(z), np.sqrt(z), rtol=1e-15)


def test_the_transition_function_matches_faddeevas():
    x = np.append(1 / RANDOM[0] - 1, [0, 1e12])
    np.testing.assert_allclose(scaled_erfc(x), special.wofz(1j * ROOT_J * x), rtol=5e-14)


def test_the_generalized_fresnel_integral_matches_its_quadratures():
    x, slope = 1 / RANDOM[0] - 1, RANDOM[1]
    for rows, plain in ((x > 3, fresnel._by_steepest_descent), (x <= 3, fresnel._by_head_integral)):
        found = fresnel.generalized_fresnel(x[rows], (slope * x)[rows])
        np.testing.assert_allclose(found, plain(x[rows], slope[rows]), rtol=2e-11)
