"""Impedance faces on the scenes that go on for ever, and the Green's function of the ground."""

import numpy as np
import pytest
from scipy import integrate, special

import edgewave as ew
from tests.cases import (
    arc,
    case,
    corrugated,
    far,
    field,
    line,
    misfit,
    plane,
    points,
    polar,
    polygon,
    ridge,
    screen,
    strip,
    wedge,
)
from tests.layouts import lit

BOUND, MATCHED = {"admittance": [0.1, 0.6]}, {"admittance": 1.0}
SCENES = {
    "wedge": lambda face: wedge(250, face, face),
    "strip": lambda face: strip(1.5, 0.5, face),
    "thin strip": lambda face: strip(1.5, 0, face),
    "polygon": lambda face: polygon([0, 1, 0.3 + 1j], face),
    "ridge": lambda face: ridge(0.8, face),
    "screen": lambda face: screen(0.5, face, face),
    "grooves": lambda face: corrugated(grooves=1, boundary=face),
}


@pytest.mark.parametrize(("admittance", "mirror"), [(1e-7, "hard"), (1e7 - 1e7j, "soft")])
@pytest.mark.parametrize("name", SCENES)
def test_a_small_admittance_is_hard_and_a_large_one_soft(name, admittance, mirror):
    for source in (plane(40), line(1.5 + 1j)):
        nearly, ideal = (
            field(SCENES[name](face), source, arc(2, -75, 85, 9), tolerance=1e-4)
            for face in (ew.Impedance(admittance), mirror)
        )
        assert misfit(nearly, ideal) < 1e-4


@pytest.mark.parametrize("source", [plane(-40), plane(50), line(1.5 - 1j)])
@pytest.mark.parametrize("name", ["thin strip", "ridge", "screen"])
def test_the_field_meets_the_impedance_condition_on_each_face(name, source):
    scene = SCENES[name](BOUND)
    faces, step = case(scene, source, arc(9)).scene.outline().faces, 1e-3
    feet = [face.point(np.clip([face.low, face.high], -3, 3).mean()) for face in faces]
    places = [
        foot + n * step * face.normal
        for foot, face in zip(feet, faces, strict=True)
        for n in (1, 2, 3)
    ]
    near = field(scene, source, points(places), tolerance=1e-8).reshape(-1, 3)
    value, slope = near @ [3, -3, 1], near @ [-2.5, 4, -1.5] / (2 * np.pi * step)
    assert np.abs(slope - 1j * (0.1 + 0.6j) * value).max() < 2e-4 * np.abs(value).max()


@pytest.mark.parametrize(
    "scene",
    [
        wedge(360, BOUND, MATCHED),
        wedge(270, "soft", BOUND),
        wedge(180, BOUND, "hard"),
        wedge(70, BOUND, {"admittance": [0.5, 1.5]}),
    ],
)
def test_maliuzhinets_solution_is_the_limit_of_a_line_source_by_the_integral_equation(scene):
    """The wave of a line source at radius r is a series in 1/r, led by the plane wave."""
    arrival, radii = 0.4 * scene["exterior_angle"], np.array([6.0, 8.0, 11.0, 16.0])
    scan = arc(0.4, 0, scene["exterior_angle"], 7)
    waves = [
        field(scene, line(polar(r, arrival)), scan, tolerance=1e-5)
        / special.hankel2(0, 2 * np.pi * r)
        for r in radii
    ]
    assert misfit(np.polyfit(1 / radii, waves, 3)[-1], field(scene, plane(arrival), scan)) < 2e-3


