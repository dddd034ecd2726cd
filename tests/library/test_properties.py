"""What must hold for every scene, on seeded random cases."""

from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import ComposedScene, FlatScene
from edgewave.case.case import scaled_case
from edgewave.results.overlays import optical_boundaries
from edgewave.scenes import SCENES
from tests import cases
from tests.cases import misfit

SEEDS = range(2)
# Those that are put together from bodies have tests of their own.
KINDS = [kind for kind, scene in SCENES.items() if not issubclass(scene, ComposedScene | FlatScene)]
PLANAR = [kind for kind in KINDS if SCENES[kind].dimensions == 2]
SYMMETRIC = ["strip", "thick-screen", "corrugated-screen"]


def random_scene(kind, rng):
    def side():
        return str(rng.choice(["soft", "hard"]))

    def size():
        return rng.uniform(0.2, 1.5)

    return {
        "wedge": lambda: cases.wedge(rng.uniform(40, 360), side(), side()),
        "strip": lambda: cases.strip(size(), rng.choice([0, size()]), side()),
        "polygon": lambda: cases.random_polygon(rng),
        "ridge": lambda: cases.ridge(size(), side()),
        "thick-screen": lambda: cases.screen(size(), side(), side()),
        "corrugated-screen": lambda: cases.corrugated(grooves=2, thickness=size(), boundary=side()),
        "half-plane": lambda: dict(kind="half-plane", upper=side(), lower=side()),
        "slit": lambda: dict(kind="slit", width=size(), boundary=side()),
        "slits": lambda: dict(kind="slits", count=2, width=size() / 2, spacing=1, boundary=side()),
        "sector": lambda: dict(kind="sector", angle=rng.uniform(30, 330), boundary=side()),
    }[kind]()


def lit(scene, source, places):
    """A line or point source, and a list of points. A place is a row of coordinates."""
    kind = "line" if len(source) == 2 else "point"
    lamp = dict(kind=kind, **dict(zip("xyz", source, strict=False)))
    return cases.case(scene, lamp, dict(kind="points", points=np.asarray(places).tolist()))


def random_case(kind, seed):
    rng = np.random.default_rng([seed, *kind.encode()])
    scene = random_scene(kind, rng)
    places = rng.normal(size=(200, SCENES[kind].dimensions))
    places *= rng.uniform(1.7, 3, (200, 1)) / np.linalg.norm(places, axis=1)[:, None]
    if kind != "sector":
        outline = SCENES[kind](**{k: v for k, v in scene.items() if k != "kind"}).outline()
        places = places[~outline.locate(places @ [1, 1j]).inside]
    return lit(scene, places[0], places[1:7])


def parts_of(case):
    return case.scene.to_dict(), list(case.source.values().values()), np.array(case.scan.points)


@pytest.fixture(params=[(kind, seed) for kind in KINDS for seed in SEEDS], ids=str)
def case(request):
    return random_case(*request.param)


@pytest.mark.parametrize(("method", "within"), [("exact", 3e-6), ("utd", 1e-3)])
def test_source_and_observer_may_change_places(case, method, within):
    scene, source, places = parts_of(case)
    there = ew.solve(case, method).field
    back = ew.solve(lit(scene, places[0], [source, *places[1:]]), method).field
    assert abs(there[0] - back[0]) < within * np.abs([*there, *back]).max()


@pytest.mark.parametrize("wavelength", [500e-9, 30.0])
def test_light_and_short_waves_in_metres_give_the_same_field(case, wavelength):
    scaled = replace(scaled_case(case, wavelength), unit="m")
    # A point source's field is one over a length.
    factor = wavelength if case.scene.dimensions == 3 else 1
    for method in ("exact", "utd"):
        assert misfit(ew.solve(scaled, method).field * factor, ew.solve(case, method).field) < 2e-6


def test_the_parts_sum_to_the_field(case):
    for method in ("utd", "utd-single", "go"):
        result = ew.solve(case, method)
        np.testing.assert_allclose(sum(result.parts.values()), result.field, atol=1e-13)


@pytest.mark.parametrize("extension", [".toml", ".json"])
def test_a_saved_case_loads_equal(case, extension, tmp_path):
    ew.save_case(case, tmp_path / f"case{extension}")
    assert ew.load_case(tmp_path / f"case{extension}") == case


