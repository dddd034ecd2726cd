import numpy as np
import pytest

import edgewave as ew
from edgewave.case import unit_vectors
from tests.cases import misfit, reference, reference_names
from tests.library.space.cases import (
    K,
    electric,
    near_source,
    points,
    sector,
    solved,
    sphere,
    wave,
)

SOURCES = [wave(55, 200, 25), near_source("metal", [1.0, -0.8, -2.0])]


@pytest.mark.parametrize("name", reference_names("vector-"))
def test_the_series_meets_the_references_and_knows_its_error(name):
    lit, truth, accuracy = reference(name)
    result = ew.solve(lit)
    assert result.components == ("x", "y", "z")
    assert misfit(result.field, truth) <= max(result.error, accuracy) <= 1e-6


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("angle", [70, 250])
def test_tangential_e_vanishes_on_the_plate_and_e_is_continuous_in_the_gap(angle, source):
    level = unit_vectors(90, [10, 45, 260, 340, 180 if angle < 180 else 300])
    result = solved(
        sector(angle), source, points([*level, *(level - [0, 0, 1e-20])]), "exact", 1e-7
    )
    above, below = result.field.reshape(2, -1, 3) / np.abs(result.incident).max()
    assert np.abs([above[:2, :2], below[:2, :2]]).max() < 1e-6
    assert np.abs(above - below)[2:].max() < 1e-6 < np.abs(above - below)[:2].max()


@pytest.mark.parametrize("source", SOURCES)
def test_the_field_has_no_divergence(source):
    step = 1e-4
    places = sphere(0.8, 4)[:, None, None] + step * np.array([np.eye(3), -np.eye(3)])
    field = solved(sector(70), source, points(places.reshape(-1, 3)), "exact", 1e-9).field
    traces = np.einsum("psii->ps", field.reshape(4, 2, 3, 3))
    assert np.abs(np.diff(traces)).max() / (2 * step * K) < 1e-5 * np.abs(field).max()


def test_along_a_half_planes_edge_e_is_the_soft_field():
    scan = points(sphere(1.2, 10))
    soft = solved(sector(180, "soft"), wave(55, 200), scan, "utd").field
    metal = solved(sector(180), wave(55, 200, 25), scan, tolerance=1e-7).field
    assert misfit(metal[:, 0], electric(55, 200, 25)[0] * soft) < 1e-6


@pytest.mark.parametrize("there", [[-0.5, 0.2, -0.3], [0.1, -0.9, 0.4]])
def test_two_dipoles_are_reciprocal_even_on_one_radius(there):
    here, axes = [0.9, 0.4, 0.1], [(50, 70), (110, 10)]
    forth, back = (
        solved(sector(70), near_source("metal", a, p), points([b])).field[0] @ unit_vectors(*q)[0]
        for a, b, p, q in ((here, there, *axes), (there, here, *axes[::-1]))
    )
    assert forth == pytest.approx(back, rel=1e-4)


def test_a_distant_dipole_sends_a_plane_wave_in_any_unit():
    distance, scan = 1e6, points(sphere(0.5, 6))
    dipole = near_source("metal", distance * unit_vectors(55, 200)[0], (145, 200))
    near, far = (solved(sector(70), s, scan, wavelength=0.5).field for s in (dipole, wave(55, 200)))
    assert misfit(near * 4 * np.pi * distance, far) < 1e-4


def test_an_edge_has_no_field_and_takes_no_source():
    field = solved(sector(90), SOURCES[0], points([[0, 0, 0], [1, 0, 0], [-1, 0, 0]])).field
    assert np.isnan(field).all(axis=1).tolist() == [True, True, False]
    with pytest.raises(ew.InputError, match="arrives along an edge"):
        solved(sector(90), wave(90, 0), points([[1, 1, 1]]))
