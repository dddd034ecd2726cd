"""The integral equation's error estimate, whether it comes from one matrix or from two."""

import numpy as np
import pytest

import edgewave as ew
from tests.cases import (
    U_SHAPE,
    arc,
    case,
    corrugated,
    far,
    line,
    misfit,
    plane,
    points,
    polygon,
    screen,
    strip,
)

BESIDE_FACES = points([1 + 0.5001j, 1.0001 + 0.5j, 0.3 + 0.5j, -0.2 - 0.51j])


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
@pytest.mark.parametrize(
    ("scene", "source", "scan"),
    [
        (strip(2, 1, "hard"), plane(55), BESIDE_FACES),
        (strip(2, 1, "soft"), line(1.001 + 0.501j), arc(2)),
        (strip(2, 1e-3, "hard"), line(0.3 + 0.002j), far(range(0, 360, 9))),
        (strip(25, 2, "hard"), plane(3), arc(30)),
        (polygon(np.divide(U_SHAPE, 2), "hard"), plane(0), far(range(0, 360, 30), "backscatter")),
        (screen(0.25, "hard", "soft"), line(-2 - 1j), arc(3)),
        (corrugated(grooves=1), plane(-20), arc(1)),
        # In these the quadrature may err more than the density, which one matrix cannot show.
        (screen(0.01, "hard", "hard"), line(-2 - 1j), arc(3)),
        (strip(2, 1, "hard"), line(0.3 + 0.5j), arc(3)),
        (polygon([0, 1, 1j], "hard"), plane(55), arc(3)),
        (polygon([0, 1, 1j], ["hard", "soft", "hard"]), plane(33), arc(2.5)),
    ],
)
def test_the_estimate_covers_the_error(scene, source, scan, tolerance):
    lit = case(scene, source, scan)
    result, truth = (ew.solve(lit, tolerance=asked) for asked in (tolerance, 1e-9))
    assert misfit(result.field, truth.field) <= result.error <= tolerance


@pytest.mark.parametrize("tolerance", [1e-4, 1e-6, 1e-8])
def test_the_estimate_covers_the_distance_from_an_independent_method(tolerance):
    lit = case(strip(2, 1, "soft"), plane(55), arc(3))
    result, truth = ew.solve(lit, tolerance=tolerance), ew.solve(lit, "galerkin", tolerance=1e-10)
    assert misfit(result.field, truth.field) <= result.error + truth.error
    assert result.error <= tolerance


def test_a_note_gives_the_level_under_which_a_curve_is_only_its_error():
    # Nothing passes between soft walls that are under half a wavelength apart.
    walls = [ew.PolygonBody([(0, y), (4, y), (4, 9 * y), (0, 9 * y)], "soft") for y in (0.1, -0.1)]
    case = ew.Case(1.0, ew.Layout(walls), ew.PlaneWave(180), ew.Line((-1, 0), (2, 0), 31))
    result = ew.solve(case, tolerance=1e-3)
    floor = 20 * np.log10(result.error * np.abs(result.field).max())
    assert any(f"Below {floor:.0f} dB" in note for note in result.notes)
    assert not ew.solve(case.replace({"scan.stop": (0, 0)}), tolerance=1e-3).notes
