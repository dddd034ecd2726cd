"""Short ways to write cases, and the rigorous reference values."""

import json
from pathlib import Path

import numpy as np

import edgewave as ew

REFERENCES = Path(__file__).parent / "reference"
L_SHAPE = [[-2, -2], [2, -2], [2, 0], [0, 0], [0, 2], [-2, 2]]
NOTCHED = [[-2, -2], [2, -2], [2, 0.5], [0, -0.3], [-0.4, 2], [-2, 2]]
U_SHAPE = [[-3, -2], [3, -2], [3, -1.4], [-2, -1.4], [-2, 1.4], [3, 1.4], [3, 2], [-3, 2]]


def case(scene, source, scan, wavelength=1.0):
    return ew.Case.from_dict(dict(wavelength=wavelength, scene=scene, source=source, scan=scan))


def changed(case, section, **values):
    table = case.to_dict()
    return ew.Case.from_dict(table | {section: table[section] | values})


def wedge(angle, face0, face1):
    return dict(kind="wedge", exterior_angle=angle, face0=face0, face1=face1)


def strip(width, thickness, boundary):
    return dict(kind="strip", width=width, thickness=thickness, boundary=boundary)


def ridge(height, boundary):
    return dict(kind="ridge", height=height, boundary=boundary)


def polygon(vertices, boundary):
    return dict(kind="polygon", vertices=_pairs(vertices), boundary=boundary)


def screen(thickness, walls, top):
    return dict(kind="thick-screen", thickness=thickness, walls=walls, top=top)


def corrugated(**changes):
    grooves = dict(thickness=0.25, grooves=3, depth=0.25, tooth_fraction=0.25, boundary="hard")
    return dict(kind="corrugated-screen", **grooves | changes)


def plane(angle):
    return dict(kind="plane", angle=angle)


def line(place):
    return dict(kind="line", x=place.real, y=place.imag)


def points(places):
    return dict(kind="points", points=_pairs(places))


def arc(radius, start=0, stop=360, count=73):
    return dict(kind="arc", radius=radius, start=start, stop=stop, count=count)


def far(angles, kind="far-field"):
    return dict(kind=kind, angles=list(angles))


def polar(radius, degrees):
    return radius * np.exp(1j * np.radians(degrees))


def _pairs(places):
    return [list(p) if np.ndim(p) else [complex(p).real, complex(p).imag] for p in places]


def field(scene, source, scan, method="exact", tolerance=1e-6):
    return ew.solve(case(scene, source, scan), method, tolerance=tolerance).field


def misfit(values, truth):
    """The largest difference over the peak. Both must lack a field at the same points."""
    assert np.array_equal(np.isnan(values), np.isnan(truth))
    return np.nanmax(np.abs(values - truth)) / np.nanmax(np.abs(truth))


def reference_names(*prefixes):
    names = sorted(path.stem for p in prefixes for path in REFERENCES.glob(f"{p}*.json"))
    assert names
    return names


def reference(name):
    """The case, its rigorous field, and the accuracy of that field."""
    data = json.loads((REFERENCES / f"{name}.json").read_text())
    values = np.array(data["re"]) + 1j * np.array(data["im"])
    return ew.Case.from_dict(data["case"]), values, data["accuracy"]


def random_polygon(rng):
    """A star-shaped polygon about the origin, within radius 1.5, with soft and hard sides."""
    count = rng.integers(3, 7)
    angles = (np.arange(count) + rng.uniform(-0.2, 0.2, count)) * 360 / count
    vertices = polar(rng.uniform(0.5, 1.5, count), angles)
    return polygon(vertices, rng.choice(["soft", "hard"], count).tolist())
