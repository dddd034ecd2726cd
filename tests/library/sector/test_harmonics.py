import mpmath
import numpy as np
import pytest

from edgewave.numerics.lame import LameBasis
from edgewave.numerics.sphero_conal import Rim, harmonics


@pytest.mark.parametrize(("arc_is_hard", "published"), [(False, 0.296584), (True, 0.814655)])
def test_the_quarter_plane_has_the_published_lowest_degree(arc_is_hard, published):
    degrees = harmonics(Rim(np.pi / 2, arc_is_hard), 0, 5).degrees
    assert degrees.min() == pytest.approx(published, abs=5e-7)


def test_the_half_plane_has_n_harmonics_of_degree_n_less_a_half():
    degrees = np.sort(harmonics(Rim(np.pi, True), 0, 8.2).degrees)
    assert degrees == pytest.approx(np.repeat(np.arange(8) + 0.5, np.arange(8) + 1), abs=1e-12)


def test_adjoining_ranges_of_degree_neither_share_nor_lose_a_harmonic():
    rim = Rim(np.radians(20), True)
    pieces = np.concatenate([harmonics(rim, *span).degrees for span in ((0, 7.3), (7.3, 15.2))])
    assert np.sort(pieces) == pytest.approx(np.sort(harmonics(rim, 0, 15.2).degrees), abs=1e-11)


def test_a_lame_function_of_fractional_degree_solves_its_equation():
    modulus, degree = 0.95, 3.3
    basis = LameBasis(modulus, np.sqrt(1 - modulus**2), (True, False), degree)
    pencil = basis.pencil()
    values, vectors = pencil.solve(degree)

    def slopes(_, state):
        """Lamé's equation with those of sn, cn and dn, from s = K backwards."""
        f, slope, sn, cn, dn = state
        curvature = -(degree * (degree + 1) * (modulus * cn) ** 2 + values[2]) * f
        return [slope, curvature, -cn * dn, sn * dn, modulus**2 * sn * cn]

    solution = mpmath.odefun(slopes, 0, [0, 1, 1, 0, basis.complement])
    end = 2 * mpmath.ellipk(modulus**2)
    f, slope, sn, cn, _ = np.array([solution(end * t) for t in (0.2, 0.5, 0.7, 1)], float).T
    ours = basis.values(sn, np.abs(cn)) @ pencil.to_basis @ vectors[:, 2]
    assert ours / ours[0] == pytest.approx(f / f[0], abs=1e-11)
    assert slope[-1] == pytest.approx(0, abs=1e-11)
