"""The sector through the public interface: its cases, scans and cones."""

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case, scaled_case
from edgewave.results.cones import cone_crossings
from edgewave_app.cli import main
from tests.cases import arc, case, line, misfit, reference, reference_names

PLATE = {"kind": "sector", "angle": 90, "boundary": "hard"}
WAVE = {"kind": "plane", "theta": 45, "phi": 20}
LAMP = {"kind": "point", "x": 3, "y": 1, "z": 2}


def circle(**fields):
    return {"kind": "great-circle", "radius": 2, "start": 0, "stop": 360, "count": 5} | fields


def at(*rows):
    return {"kind": "points", "points": list(rows)}


@pytest.mark.parametrize("name", reference_names("sector-"))
def test_a_reference_file_is_a_case_that_solve_meets(name):
    problem, truth, accuracy = reference(name)
    assert misfit(ew.solve(problem).field, truth) < max(1e-6, 3 * accuracy)


def test_circles_lie_where_the_manual_says():
    upright = case(PLATE, WAVE, circle(azimuth=90, tilt=90)).scan.places().values
    np.testing.assert_allclose(
        upright[:4], [[0, 2, 0], [0, 0, 2], [0, -2, 0], [0, 0, -2]], atol=1e-15
    )
    tilted = case(PLATE, WAVE, circle(azimuth=0, tilt=30)).scan.places().values
    np.testing.assert_allclose(tilted[1], [0, 3**0.5, 1], atol=1e-15)
    cone = case(PLATE, WAVE, circle(kind="cone", theta=60)).scan.places().values
    np.testing.assert_allclose(cone[1], [0, 3**0.5, 1], atol=1e-15)


@pytest.mark.parametrize("method", ["exact", "utd"])
def test_a_great_circle_starts_on_the_upper_face_and_ends_on_the_lower(method):
    result = ew.solve(case(PLATE, WAVE, circle(azimuth=45, tilt=90)), method)
    upper, lower = result.field[[0, -1]]
    assert upper + lower == pytest.approx(2 * result.incident[0], abs=1e-6)
    assert abs(upper) > 4 * abs(lower)


@pytest.mark.parametrize("method", ["exact", "utd"])
def test_a_point_sources_field_is_one_over_a_length_and_absent_at_the_source(method):
    problem = case(PLATE, LAMP, at([3, 1, 2], [1, 0.5, -1], [0, 1, 0.3]))
    plain, scaled = (ew.solve(each, method) for each in (problem, scaled_case(problem, 20)))
    assert np.isnan(plain.field).tolist() == [True, False, False]
    assert misfit(20 * scaled.field, plain.field) < 1e-6
    assert abs(plain.incident[1]) == pytest.approx(1 / (4 * np.pi * 13.25**0.5))


def test_edge_rays_jump_at_the_marked_cones_and_nowhere_else():
    example = example_case("sector")
    marks = sorted(place for cone, place in cone_crossings(example) if cone.order == 1)
    edges, healed = (ew.solve(example, m).field for m in ("utd-edges", "utd-single"))
    jumps = np.sort(np.argsort(np.abs(np.diff(edges - healed)))[-len(marks) :])
    assert len(marks) == 4
    assert jumps.tolist() == np.floor(marks).tolist()


def test_far_from_the_tip_the_series_is_refused_and_the_rays_go_on():
    distant = case(PLATE, WAVE, circle(azimuth=35, tilt=90, radius=200))
    with pytest.raises(ew.InputError, match="'utd'"):
        ew.solve(distant)
    assert np.isfinite(ew.solve(distant, "utd").field).all()


@pytest.mark.parametrize(
    ("source", "scan", "message"),
    [
        (line(1j), at([1, 1, 1]), "source.kind = 'line' is unknown.*plane, point"),
        ({"kind": "plane", "angle": 3}, at([1, 1, 1]), "unknown key 'angle'"),
        (WAVE, arc(2), "scan.kind = 'arc' is unknown; use great-circle, cone, points or plane-cut"),
        (WAVE, at([1, 1]), r"give 3 coordinates, \[x, y, z\]"),
    ],
)
def test_two_dimensional_parts_do_not_fit_the_sector(source, scan, message):
    with pytest.raises(ew.InputError, match=message):
        case(PLATE, source, scan)


def test_the_command_line_gives_all_three_coordinates(tmp_path, capsys):
    ew.save_case(case(PLATE, WAVE, at([1, 0.5, -1])), tmp_path / "case.toml")
    assert main(["solve", str(tmp_path / "case.toml")]) == 0
    header, row = capsys.readouterr().out.splitlines()
    assert header.startswith("index,x,y,z,exact_re")
    assert row.split(",")[1:4] == ["1.0", "0.5", "-1.0"]
