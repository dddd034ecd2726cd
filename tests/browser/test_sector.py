import numpy as np
from playwright.sync_api import expect

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.results.cones import cone_crossings
from edgewave_app.session import switching
from tests.cases import changed


def test_the_sector_turns_marks_its_cones_and_splits_its_rays(visitor):
    visitor.pick("Scene", "Angular sector (3-D)")
    visitor.type("Plate angle", 70)
    case = changed(example_case("sector"), "scene", angle=70)
    visitor.sees_case(case)
    marks = visitor.drawn("linear", "cones labels", "x")
    assert len(marks) >= 4
    np.testing.assert_allclose(marks, [place for _, place in cone_crossings(case)])

    sketch = visitor.page.get_by_role("img", name="The scene in 3-D")
    plate, box = sketch.locator("polygon").first, sketch.bounding_box()
    before = plate.get_attribute("points")
    visitor.page.mouse.move(box["x"] + 200, box["y"] + 100)
    visitor.page.mouse.down()
    visitor.page.mouse.move(box["x"] + 260, box["y"] + 120)
    visitor.page.mouse.up()
    expect(plate).not_to_have_attribute("points", before)

    visitor.pick("Source", "Point source")
    visitor.pick("Scan", "Cone")
    case = switching.with_scan(switching.with_source(case, "point"), "cone")
    visitor.sees_case(case)
    visitor.press("Ray parts")
    for name in ("tip", "second order"):
        visitor.tick(name)
        visitor.sees("parts", name, 20 * np.log10(np.abs(ew.solve(case, "utd").parts[name])))

    visitor.pick("Scene", "Wedge")
    visitor.press("Curves")
    visitor.sees_case(example_case("wedge"))
    expect(sketch).to_be_hidden()
    assert len(visitor.drawn("linear", "cones labels", "x")) == 0
