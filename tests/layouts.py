"""Short ways to write layouts, and seeded random ones."""

import numpy as np
import shapely

import edgewave as ew
from tests.cases import line, plane, polar


def lit(bodies, source, scan, ground=None, wave="E"):
    return ew.Case.from_dict(
        dict(wavelength=1.0, wave=wave, scene=ew.Layout(bodies, ground), source=source, scan=scan)
    )


def pairs(places):
    return [(complex(each).real, complex(each).imag) for each in places]


def box(low, high, **substance):
    low, high = complex(low), complex(high)
    corners = low, complex(high.real, low.imag), high, complex(low.real, high.imag)
    return ew.PolygonBody(pairs(corners), **substance)


def disc(centre, radius, **substance):
    return ew.CircleBody(*pairs([centre]), radius, **substance)


def sheet(places, boundary, **more):
    return ew.Sheet(pairs(places), boundary, **more)


def random_boundary(rng, lossy=True):
    if rng.random() < 0.5:
        return str(rng.choice(["soft", "hard"]))
    return ew.Impedance(complex(lossy * rng.uniform(0, 2), rng.uniform(-1, 1)))


def random_fill(rng, wave, lossy=True):
    if wave == "sound":
        return ew.Fluid(
            rng.uniform(0.3, 4), complex(rng.uniform(0.6, 2), lossy * rng.uniform(0, 0.2))
        )
    return ew.Dielectric(
        complex(rng.uniform(1.5, 5), -lossy * rng.uniform(0, 1)), rng.uniform(1, 1.5)
    )


def random_body(rng, wave, lossy=True):
    """A polygon, a circle or a sheet within 1.3 of the origin, which may reach below y = 0."""
    centre, size = complex(rng.uniform(-0.5, 0.5), rng.uniform(0.1, 0.5)), rng.uniform(0.25, 0.55)
    substance = (
        {"fill": random_fill(rng, wave, lossy)}
        if rng.random() < 0.5
        else {"boundary": random_boundary(rng, lossy)}
    )
    count = rng.integers(3, 5)
    ring = centre + polar(
        size,
        rng.uniform(0, 360) + (np.arange(count) + rng.uniform(-0.15, 0.15, count)) * 360 / count,
    )
    match rng.integers(5):
        case 0 | 1:
            return ew.PolygonBody(pairs(ring), **substance)
        case 2 | 3:
            return disc(centre, size, **substance)
        case _:
            return sheet(ring[:3], random_boundary(rng, lossy), bulges=[0, rng.uniform(-0.3, 0.3)])


def random_layout(rng, bodies=2, lossy=True, ground=None):
    """The bodies, the ground and the wave. `ground` says whether there is one, or is None."""
    wave = str(rng.choice(["E", "H", "sound"]))
    has_ground = rng.random() < 0.5 if ground is None else ground
    drawn = [random_body(rng, wave, lossy) for _ in range(bodies)]
    return dict(bodies=drawn, ground=random_boundary(rng, lossy) if has_ground else None, wave=wave)


def random_face(rng):
    """Soft, hard, or an impedance of either reactance, from nearly hard to nearly soft."""
    admittance = 10 ** rng.uniform(-1.2, 0.7) * np.exp(1j * rng.uniform(-1.4, 1.4))
    return ["soft", "hard", {"admittance": [admittance.real, admittance.imag]}][rng.integers(3)]


def _random_figure(rng, least, standing, grooved):
    """The corners of a box, a triangle, a pentagon or a sheet, with sides of `least` or more."""
    width, height = least * rng.uniform(1, 3, 2)
    kind = rng.choice(["box", "box", "gable", "triangle", "sheet", *["groove"] * grooved])
    slot, depth = width * rng.uniform(0.1, 0.4), height * rng.uniform(0.2, 0.8)
    corners = {
        "box": [0, width, width + 1j * height, 1j * height],
        "gable": [0, 2 * width, 2 * width + 1j * height, width + 1.5j * height, 1j * height],
        "triangle": [0, width, width * rng.uniform(0, 1) + 1j * height],
        "sheet": [0, 1j * height * np.exp(1j * rng.uniform(-0.5, 0.5))],
        "groove": [
            *(0, width, width + 1j * height),
            *(
                width / 2
                + 1j * height
                + np.array([1, 1, -1, -1]) * slot
                - [0, 1j * depth, 1j * depth, 0]
            ),
            1j * height,
        ],
    }[kind]
    return np.array(corners) * (1 if standing else np.exp(1j * rng.uniform(0, 2 * np.pi)))


def separate_bodies(rng, least=2.0, grooved=False):
    """A case of one to five bodies, with sides and gaps of `least` wavelengths or more.

    Half of them stand on a ground. The scan is an arc about them all.
    """
    ground = random_face(rng) if rng.random() < 0.5 else None
    bodies, shapes = [], []
    count = rng.integers(1, 6)
    while len(bodies) < count:
        corners = _random_figure(rng, least, ground is not None, grooved)
        room = least * (1 + 2.2 * count)
        corners = (
            corners + rng.uniform(-room, room) + (0 if ground else 0.5j * rng.uniform(-room, room))
        )
        rows = np.column_stack([corners.real, corners.imag])
        shape = shapely.Polygon(rows) if len(rows) > 2 else shapely.LineString(rows)
        if all(shape.distance(other) >= least for other in shapes):
            is_mixed = len(rows) > 2 and rng.random() < 0.3
            faces = [random_face(rng) for _ in rows] if is_mixed else random_face(rng)
            kind = "polygon" if len(rows) > 2 else "sheet"
            bodies.append({"shape": kind, "vertices": rows.tolist(), "boundary": faces})
            shapes.append(shape)
    radius = max(np.hypot(*shapely.get_coordinates(shapes).T)) + 2
    toward = rng.uniform(2, 60) if ground else rng.uniform(0, 360)
    source = (
        line(polar(radius + rng.uniform(1, 6), toward)) if rng.random() < 0.7 else plane(toward)
    )
    span = (0.5, 179.5) if ground else (0, 358)
    scan = {"kind": "arc", "radius": radius, "start": span[0], "stop": span[1], "count": 180}
    scene = {"kind": "layout", "bodies": bodies} | ({"ground": ground} if ground else {})
    return ew.Case.from_dict({"wavelength": 1.0, "scene": scene, "source": source, "scan": scan})
