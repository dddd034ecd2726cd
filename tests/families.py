"""Seeded cases that cross every scene with every kind of source and of material."""

import numpy as np

import edgewave as ew
from edgewave.case import SCENES, BoundaryChoice, example_case
from edgewave.case.materials import MaterialField

PLANAR = [kind for kind, scene in SCENES.items() if scene.dimensions == 2]
SPATIAL = [kind for kind in SCENES if kind not in PLANAR]

# By name: the wave, and a material for it. Each case has the wavelength 1 m.
MATERIALS = {
    "dielectric": ("E", {"permittivity": [3.0, -1.5]}),
    "magnetic": ("H", {"permittivity": [2.0, -0.5], "permeability": [1.5, -1.0]}),
    "named": ("H", {"material": "wood"}),
    "table": ("E", {"frequencies": [1e8, 1e9], "permittivity": [[2, -1], [4, -2]]}),
    "fluid": ("sound", {"density": [2.0, -0.5], "speed": [0.8, 0.2]}),
    "porous": ("sound", {"flow_resistivity": 8e3, "model": "delany-bazley"}),
    "named absorber": ("sound", {"material": "snow"}),
}
PATTERN = [[0, 0, 0], [90, -2, 10], [180, -6, 0], [270, -2, -10]]


def seeded(*words):
    return np.random.default_rng(list(repr(words).encode()))


def scene_of(kind, material, rng):
    """The scene's example at a half to a quarter of its size, with the material where it fits."""
    example = example_case(kind)
    scene = example.scene.scaled(rng.uniform(0.25, 0.5) / example.wavelength).to_dict()
    for name, field in SCENES[kind].fields().items():
        if name in scene and isinstance(field, MaterialField):
            scene[name] = material
        elif name in scene and isinstance(field, BoundaryChoice):
            layer = {"thickness": 0.1} if rng.random() < 0.5 else {}
            scene[name] = material | layer if name != "ground" else material
    if kind == "layout":
        solid, clear = scene["bodies"]
        scene["bodies"] = [solid | {"boundary": material}, clear | {"fill": material}]
    return scene


def free_places(scene, rng, count):
    """Places about a 2-D scene, each at least half a wavelength from its faces."""
    outline = scene.outline()
    places = (outline.extent + rng.uniform(0.8, 1.5, 400)) * np.exp(1j * rng.uniform(0, 7, 400))
    found = outline.locate(places)
    return places[~found.inside & (found.distance > 0.5)][:count]


def source_of(kind, place, other):
    """A source of this kind at a place, or from its direction. A second one stands at `other`."""
    at, angle = {"x": place.real, "y": place.imag}, float(np.angle(place, deg=True) % 360)
    pair = [{"kind": "line", "x": each.real, "y": each.imag} for each in (place, other)]
    return {"kind": kind} | {
        "plane": {"angle": angle},
        "line": at,
        "point": at | {"z": 0.3},
        "road": at,
        "beam": {"angle": angle, "waist": 1.5},
        "directional": at | {"heading": angle + 180, "radius": 0.3, "pattern": PATTERN},
        "several": {"members": pair, "amplitudes": [1, [0.3, -0.6]]},
    }[kind]


def planar_case(kind, source, material):
    """A 2-D scene of a named entry of MATERIALS, under a kind of source, seen at four points."""
    rng, (wave, table) = seeded(kind, source, material), MATERIALS[material]
    scene = SCENES[kind](**{k: v for k, v in scene_of(kind, table, rng).items() if k != "kind"})
    place, other, *others = free_places(scene, rng, 60)
    clear = [each for each in others if min(abs(each - place), abs(each - other)) > 0.5][:4]
    return ew.Case.from_dict(
        {
            "wavelength": 1.0,
            "unit": "m",
            "wave": wave,
            "scene": scene,
            "source": source_of(source, complex(place), complex(other)),
            "scan": {"kind": "points", "points": [[each.real, each.imag] for each in clear]},
        }
    )


def planar_families():
    """Each scene with each source. The materials take turns, so each scene meets all of them."""
    names, of_sound = list(MATERIALS), [n for n, (wave, _) in MATERIALS.items() if wave == "sound"]
    of_light = [name for name in names if name not in of_sound]
    for i, kind in enumerate(PLANAR):
        # A wave that varies along z would mix a dielectric's polarizations.
        for sources, materials in (
            (["point", "road", "line"], of_sound),
            (["plane", "beam", "directional", "several"], of_light),
        ):
            for j, source in enumerate(sources):
                yield kind, source, materials[(i + j) % len(materials)]


def spatial_case(kind, source, boundary):
    """A 3-D scene under a kind of source, seen at four points on both of its sides."""
    rng = seeded(kind, source, boundary)
    scene = example_case(kind).scene.scaled(rng.uniform(0.35, 0.5)).to_dict()
    places = rng.uniform(0.6, 1.3, (5, 3)) * [
        [1, 1, 1.5],
        [-1, 1, 1],
        [1, -1, -1],
        [-1, -1, 1],
        [1, 1, -1],
    ]
    at = dict(zip("xyz", places[0], strict=True))
    way = {"theta": rng.uniform(20, 70), "phi": rng.uniform(0, 360)}
    polarized = {"polarization": rng.uniform(0, 180)} if boundary == "metal" else {}
    values = {"plane": way | polarized, "point": at, "dipole": at | way}[source]
    return ew.Case.from_dict(
        {
            "wavelength": 1.0,
            "unit": "m",
            "scene": scene | {"boundary": boundary},
            "source": {"kind": source, **values},
            "scan": {"kind": "points", "points": places[1:].tolist()},
        }
    )


def spatial_families():
    """Each 3-D scene with each boundary, and each source that fits it."""
    for kind in SPATIAL:
        for boundary in ("soft", "hard", "metal"):
            for source in ("plane", "dipole" if boundary == "metal" else "point"):
                yield kind, source, boundary


FAMILIES = [*planar_families(), *spatial_families()]
# A road is a hundred line sources or more, and takes minutes over the scenes with many corners.
SOLVED = [each for each in FAMILIES if each[1] != "road" or each[0] in ("wedge", "strip")]


def case_of(family):
    return (planar_case if family[0] in PLANAR else spatial_case)(*family)