@pytest.mark.parametrize("angle", [20, 100, 180, 250, 360])
def test_the_impedance_wedge_meets_its_conditions_near_and_far_where_surface_waves_run(angle):
    admittances, step = (0.8j, 0.02 + 2j), 1e-4
    scene = wedge(angle, *map(ew.Impedance, admittances))
    for way, hand, admittance in ((1, 1j, admittances[0]), (polar(1, angle), -1j, admittances[1])):
        places = [way * (r + hand * n * step) for r in (0.05, 3.0, 2e3) for n in (1, 2, 3)]
        near = field(scene, plane(0.37 * angle), points(places), tolerance=1e-10).reshape(-1, 3)
        value, slope = near @ [3, -3, 1], near @ [-2.5, 4, -1.5] / (2 * np.pi * step)
        assert np.abs(slope - 1j * admittance * value).max() < 1e-4


@pytest.mark.parametrize("angle", [20, 100, 250, 360])
def test_the_impedance_wedge_has_no_step_where_a_ray_or_a_surface_wave_ends(angle):
    scene = wedge(angle, ew.Impedance(0.8j), ew.Impedance(0.1 + 2j))
    values = field(scene, plane(0.37 * angle), arc(0.6, 0, angle, 1500), tolerance=1e-8)
    assert np.abs(np.diff(values, 5)).max() < 1e-6


@pytest.mark.parametrize(
    "scene", [wedge(250, BOUND, "soft"), screen(0.5, BOUND, MATCHED), ridge(0.8, BOUND)]
)
def test_the_far_field_under_a_plane_wave_is_reciprocal_and_the_limit_of_the_near_field(scene):
    angles = [20.0, 75.0] if scene["kind"] == "wedge" else [-50.0, -20.0]
    out, back = (field(scene, plane(a), far([b]))[0] for a, b in (angles, angles[::-1]))
    assert out == pytest.approx(back, rel=1e-5)
    # Less its plane waves, the pattern of a line source that moves away tends to that far field.
    radii, (arrival, seen) = np.array([9.0, 12.0, 16.0, 22.0]), angles
    near = field(scene, plane(arrival), points(polar(radii, seen)), tolerance=1e-7)
    glancing = arrival if scene["kind"] == "wedge" else 90 - arrival
    bounce = ew.Impedance(0.1 + 0.6j).reflection(np.sin(np.radians(glancing)))
    mirrored, offset = (
        (-arrival, 0) if scene["kind"] == "wedge" else (180 - arrival, scene.get("thickness", 0))
    )
    waves = np.exp(2j * np.pi * radii * np.cos(np.radians(seen - arrival)))
    path = radii * np.cos(np.radians(seen - mirrored)) + offset * np.cos(np.radians(arrival))
    waves += bounce * np.exp(2j * np.pi * path)
    pattern = (near - waves) / special.hankel2(0, 2 * np.pi * radii)
    assert np.polyfit(1 / radii, pattern, 3)[-1] == pytest.approx(out, rel=5e-3)


@pytest.mark.parametrize("admittance", [0.08 + 0.09j, 0.01 + 0.9j, 1, 3 - 2j, 0.3 + 4j, 1e-4, 300])
def test_the_bare_ground_has_sommerfelds_integral(admittance):
    places, k = np.array([1e-3 + 0.01j, 0.4, 3 + 0.2j, 25 + 0.1j, 0.5 + 6j]), 2 * np.pi

    def spectrum(t):
        """Along a path that rises over the branch point and the surface wave's pole."""
        x, dx = k * t + 0.1j * np.tanh(9 * t), k + 0.9j / np.cosh(min(9 * t, 99)) ** 2
        up = -1j * np.sqrt(x * x - k * k)
        bounce = (up - k * admittance) / (up + k * admittance)
        return (
            2
            / np.pi
            * bounce
            * np.cos(x * places.real)
            * np.exp(-1j * up * (places.imag + 0.3))
            / up
            * dx
        )

    reflected = integrate.quad_vec(
        spectrum, 0, 16, epsabs=1e-11, epsrel=1e-11, points=[0.9, 1, 1.1]
    )[0]
    result = ew.solve(lit([], line(0.3j), points(places), ew.Impedance(admittance)))
    assert misfit(result.scattered, reflected) < 1e-9
    assert np.abs(result.insertion_loss_db).max() < 1e-12
