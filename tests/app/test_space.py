import base64
import json

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import example_case
from edgewave_app.features.map.dressing import dressing
from edgewave_app.features.map.sketch import Sketch
from edgewave_app.session.traces import Display
from tests.app.visit import Visit
from tests.cases import case, misfit
from tests.library.space.cases import cut, plate, polygon, wave

SMALL = case(plate(1, 0.8, "metal"), wave(30, 20, 40), cut(50, -90, 90, 37))


def drawn(visit):
    [sketch] = visit.parts(Sketch)
    found = json.loads(sketch.dressing)
    levels = np.frombuffer(base64.b64decode(found["levels"]), "u1")
    return found, levels.reshape(found["rows"], found["columns"])


def test_the_page_shows_the_chosen_component_in_dbsm_and_its_pattern_and_current():
    visit = Visit(SMALL.replace({"unit": "m"}))
    visit.use("Component", "Cross-polar")
    frame, truth = visit.session.frame, ew.solve(visit.session.case, tolerance=1e-3)
    expected = truth.component("cross").radar_cross_section_dbsm
    np.testing.assert_allclose(frame.traces[0].values(frame.display), expected)
    assert drawn(visit)[0]["title"] == "Bistatic cross section, cross-polar"

    visit.use("Drawing shows", "Current")
    found, levels = drawn(visit)
    assert not found["isPattern"]
    assert levels[0].mean() > levels[len(levels) // 2].mean()


def test_a_change_of_boundary_takes_the_source_along():
    visit = Visit(SMALL)
    visit.use("Source", "Dipole")
    visit.use("Boundary", "hard")
    assert (visit.problem, visit.session.case.source.kind) == (None, "point")
    visit.use("Scan", "Backscatter")
    visit.use("Boundary", "metal")
    assert visit.session.case.source.polarization == 0
    assert visit.session.frame.current.keys() == {"exact", "utd"}


@pytest.mark.parametrize(
    "scene", [plate(1, 0.8, "metal"), polygon([[0, 0], [1, 0.5], [0, 1]], "hard")]
)
def test_the_drawn_backscatter_is_that_of_every_direction(scene):
    lit = case(scene, wave(0, 0, 90), cut(0, 0, 90, 3, "backscatter"))
    found = dressing(lit, "kirchhoff", Display())
    sphere = lit.replace({"scan": ew.BackscatterSphere(*found.shares.shape)})
    level = Display().of(ew.solve(sphere, "kirchhoff")).level_db
    assert misfit(found.shares, np.clip(1 + (level - found.top) / found.span, 0, 1)) < 1e-4


def test_a_polygon_has_rays_alone_and_waits_for_no_exact_curve():
    visit = Visit(example_case("polygon-plate").replace({"wavelength": 3.0}))
    assert visit.session.frame.current.keys() == {"utd"}
    assert "against exact" not in visit.text()


def test_the_austin_plate_opens_as_a_strip_or_as_a_plate(measurements):
    visit = Visit(folder=measurements / "austin-plate")
    visit.use("File", "Plate, 2.56 GHz, H")
    strip = visit.session.frame.compared.comparison
    visit.use("Model", "3-D plate")
    found = visit.session.frame.compared.comparison
    assert (strip.case.scene.kind, found.case.scene.kind) == ("strip", "plate")
    np.testing.assert_allclose(found.measured_db, strip.measured_db[::-1])
    assert (found.level_unit, found.gain_fitted) == ("dBsm", False)
    assert np.nanmedian(np.abs(found.residual_db)) < 1.5
    visit.use("Model", "2-D strip")
    assert visit.session.case == strip.case
