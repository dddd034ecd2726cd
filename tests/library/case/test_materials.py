"""Materials, layouts and the scenes that are made of them, as a case states them."""

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import ComposedScene, example_case, in_unit
from edgewave.case.case import wave_of
from edgewave.geometry import regions_of
from edgewave.physics import MATERIALS, Wave
from edgewave.scenes import SCENES
from tests.cases import arc, far, line, misfit, plane, points
from tests.layouts import box, disc, lit

SQUARE = dict(shape="polygon", vertices=[[0, 0], [1, 0], [1, 1], [0, 1]])
GLASS = SQUARE | {"fill": {"permittivity": 6}}
COMPOSED = [kind for kind, scene in SCENES.items() if issubclass(scene, ComposedScene)]
RADIO, SOUND = (
    dict(unit="m", wave="E", frequency=3.5e9),
    dict(unit="m", wave="sound", frequency=500),
)


def layout(*bodies, ground=None, **entries):
    length = {} if "frequency" in entries else {"wavelength": 1}
    scene = dict(kind="layout", bodies=list(bodies), ground=ground)
    return ew.Case.from_dict(dict(scene=scene, source=plane(30), scan=arc(3)) | length | entries)


def admittance(boundary, **entries):
    given = layout(ground=boundary, **entries)
    return given.scene.ground.at(wave_of(given)).admittance


@pytest.mark.parametrize(
    ("bodies", "entries", "message"),
    [
        ([GLASS], {}, "needs wave = 'E' or 'H', which the case lacks"),
        ([GLASS], dict(wave="sound"), "and the case has wave = 'sound'"),
        (
            [SQUARE | {"fill": {"permittivity": [6, 0.1]}}],
            dict(wave="E"),
            r"bodies\[0\].fill.permittivity.im = 0.1.*active",
        ),
        ([SQUARE | {"fill": {"density": 2, "speed": [1, -0.1]}}], dict(wave="sound"), "is active"),
        (
            [SQUARE | {"boundary": {"admittance": [-0.1, 0]}}],
            {},
            r"boundary.admittance.re = -0.1.*active",
        ),
        ([SQUARE | {"fill": {"permittivity": 0}}], dict(wave="E"), "0 or too large"),
        (
            [SQUARE | {"boundary": "hard"}],
            dict(source=line(0.5 + 0.5j)),
            "inside the layout; use a place outside",
        ),
        ([], dict(ground="hard", source=plane(200)), "above the ground"),
        ([SQUARE], {}, r"scene.bodies\[0\] needs either a boundary or a fill, and has neither"),
        ([GLASS | {"boundary": "hard"}], dict(wave="E"), "and has both"),
        (
            [SQUARE | {"boundary": ["hard"] * 3}],
            {},
            r"bodies\[0\].boundary has 3 entries for 4 sides",
        ),
        (
            [SQUARE | {"boundary": "hard", "bulges": [-2, 0, 0, 0]}],
            {},
            "crosses or touches itself",
        ),
        (
            [dict(shape="polygon", vertices=[[0, 0], [1, 1], [1, 0], [0, 1]], boundary="soft")],
            {},
            "cross themselves",
        ),
        ([dict(shape="sheet", vertices=[[0, 0], [1, 1]], fill="glass")], {}, "unknown key 'fill'"),
        ([dict(shape="circel")], {}, "did you mean 'circle'"),
        ([SQUARE | {"boundary": "hard"}] * 101, {}, "has 101 entries; give 0 to 100 bodies"),
        ([SQUARE | {"boundary": {"admitance": 1}}], {}, "did you mean 'admittance'"),
        ([SQUARE | {"fill": "concret"}], RADIO, "did you mean 'concrete'"),
        ([SQUARE | {"fill": "concrete"}], dict(wave="E"), "give the case a unit"),
        (
            [SQUARE | {"fill": "brick"}],
            RADIO | dict(frequency=6e10),
            "from 1 GHz to 40 GHz, and the case is at 60 GHz",
        ),
        ([], RADIO | dict(ground="grass"), "'grass' needs wave = 'sound'"),
        ([], dict(ground="black"), "ground = 'black' is unknown"),
        (
            [],
            SOUND | dict(ground={"frequencies": [100, 200], "admittance": [0.1]}),
            "1 entries for 2",
        ),
        (
            [],
            SOUND | dict(ground={"frequencies": [100, 200], "admittance": [0.1, 0.2]}),
            "from 100 Hz to 200 Hz",
        ),
    ],
)
def test_a_mistake_gets_one_sentence_that_names_it(bodies, entries, message):
    with pytest.raises(ew.InputError, match=message) as caught:
        layout(*bodies, **entries)
    assert "\n" not in str(caught.value)


def test_concrete_has_the_constants_of_the_recommendation():
    # At 3.5 GHz its conductivity is 0.123 S/m, and ε'' = 17.98·σ/f.
    medium = ew.NamedMaterial("concrete").medium(Wave("E", 3.5e9, 1))
    assert (medium.p, medium.q) == (1, pytest.approx(5.24 - 17.98j * 0.1231 / 3.5, rel=1e-4))
    assert admittance("concrete", **RADIO) == pytest.approx(medium.q**0.5)
    assert admittance("concrete", **RADIO | dict(wave="H")) == pytest.approx(medium.q**-0.5)


