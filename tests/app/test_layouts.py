"""The layout editor: its controls, the map's messages, and drawings."""

import json

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import example_case
from edgewave.case.bodies import box
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.features.map.canvas import FieldMap
from tests.app.visit import Visit

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">{}</svg>'
WALL, BALL = box(0, 1, 0, 2, boundary="hard"), ew.CircleBody((3, 1), 0.5, "hard")


def visit_of(*bodies, ground=None):
    scene = ew.Layout(bodies, ground)
    visit = Visit(ew.Case(1, scene, ew.LineSource(-3, 1), ew.Line((6, 1), (6, 3), 11)))
    visit.use("Map", "No map")
    return visit


def drag(visit, kind, body, *places, snaps=True):
    """With a hundredth of a wavelength to the pixel."""
    [canvas], gesture = visit.parts(FieldMap), object()
    canvas.receive({"pixels": [1000, 1000], "window": [-5, 5, -5, 5], "body": body})
    for at in places:
        edit = {"kind": kind, "index": 2, "at": at}
        canvas.receive({"edit": edit, "gesture": gesture, "snaps": snaps})
    canvas.receive({"drop": True, "gesture": gesture})
    visit.loop.run()


def bodies(visit):
    return visit.session.case.scene.bodies


def test_a_dragged_body_snaps_to_a_corner_the_ground_or_a_grid_and_is_one_step_of_undo():
    visit = visit_of(WALL, BALL, ground="hard")
    drag(visit, "body", 1, [2, 2], [1.53, 2.02])
    assert bodies(visit)[1].centre == (1.5, 2)
    drag(visit, "body", 1, [3.21, 0.54])
    assert bodies(visit)[1].centre == (3.21, 0.5)
    visit.send("Snap to a grid of", "0.25")
    drag(visit, "body", 1, [3.21, 1.54])
    assert bodies(visit)[1].centre == (3.25, 1.5)
    drag(visit, "body", 1, [3.21, 0.54], snaps=False)
    assert bodies(visit)[1].centre == (3.21, 0.54)
    for _ in range(4):
        visit.send("Undo")
    assert bodies(visit) == (WALL, BALL)


def test_handles_and_boxes_resize_turn_and_place_a_body():
    visit = visit_of(WALL, BALL)
    drag(visit, "size", 0, [1.7, 2.2], [2, 3])
    assert bodies(visit)[0] == box(0, 2, 0, 3, boundary="hard")
    drag(visit, "turn", 0, [0, 4], [-1, 1.5])
    assert set(bodies(visit)[0].vertices) == set(box(-0.5, 2.5, 0.5, 2.5, boundary="hard").vertices)
    for label, entry in ("Turn by", "-90"), ("Size", ["1", "2"]), ("Middle", ["0.5", "1"]):
        visit.send(label, entry)
    assert bodies(visit) == (WALL, BALL)
    drag(visit, "size", 1, [4.5, 1.6])
    assert bodies(visit)[1] == ew.CircleBody((3.5, 1.5), 1, "hard")


def test_a_body_dropped_on_the_source_goes_back():
    visit = visit_of(WALL, BALL)
    drag(visit, "body", 1, [-2, 1], [-3, 1])
    assert bodies(visit) == (WALL, BALL) and "inside" in visit.problem


def test_splitting_an_arc_leaves_the_body_as_it_was():
    lens = ew.PolygonBody([(0, 0), (2, 0), (1, 2)], "hard", bulges=[0.5, 0, 0])
    visit = visit_of(lens)
    before = visit.session.frame.current["exact"].field
    visit.parts(FieldMap)[0].receive({"edit": {"kind": "split", "index": 0}})
    visit.settle()
    assert bodies(visit)[0].vertices[1] == (1, -0.5)
    np.testing.assert_allclose(visit.session.frame.current["exact"].field, before, atol=1e-5)


def test_bodies_are_added_clear_of_each_other_copied_filled_and_deleted():
    visit = visit_of(ground="hard")
    for shape in ("Polygon", "Circle", "Sheet", "Arc", "Copy"):
        visit.send(shape)
    assert [body.kind for body in bodies(visit)] == ["polygon", "circle", "sheet", "arc", "arc"]
    assert len(visit.session.case.scene.outline().chains) == 6
    visit.send("Body", "2: circle")
    visit.send("Fill", "dielectric")
    assert (bodies(visit)[1].boundary, visit.session.case.wave) == (None, "H")
    good = visit.session.case
    visit.send("Permittivity, imaginary", "1")
    assert visit.session.case == good and "\n" not in visit.problem
    visit.send("Boundary", "soft")
    visit.send("To front")
    assert bodies(visit)[-1].fill is None and bodies(visit)[-1].kind == "circle"
    for _ in range(5):
        visit.send("Delete")
    visit.settle()
    assert not bodies(visit) and np.isfinite(visit.session.frame.current["exact"].field).all()


def test_one_side_takes_a_material_which_the_key_of_the_map_names():
    visit = visit_of(WALL)
    visit.send("Boundary", "one for each side")
    visit.send("Side 3", "admittance β")
    visit.use("Side 3 admittance β", "0.25")
    assert bodies(visit)[0].boundary == ("hard", "hard", ew.Impedance(0.25), "hard")
    assert ew.Impedance(0.25).label in str(json.loads(visit.parts(FieldMap)[0].drawing)["key"])


def test_a_scene_that_is_taken_apart_is_the_same():
    visit = Visit(case := example_case("buildings"))
    visit.send("Edit as a layout")
    assert visit.session.case.scene.kind == "layout"
    assert visit.session.case.scene.outline() == case.scene.outline()


def test_a_drawing_opens_and_a_bad_one_leaves_the_last_good_case():
    visit = Visit(example_case("wedge"))
    visit.upload("Open", **{"a.svg": SVG.format('<rect width="2" height="1"/>')})
    good = visit.session.case
    assert len(bodies(visit)) == 1 and np.isfinite(visit.session.frame.current["exact"].field).all()
    line = {"b.svg": SVG.format('<path d="M0 0 L1 0 L1 1"/>')}
    crossed = {"c.svg": SVG.format('<path d="M0 0 L1 1 L1 0 L0 1 Z"/>')}
    many = {"d.svg": SVG.format("".join(f'<circle cx="{3 * i}" r="1"/>' for i in range(101)))}
    for file in (line, crossed, many):
        visit.upload("Open a drawing", **file)
        assert visit.session.case == good and next(iter(file)) in visit.problem
    visit.send("Open lines are sheets", True)
    visit.upload("Open a drawing", **line)
    assert bodies(visit)[0].kind == "sheet"
    visit.upload("Open a drawing", **{"hill.csv": "distance,height\n0,0\n2,1\n5,0\n"})
    assert visit.session.case.scene.ground
    assert np.isfinite(visit.session.frame.current["exact"].field).all()


@pytest.mark.slow
def test_each_austin_plate_is_listed_by_name_and_opens_with_its_own_case(measurements):
    catalogue = Catalogue(measurements)
    assert catalogue.plate.label.startswith("Plate")
    visit = Visit(example_case("wedge"), folder=measurements)
    for label in ("Absorbing plate, 7 GHz, V", "Plastic plate, 2.56 GHz, H"):
        visit.use("File", label)
        assert visit.session.case == visit.data.case and bodies(visit)[0].fill
        own = ew.compare(visit.data.case, visit.data)
        assert visit.session.frame.compared.comparison.mean_db == pytest.approx(own.mean_db)
