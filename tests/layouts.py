"""Short ways to write layouts, and seeded random ones."""

import numpy as np

import edgewave as ew
from tests.cases import polar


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