def test_copper_has_its_known_surface_resistance():
    found = admittance("copper", **RADIO | dict(wave="H", frequency=1e10))
    assert found * 376.73 == pytest.approx(0.0257 * (1 + 1j), rel=2e-3)


@pytest.mark.parametrize(
    ("model", "impedance"), [("delany-bazley", 5.567 - 6.096j), ("miki", 4.082 - 4.724j)]
)
def test_porous_ground_follows_its_power_laws(model, impedance):
    found = admittance({"flow_resistivity": 200e3, "model": model}, **SOUND)
    assert 1 / found == pytest.approx(impedance, rel=1e-3)


@pytest.mark.parametrize("name", MATERIALS)
def test_every_named_material_is_passive_over_its_range_and_has_a_source(name):
    entry = MATERIALS[name]
    for frequency in np.geomspace(entry.low, entry.high, 5):
        entries = SOUND if hasattr(entry, "flow_resistivity") else RADIO
        assert admittance(name, **entries | dict(frequency=frequency)).real > 0
    assert entry.source


def test_a_users_table_is_interpolated():
    table = {"frequencies": [400, 800], "admittance": [[0.1, 0.2], 0.5]}
    assert admittance(table, **SOUND) == pytest.approx(0.2 + 0.15j)


@pytest.mark.parametrize(("wave", "backing"), [("E", "soft"), ("H", "hard")])
def test_a_layer_as_a_boundary_reflects_as_the_layer_itself_does(wave, backing):
    material = {"permittivity": [17, -0.4], "permeability": [2.5, -2]}
    real = ew.Circle(40, backing, coating=material, coating_thickness=0.026)
    stand_in = ew.Circle(40.026, material | {"thickness": 0.026})
    echoes = [
        ew.solve(ew.Case(1, scene, ew.PlaneWave(0), ew.FarField(angles=[0]), wave=wave), "series")
        for scene in (real, stand_in)
    ]
    assert misfit(echoes[1].field, echoes[0].field) < 2e-3
    assert "An impedance face stands in" in echoes[1].notes[0]


def test_a_note_says_when_an_impedance_is_a_poor_stand_in():
    [glass], [copper] = (
        ew.solve(layout(ground=name, **RADIO)).notes for name in ("glass", "copper")
    )
    assert "off at grazing incidence" in glass
    assert copper == "An impedance face stands in for copper."


def test_only_a_body_and_never_the_ground_is_said_to_let_the_wave_through():
    wall = ew.PolygonBody([(0, 0), (0.01, 0), (0.01, 0.1), (0, 0.1)], "glass")
    case = layout(ground="wood", **RADIO).replace({"scene.bodies": [wall]})
    [advice] = [note for note in ew.solve(case, "utd").notes if "give such a body a fill" in note]
    assert advice.startswith("A face of glass")


@pytest.mark.parametrize("kind", COMPOSED)
def test_a_scene_is_the_same_in_another_unit_and_as_a_layout(kind):
    example = example_case(kind)
    example = example.replace({"unit": example.unit or "m", "scan": far([30, 100])})
    as_layout = ew.Layout(example.scene.parts(), example.scene.values().get("ground"))
    other = in_unit(example.replace({"scene": as_layout}), "mm")
    assert (
        misfit(ew.solve(other, tolerance=1e-3).field, ew.solve(example, tolerance=1e-3).field)
        < 1e-5
    )


@pytest.mark.parametrize("top", ["plain", "T", "Y", "round", "berm"])
def test_every_top_of_a_barrier_is_as_high_as_it_says_and_shields_more_when_lined(top):
    changes = {
        "scene.top": top,
        "scene.ground": "hard",
        "frequency": 125,
        "scan": points(8 + 1j * np.arange(3)),
    }
    lined = example_case("noise-barrier").replace(changes | {"scene.cap": {"admittance": 1}})
    assert lined.scene.outline().hull.imag.max() == pytest.approx(3, rel=1e-3)
    losses = [
        ew.solve(each, tolerance=1e-3).insertion_loss_db.mean()
        for each in (lined, lined.replace({"scene.cap": "hard"}))
    ]
    assert losses[0] > losses[1] > 3


def test_overlapping_bodies_leave_the_areas_that_they_should():
    bodies = [box(-1 - 1j, 1 + 1j, boundary="hard"), disc(1 + 0.5j, 0.5, fill={"permittivity": 2})]
    outline = lit(bodies, plane(90), arc(3), "soft").scene.outline()

    def area(polygons):
        rings = (polygon[0] for polygon in polygons)
        return sum(abs((ring[:-1].conjugate() * ring[1:]).imag.sum()) / 2 for ring in rings)

    _, (_, filled) = regions_of(outline, 50)
    assert area(filled) == pytest.approx(np.pi / 4, rel=1e-3)
    inside = outline.locate(np.array([0.5j, 0.7 + 0.5j, 1.4 + 0.5j, 2 - 1e-9j, 2 + 1j])).inside
    assert inside.tolist() == [True, False, False, True, False]
