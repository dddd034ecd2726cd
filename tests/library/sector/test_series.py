from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from edgewave.errors import InputError
from edgewave.method.analytic import sector_modes, sector_series
from edgewave.physics import SOFT
from tests.library.sector.cases import (
    REFERENCES,
    half_plane,
    misfit,
    reference,
    scattered_directions,
    sector,
    series,
    unit,
)

CLOUD = scattered_directions(24) * np.linspace(0.05, 1.5, 24)[:, None]
BOUNDARIES = ("soft", "hard")


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize("name", REFERENCES)
def test_the_series_meets_the_reference(name, tolerance):
    problem, truth, accuracy = reference(name)
    answer = series(problem, tolerance)
    estimate = answer.error / np.abs(truth).max()
    assert estimate <= tolerance
    assert misfit(answer.field, truth) <= max(tolerance, 3 * accuracy)
    assert misfit(answer.field, truth) <= max(10 * estimate, 3 * accuracy)


@pytest.mark.parametrize("distance", [None, 4.0, 0.02])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_sector_of_180_degrees_is_the_half_plane(boundary, distance):
    problem = sector(180, boundary, unit(125, 20), CLOUD, distance)
    assert misfit(series(problem, 1e-10).field, half_plane(problem)) < 1e-10


def test_the_series_holds_ten_wavelengths_from_the_tip():
    problem = sector(180 - 1e-9, "hard", unit(55, 20), 10 * scattered_directions(30))
    assert misfit(series(problem, 1e-8).field, half_plane(problem)) < 1e-8


@pytest.mark.parametrize(
    ("towards", "points"),
    [
        (unit(50, 20), scattered_directions(12)),
        (unit(89.9, 0.1), unit([89.8, 90.1], [-0.2, 0.3]) * 1.001),
    ],
    ids=["anywhere", "both beside one edge"],
)
def test_the_error_is_honest_at_the_radius_of_a_point_source(towards, points):
    problem = sector(180, "hard", towards, points, 1.0)
    truth = half_plane(problem)
    for answer in islice(sector_series.refine(problem, 1e-3), 3):
        assert np.abs(answer.field - truth).max() < 3 * answer.error


@pytest.mark.parametrize("degrees", [5, 250])
@pytest.mark.parametrize(("boundary", "other"), [BOUNDARIES, BOUNDARIES[::-1]])
def test_babinets_principle(degrees, boundary, other):
    theta, phi = np.linspace(91, 179, 20), np.linspace(0, 700, 20)
    plate = sector(degrees, boundary, unit(55, 20), 1.5 * unit(theta, phi))
    rest = sector(360 - degrees, other, unit(55, 20 - degrees), 1.5 * unit(theta, phi - degrees))
    assert misfit(series(plate, 1e-10).field + series(rest, 1e-10).field, plate.incident()) < 1e-10


@pytest.mark.parametrize(("degrees", "boundary"), [(45, "hard"), (250, "soft")])
def test_source_and_observer_are_reciprocal(degrees, boundary):
    far, near = np.array([3.0, 2.5, -3.0]), CLOUD[::6]
    forth = series(sector(degrees, boundary, far, near, 1), 1e-10).field
    back = [series(sector(degrees, boundary, place, [far], 1), 1e-10).field[0] for place in near]
    assert misfit(np.array(back), forth) < 1e-10


@pytest.mark.parametrize("degrees", [5, 355])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_field_meets_the_conditions_on_the_plate_and_in_the_gap(degrees, boundary):
    step, fractions = 1e-5, np.array([0.3, 0.8])
    azimuths = np.append(degrees * fractions, degrees + (360 - degrees) * fractions)

    def value_and_slope(side):
        places = [unit(90, azimuths) + np.array([0, 0, side * z]) for z in (1e-30, step, 2 * step)]
        problem = sector(degrees, boundary, unit(55, 20), np.vstack(places))
        first, second, third = series(problem, 1e-10).field.reshape(3, -1)
        return np.array([first, side * (4 * second - 3 * first - third) / (2 * step)])

    above, below = value_and_slope(1), value_and_slope(-1)
    vanishing = int(boundary == "hard")
    assert np.abs([above[vanishing, :2], below[vanishing, :2]]).max() < (1e-10, 1e-5)[vanishing]
    assert np.abs(above - below)[1 - vanishing, :2].min() > 1e-2
    assert np.abs(above - below)[:, 2:].max() < 1e-5


@pytest.mark.parametrize("distance", [None, 4.0])
@pytest.mark.parametrize(("degrees", "boundary"), [(45, "hard"), (45, "soft"), (250, "soft")])
def test_on_the_plate_an_edge_and_the_tip_the_field_is_its_limit_from_above(
    degrees, boundary, distance
):
    places = np.vstack(
        [unit(90, [0, degrees, degrees / 2, 180, degrees + 20]), np.zeros(3), CLOUD[9]]
    )
    lift = np.array([0, 0, 1e-40])
    for towards in (unit(55, 20), *unit(90, [degrees, degrees / 2, -20])):
        problem = sector(degrees, boundary, towards, places, distance)
        lifted = replace(problem, source=problem.source + lift, points=places + lift)
        difference = series(problem).field - series(lifted).field
        assert np.abs(difference).max() < 1e-6 * np.abs(problem.incident()).max()


def test_a_point_source_at_the_tip_is_silenced_by_a_soft_plate_and_ignores_a_hard_one():
    hard = sector(45, "hard", unit(55, 20), CLOUD, 0)
    assert not series(replace(hard, boundary=SOFT)).field.any()
    assert (
        misfit(series(replace(hard, source=1e-12 * unit(55, 20))).field, series(hard).field) < 1e-9
    )


def test_a_point_source_falls_as_one_over_the_distance_in_the_unit_of_the_wavelength():
    problem = sector(45, "hard", unit(55, 20), CLOUD, 4)
    small = replace(problem, source=problem.source / 100, points=CLOUD / 100, wavelength=0.01)
    assert misfit(series(small).field, 100 * series(problem).field) < 1e-12


def test_a_new_source_and_scan_reuse_the_harmonics(monkeypatch):
    series(sector(45, "hard", unit(55, 20), CLOUD))
    monkeypatch.setattr(sector_modes, "harmonics", lambda *_: pytest.fail("computed again"))
    series(sector(45, "hard", unit(100, 70), 0.9 * CLOUD[::-1]))


@pytest.mark.parametrize(
    "points",
    [16 * CLOUD[-1:], unit(30, 40) * np.linspace(1, 10, 100_000)[:, None]],
    ids=["too far", "too many"],
)
def test_beyond_its_range_the_series_refuses_and_advises_the_rays(points):
    with pytest.raises(InputError, match="'utd'"):
        sector_series.refine(sector(90, "hard", unit(55, 20), points), 1e-6)