def mirrored(scene, places):
    """The scene's mirror image, as the same kind of scene, and the places' images."""
    if scene["kind"] in ("wedge", "sector"):
        axis = np.exp(1j * np.radians(scene.get("angle") or scene["exterior_angle"]))
        flat = axis * (places[:, :2] @ [1, -1j])
        faces = dict(face0=scene["face1"], face1=scene["face0"]) if "face0" in scene else {}
        return scene | faces, np.column_stack([flat.real, flat.imag, places[:, 2:]])
    if scene["kind"] == "half-plane":
        scene = scene | dict(upper=scene["lower"], lower=scene["upper"])
    if scene["kind"] == "polygon":
        scene = scene | {"vertices": (np.array(scene["vertices"]) * [1, -1]).tolist()}
    return scene, places * ([-1, 1] if scene["kind"] in SYMMETRIC else [1, -1])


@pytest.mark.parametrize(("method", "within"), [("exact", 3e-6), ("utd", 1e-6)])
def test_a_mirror_changes_nothing(case, method, within):
    scene, source, places = parts_of(case)
    scene, images = mirrored(scene, np.array([source, *places]))
    image = lit(scene, images[0], images[1:])
    assert misfit(ew.solve(image, method).field, ew.solve(case, method).field) < within


@pytest.mark.parametrize("kind", ["strip", "polygon"])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method", ["exact", "utd"])
def test_turning_a_body_with_its_source_and_scan_changes_nothing(kind, seed, method):
    case = random_case(kind, seed)
    if kind == "strip":
        case = cases.changed(case, "scene", thickness=0.4)
    outline, (_, source, places) = case.scene.outline(), parts_of(case)
    turn = np.exp(1j * (1 + seed))
    scene = cases.polygon(turn * np.array(outline.vertices), list(outline.boundaries))
    turned = cases.field(
        scene, cases.line(turn * complex(*source)), cases.points(turn * (places @ [1, 1j])), method
    )
    assert misfit(turned, ew.solve(case, method).field) < 3e-6


def test_the_field_meets_the_condition_on_each_face(case):
    scene, source, _ = parts_of(case)
    if case.scene.dimensions == 3:
        middle = np.radians(scene["angle"] / 2)
        foot = np.array([np.cos(middle), np.sin(middle), 0])
        faces = [(foot, np.array([0, 0, np.sign(source[2])]), scene["boundary"])]
    else:
        faces = []
        for face in case.scene.outline().faces:
            foot = face.origin + face.heading * np.clip([face.low, face.high], -2, 2).mean()
            faces.append(
                (*(np.array([z.real, z.imag]) for z in (foot, face.normal)), face.boundary)
            )
    step = 1e-4
    places = [foot + n * step * normal for foot, normal, _ in faces for n in (1, 2, 3)]
    result = ew.solve(lit(scene, source, places), tolerance=1e-9)
    size = np.abs(result.incident).max()
    for (_, _, boundary), near in zip(faces, result.field.reshape(-1, 3), strict=True):
        # A parabola through the three points gives the value and the slope on the face.
        value, slope = near @ [3, -3, 1], near @ [-2.5, 4, -1.5] / (2 * np.pi * step)
        assert abs(value if boundary == "soft" else slope) < 1e-3 * size


@pytest.mark.parametrize("kind", PLANAR)
@pytest.mark.parametrize("seed", SEEDS)
def test_utd_heals_every_boundary_at_which_optics_jumps(kind, seed):
    case = random_case(kind, seed)
    scene, source, _ = parts_of(case)
    lines = optical_boundaries(case, 2.0)
    places = [
        (start + end) / 2 + aside * 1j * (end - start)
        for start, end, _ in lines
        for aside in (-1e-7, 0, 1e-7)
    ]
    across = lit(scene, source, [[z.real, z.imag] for z in places])
    optics, rays = (ew.solve(across, method).field.reshape(-1, 3) for method in ("go", "utd"))
    jumps = np.abs(optics[:, 2] - optics[:, 0])
    assert jumps.min() > 0.01
    assert (np.abs(np.diff(rays)).max(axis=1) < 0.01 * jumps).all()
