"""Cross-sections from DXF, SVG and tables of terrain."""

import io
import math
import random
import tracemalloc

import ezdxf
import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgewave as ew
from edgewave.drawings import parse_drawing
from tests.library.measurements.test_formats import damaged

BOX = [(0, 0), (4, 0), (4, 2), (0, 2)]


def dxf(draw, units=0, form="asc"):
    document = ezdxf.new(units=units)
    draw(document.modelspace())
    stream = io.StringIO() if form == "asc" else io.BytesIO()
    document.write(stream, form)
    return stream.getvalue().encode() if form == "asc" else stream.getvalue()


def svg(shapes, page='viewBox="0 0 10 10"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{shapes}</svg>'.encode()


def bodies(content, *unit, **options):
    return parse_drawing(content, "a", *unit, **options).scene.to_dict()["bodies"]


def area_and_box(body):
    """By the shoelace formula, with a circular segment for each bulge."""
    points = np.array(body["vertices"]) @ [1, 1j]
    chords, angles = np.roll(points, -1) - points, 4 * np.arctan(body.get("bulges", []))
    area = (points.conj() * chords).imag.sum() / 2 + sum(
        abs(chord) ** 2 * (angle - math.sin(angle)) / (8 * math.sin(angle / 2) ** 2)
        for chord, angle in zip(chords, angles, strict=False)
        if angle
    )
    return abs(area), points.real.min(), points.real.max(), points.imag.min(), points.imag.max()


def loose_lines(space):
    space.add_line((4, 0), (0, 0))
    space.add_arc((4, 1), 1, -90, 90)
    space.add_line((0, 0), (0, 2 + 1e-9))
    space.add_line((4, 2), (0, 2))
    space.add_line((0, 0), (4, 0))
    space.add_text("Section A")


def mirrored_block(space):
    block = space.doc.blocks.new("half")
    block.add_lwpolyline([(0, 0, 0), (-2, 0, -1), (-2, 1, 0), (0, 1, 0)], "xyb", close=True)
    space.add_blockref("half", (0, 0), {"xscale": -2, "yscale": 2})


def polyline(space):
    space.add_lwpolyline([(0, 0, 0), (4, 0, 1), (4, 2, 0), (0, 2, 0)], "xyb", close=True)
    space.doc.layers.add("guides").off()
    space.add_line((9, 9), (8, 8), {"layer": "guides"})


# A box of 4 by 2 with a half disc on its right.
ROUND_ENDED = {
    "polyline": dxf(polyline),
    "binary": dxf(polyline, form="bin"),
    "spaces at the line ends": dxf(polyline).replace(b"\n", b" \r\n"),
    "old line ends": dxf(polyline).replace(b"\n", b"\r"),
    "loose lines": dxf(loose_lines),
    "mirrored block": dxf(mirrored_block),
    "path": svg('<rect width="10" height="10"/><path d="M0 10 H4 A1 1 0 0 0 4 8 H0 Z"/>'),
    "mirrored group": svg(
        '<g transform="scale(-2 2)"><path d="M0 5 h-2 a.5 .5 0 0 1 0 -1 h2 z"/></g>',
        'width="500" height="500" viewBox="0 0 10 10"',
    ),
    "two paths": svg('<path d="M4 8 H0 V10 H4"/><path d="M4 8 a1 1 0 0 1 0 2"/>'),
}


@pytest.mark.parametrize("name", ROUND_ENDED)
def test_every_way_of_drawing_a_body_gives_it_with_its_true_arc(name):
    [body] = bodies(ROUND_ENDED[name])
    assert len(body["vertices"]) == 4
    assert_allclose(area_and_box(body), [8 + math.pi / 2, 0, 4, 0, 2], atol=1e-6)


@pytest.mark.parametrize(
    "content",
    [
        dxf(lambda space: space.add_circle((30, 20), 10), ezdxf.units.MM),
        svg('<circle cx="6" cy="6" r="2"/>', 'width="5cm" height="5cm" viewBox="0 0 10 10"'),
    ],
)
def test_a_circle_stays_one_in_the_cases_unit_and_scatters_as_one(content):
    scene = parse_drawing(content, "a", "cm", boundary="soft").scene
    circle = {"shape": "circle", "centre": [3, 2], "radius": 1, "boundary": "soft"}
    assert_allclose([*scene.bodies[0].centre, scene.bodies[0].radius], [3, 2, 1], rtol=1e-6)
    case = ew.Case(2.0, ew.Layout(bodies=[circle]), ew.PlaneWave(10.0), ew.Arc(9.0, 0.0, 90.0, 3))
    assert_allclose(ew.solve(case.replace({"scene": scene})).field, ew.solve(case).field, atol=1e-4)


@pytest.mark.parametrize(
    "content",
    [
        dxf(lambda s: s.add_ellipse((5, 5), (3, 0), 1 / 3)),
        svg('<ellipse cx="5" cy="5" rx="3" ry="1"/>'),
    ],
)
def test_another_curve_becomes_short_sides(content):
    assert_allclose(area_and_box(bodies(content)[0]), [3 * math.pi, 2, 8, 4, 6], rtol=5e-3)


def test_a_half_disc_is_a_polygon_and_an_inner_body_comes_after_the_outer_one():
    outer, inner = bodies(svg('<circle cx="5" cy="8" r="1"/><path d="M1 10 a4 4 0 0 1 8 0 z"/>'))
    assert_allclose(area_and_box(outer), [8 * math.pi, 1, 9, 0, 4], atol=1e-6)
    assert inner["shape"] == "circle"


def test_an_open_line_can_be_a_sheet():
    [body] = bodies(dxf(lambda space: space.add_lwpolyline(BOX)), sheets=True)
    assert (body["shape"], body["vertices"]) == ("sheet", [list(corner) for corner in BOX])


def test_a_terrain_stands_on_a_ground_from_its_lowest_point():
    text = "Profile 3\nlatitude;elevation (ft);distance (km)\n"
    text += "50,1;1000;0\n50,2;1100;0,2\n50,3;1010;0,5\n"
    drawing = parse_drawing(text.encode(), "a.csv", "m")
    assert_allclose(drawing.scene.bodies[0].vertices[:3], [[0, 0], [200, 30.48], [500, 3.048]])
    assert drawing.scene.to_dict()["ground"] == "hard"
    assert "lowest point, 1000 in the file" in drawing.notes[0]


def test_a_long_profile_is_thinned_within_what_the_note_says():
    x = np.linspace(0, 100, 5000)
    y = 3 + 3 * np.sin(x) * np.cos(x / 7)
    drawing = parse_drawing("".join(map("{},{}\n".format, x, y)).encode(), "a.csv")
    kept = np.array(drawing.scene.bodies[0].vertices[:-2])
    stated = float(drawing.notes[0].split("within ")[1].split()[0])
    slope = np.abs(np.diff(y) / np.diff(x)).max()
    assert np.abs(np.interp(x, *kept.T) - y).max() < stated * np.hypot(1, slope) < 0.5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (dxf(lambda space: space.add_lwpolyline(BOX)), r"open between \(0, 0\) and \(0, 2\)"),
        (svg('<polyline points="0,0 4,0 4,2"/>'), "is open between"),
        (
            dxf(lambda space: space.add_lwpolyline([(0, 0), (4, 2), (4, 0), (0, 2)], close=True)),
            r"crosses or touches itself at \(2, 1\)",
        ),
        (svg('<polygon points="0,10 4,8 4,10 0,8"/>'), r"crosses or touches itself at \(2, 1\)"),
        (dxf(lambda space: [space.add_line((0, 0), end) for end in BOX[1:]]), r"meet at \(0, 0\)"),
        (dxf(lambda space: space.add_text("nothing")), "has no lines"),
        (dxf(lambda space: [space.add_circle((3 * i, 0), 1) for i in range(150)]), "bodies"),
        (svg("<path")[:-3], "cannot be read as an SVG drawing"),
        (b"x,y\n0,0\n5,2\n4,3\n9,0\n", "line 4 .* turns back"),
        (b"x,y\n0,0\n5,1e308\n7,-1e308\n9,0\n", "line 3 .* too large a number"),
        (b"distance (km),height\n0,0\n5,2\n", "heights .* have no unit"),
        (b"lat,lon,z\n0,0,1\n5,2,3\n", "cannot tell the distance"),
        (b"\x89PNG\0\0", "not a DXF or SVG drawing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_drawing_gets_one_sentence(content, cause):
    with pytest.raises(ew.InputError, match=cause) as raised:
        parse_drawing(content, "a")
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize("between", [",", "\t", ";"])
def test_a_terrains_units_may_stand_in_its_cells(between):
    rows = ["distance,height", "0 km,0 m", "0.4 km,12 m", "1.25 km,0 m"]
    [body] = bodies("\n".join(rows).replace(",", between).encode(), "m")
    assert body["vertices"][:3] == [[0, 0], [400, 12], [1250, 0]]


@pytest.mark.slow
def test_thousands_of_lines_from_one_point_are_refused_without_listing_their_pairs():
    fan = svg("".join(f'<path d="M{i * 1e-9} 0 L{i} 9000"/>' for i in range(3000)))
    tracemalloc.start()
    with pytest.raises(ew.InputError, match="3000 lines of 'a' meet at"):
        parse_drawing(fan, "a")
    _, most_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert most_bytes < 8 * 3000**2


def test_damage_never_raises_anything_but_an_input_error():
    chance, outcomes = random.Random(2), set()
    for content in [*ROUND_ENDED.values(), b"x,y\n0,0\n5,2\n7,3\n9,0\n"] * 8:
        try:
            outcomes.add(type(parse_drawing(damaged(chance, content), "a", "m")))
        except ew.InputError:
            outcomes.add(ew.InputError)
    assert outcomes == {ew.Drawing, ew.InputError}
