"""Each limit of docs/limits.md on a case or a file is refused in one sentence, before any work."""

import io
import re

import numpy as np
import pytest
from scipy.io import wavfile

import edgewave as ew
from edgewave.case import SCENES, example_case
from edgewave.drawings import parse_drawing
from tests.library.measurements.files import matlab
from tests.library.measurements.test_formats import read
from tests.library.test_drawings import dxf, svg

WALL = example_case("noise-barrier")
CORNER = ew.Case(1, ew.Wedge(270, "hard", "hard"), ew.LineSource(20, 20), ew.Points([(-1, -1)]))


def ring(count, radius=1.0, x=0.0):
    angles = np.arange(count) * 2 * np.pi / count
    return np.column_stack([x + radius * np.cos(angles), radius * np.sin(angles)]).tolist()


def changed(kind, **scene):
    return lambda: example_case(kind).replace({f"scene.{k}": v for k, v in scene.items()})


def lit_by(source):
    return lambda: ew.solve(CORNER.replace({"source": source()}))


def solid(vertices):
    return {"shape": "polygon", "vertices": vertices, "boundary": "hard"}


def wav(channels, samples):
    wavfile.write(content := io.BytesIO(), 8000, np.ones((samples, channels), np.uint8))
    return content.getvalue()


def nested_blocks(space):
    """Ten copies of ten copies, eight times over, of a block with one line."""
    space.doc.blocks.new("0").add_line((0, 0), (1, 1))
    for depth in range(1, 9):
        block = space.doc.blocks.new(str(depth))
        for copy in range(10):
            block.add_blockref(str(depth - 1), (copy, depth))
    space.add_blockref("8", (0, 0))


def array_of_blocks(space):
    space.doc.blocks.new("post").add_circle((0, 0), 0.1)
    space.add_blockref("post", (0, 0)).grid(size=(30_000, 30_000), spacing=(1, 1))


NESTED_USES = '<defs><path id="0" d="M0 0h1v1z"/>{}</defs><use href="#8"/>'.format(
    "".join(f'<g id="{n + 1}">' + f'<use href="#{n}"/>' * 10 + "</g>" for n in range(8))
)

# By name: what passes the limit, and the figure that its refusal gives.
PAST_A_LIMIT = {
    "grooves": (changed("corrugated-screen", grooves=31), "30"),
    "slits": (changed("slits", count=51), "50"),
    "buildings": (changed("buildings", count=101), "100"),
    "polygon's vertices": (changed("polygon", vertices=ring(201)), "200"),
    "plate's vertices": (changed("polygon-plate", vertices=ring(25)), "24"),
    "aperture's vertices": (changed("aperture", vertices=ring(25)), "24"),
    "plate's side": (changed("plate", width=1e-5), "0.0001"),
    "bodies": (changed("layout", bodies=[solid(ring(3, x=3 * i)) for i in range(101)]), "100"),
    "layout's vertices": (
        changed("layout", bodies=[solid(ring(170, x=3 * i)) for i in range(6)]),
        "1,000",
    ),
    "length": (changed("circle", radius=2e8), "1e+08"),
    "material's table": (
        changed("coated-strip", coating={"frequencies": range(1, 10_002), "permittivity": [2]}),
        "10,000",
    ),
    "sources": (lit_by(lambda: ew.SeveralSources([CORNER.source] * 65)), "64"),
    "pattern's rows": (lit_by(lambda: ew.DirectionalSource(9, 9, 0, 1, [[0, 0]] * 7202)), "7,201"),
    "source's radius": (lit_by(lambda: ew.DirectionalSource(20, 20, 0, 11, [[0, 0]])), "10"),
    "beam's waves": (lit_by(lambda: ew.GaussianBeam(50, 1, x=1e6)), "4,000"),
    "sphere of directions": (lambda: ew.FarSphere(500, 500), "200,000"),
    "frequencies": (lambda: ew.spectrum(WALL, np.linspace(100, 200, 200_001)), "200,000"),
    "pulse": (lambda: ew.impulse_response(WALL, sample_rate=48e3, duration=1e3), "the limit is"),
    "sweep": (
        lambda: ew.sweep(CORNER, {"source.x": range(1, 1002), "source.y": range(1, 1002)}),
        "1,000,000",
    ),
    "WAV's channels": (lambda: read(wav(101, 8)), "100"),
    "WAV's samples": (lambda: read(wav(1, 2_000_001)), "2,000,000"),
    "MATLAB's rows": (lambda: read(matlab(M=np.zeros((2_000_001, 2), "u1"))), "2,000,000"),
    "drawing's size": (lambda: parse_drawing(svg(" " * 20_000_000), "a"), "20 MB"),
    "SVG's lines": (lambda: parse_drawing(svg('<path d="M0 0h1"/>' * 30_000), "a"), "20,000"),
    "SVG's long path": (
        lambda: parse_drawing(svg(f'<path d="M0 0{" c1 1 2 -1 3 0" * 100_000}"/>'), "a"),
        "20,000",
    ),
    "SVG's copies of copies": (lambda: parse_drawing(svg(NESTED_USES), "a"), "20,000"),
    "DXF's copies of copies": (lambda: parse_drawing(dxf(nested_blocks), "a"), "20,000"),
    "DXF's array of copies": (lambda: parse_drawing(dxf(array_of_blocks), "a"), "20,000"),
}


def refusal_of(act):
    with pytest.raises(ew.InputError) as raised:
        act()
    sentence = str(raised.value)
    assert len(sentence) < 300 and not re.search(r"\n|\. [A-Z]", sentence)
    return sentence


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_refusal_names_its_limit(name):
    act, figure = PAST_A_LIMIT[name]
    assert figure in refusal_of(act)


@pytest.mark.parametrize("kind", [kind for kind in SCENES if kind != "polygon-plate"])
def test_a_scene_of_a_million_wavelengths_is_refused_by_exact_unless_it_has_a_closed_form(kind):
    example = example_case(kind)
    parts = ("scene", "source", "scan")
    large = example.replace({part: getattr(example, part).scaled(1e6) for part in parts})
    if kind in ("wedge", "half-plane"):
        assert np.isfinite(ew.solve(large).field).any()
    else:
        assert re.search("utd|rays|use ", refusal_of(lambda: ew.solve(large)))
