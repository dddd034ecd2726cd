"""Prints the tables of docs/accuracy.md. Run it from the top folder: make accuracy."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

import edgewave as ew
from benchmarks.plates import measured_plates_table
from benchmarks.space_accuracy import space_tables
from benchmarks.tables import header, per_cent, row
from tests import cases as c
from tests.layouts import box, disc, lit
from tests.library.space.cases import near_source, wave

TOLERANCES = (1e-3, 1e-6, 1e-9)
BOUNDARIES = ("soft", "hard")
ALL_ROUND = np.arange(0, 360, 0.5)


def rigorous_table() -> None:
    header("References", "Files", "Their accuracy", *(f"Asked {t:.0e}" for t in TOLERANCES))
    for prefix in (
        "wedge",
        "junction",
        "strip",
        "polygon",
        "thin-strip",
        "ridge",
        "thick-screen",
        "corrugated-screen-quarter",
        "corrugated-screen-shallow",
        "sector",
        "vector",
        "impedance",
        "layout",
        "point-wedge",
    ):
        files = [c.reference(name) for name in c.reference_names(prefix)]
        errors = [
            max(c.misfit(ew.solve(case, tolerance=t).field, truth) for case, truth, _ in files)
            for t in TOLERANCES
        ]
        accuracy = max(accuracy for _, _, accuracy in files)
        row(f"`{prefix}*`", len(files), f"{accuracy:.0e}", *(f"{e:.0e}" for e in errors))


def ray_groups() -> Iterator[tuple[str, Iterable[ew.Case]]]:
    for prefix in (
        "wedge",
        "thick-screen-quarter",
        "thick-screen",
        "ridge-c1-",
        "ridge-c10",
        "thin",
        "impedance",
        "layout-berm",
        "layout-tee",
        "layout-two-roofs",
        "layout-coated",
        "point",
        "polygon-u",
    ):
        yield f"`{prefix}*`", [c.reference(name)[0] for name in c.reference_names(prefix)]
    for title, sizes, angles in (
        (
            "Rectangles, sides 1 λ to 6 λ, from 0° to 90°",
            [(1, 1), (1.3, 1.7), (6, 1)],
            (0, 3, 30, 45, 90),
        ),
        (
            "3 λ strips, 0.002 λ to 0.2 λ thick, from 30° to 90°",
            [(3, 0.002), (3, 0.02), (3, 0.2)],
            (30, 45, 90),
        ),
    ):
        lights = [(c.plane(angle), c.far(ALL_ROUND)) for angle in angles]
        lights.append((c.plane(0), c.far(ALL_ROUND, "backscatter")))
        scenes = [c.strip(*size, b) for size, b in product(sizes, BOUNDARIES)]
        yield title, [c.case(scene, *light) for scene, light in product(scenes, lights)]
    for title, vertices in (
        ("L-shaped, 4 λ, arc at 5 λ", c.L_SHAPE),
        ("Notched, 4 λ, the same", c.NOTCHED),
        ("U-shaped cavity, 6 λ × 4 λ, the same", c.U_SHAPE),
    ):
        setups = product(BOUNDARIES, (c.plane(20), c.line(6 + 1.3j)))
        yield title, [c.case(c.polygon(vertices, b), s, c.arc(5, count=721)) for b, s in setups]
    for radius in (3, 30):
        scans = c.arc(1.6 * radius, count=721), c.far(ALL_ROUND)
        setups = product((*BOUNDARIES, ew.Impedance(0.5 + 0.2j)), scans)
        yield (
            f"Circle of radius {radius} λ",
            [lit([disc(0, radius, boundary=b)], c.plane(0), s) for b, s in setups],
        )
    for thickness in (0.1, 1.3):
        wall = [box(-5j, thickness + 5j, fill=ew.Dielectric(4 - 0.2j))]
        cases = [lit(wall, c.line(-4 + 1j), c.arc(8, count=721), wave=each) for each in "EH"]
        yield f"Wall 10 λ × {thickness} λ, ε = 4 - 0.2j", cases


def ray_table() -> None:
    names = ("utd", "utd-double", "spectral", "utd-cascade", "utd-single")
    header("Cases", *(f"`{name}`" for name in names))
    for title, group in ray_groups():
        worst: dict[str, float] = {}
        for case in group:
            exact = ew.solve(case, tolerance=1e-5).field
            for name in set(names) & set(ew.methods(case)):
                error = c.misfit(ew.solve(case, name).field, exact)
                worst[name] = max(worst.get(name, 0.0), error)
        cells = [worst.get(name) for name in names]
        row(title, *("" if e is None else "diverges" if e > 2 else per_cent(e) for e in cells))


def sector_tables() -> None:
    names = ("go", "utd-edges", "utd-single", "utd")
    header("Reference", *(f"`{name}`" for name in names))
    for file in c.reference_names("sector", "vector"):
        case, truth, _ = c.reference(file)
        row(f"`{file}`", *(per_cent(c.misfit(ew.solve(case, name).field, truth)) for name in names))

    radii = (0.5, 2, 10)
    header("Plate", *(f"At {radius} λ" for radius in radii))
    for boundary, angle in product((*BOUNDARIES, "metal"), (5, 45, 90, 135, 270)):
        cells = []
        for radius in radii:
            pairs = [
                [c.misfit(ew.solve(case, name).field, exact) for name in names[2:]]
                for case in random_sectors(angle, boundary, radius)
                for exact in [ew.solve(case, tolerance=1e-5).field]
            ]
            cells.append(" / ".join(map(per_cent, np.max(pairs, axis=0))))
        row(f"{boundary}, {angle}°", *cells)


def random_sectors(angle: float, boundary: str, radius: float) -> Iterator[ew.Case]:
    vectors = np.random.default_rng(0).normal(size=(90, 3))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    scene = {"kind": "sector", "angle": angle, "boundary": boundary}
    scan = {"kind": "points", "points": radius * vectors[10:]}
    for x, y, z in vectors[:5]:
        theta, phi = np.degrees([np.arccos(z), np.arctan2(y, x)])
        yield c.case(scene, wave(theta, phi, 30 if boundary == "metal" else None), scan)
    for place in 2.5 * radius * vectors[5:10]:
        yield c.case(scene, near_source(boundary, place), scan)


def plate_table() -> None:
    header("GHz", *BOUNDARIES)
    scan = c.far(np.linspace(45, 90, 181), "backscatter")
    for gigahertz in (2.56, 5.12, 7, 10.24):
        plates = [
            c.case(c.strip(266.7, 1.6256, b), c.plane(0), scan, 299.792458 / gigahertz)
            for b in BOUNDARIES
        ]
        gaps = [np.abs(ew.solve(p, "utd").level_db - ew.solve(p).level_db).mean() for p in plates]
        row(gigahertz, *(f"{gap:.3f} dB" for gap in gaps))


def step_table() -> None:
    header("Faces", "Screen 0.05 λ thick", "Screen 1 λ thick", "Two level roofs")
    sources = (c.line(-4 - 0.3j), c.line(-4 + 0j), c.plane(150), c.plane(180))
    roofs = [-2, -2 - 1j, 5 - 1j, 5, 3, 1.5 - 0.7j, 0]
    scan = c.points([8 - 1e-9j, 8 + 1e-9j, -3 - 1e-9j, -3 + 1e-9j, -2 + 2j])
    for face in (*BOUNDARIES, ew.Impedance(2 - 1j), ew.Impedance(0.08 + 0.09j)):
        steps = []
        for scene in (c.screen(0.05, face, face), c.screen(1, face, face), c.polygon(roofs, face)):
            fields = np.array([c.field(scene, source, scan, "utd") for source in sources])
            steps.append(
                (np.abs(fields[:, :4:2] - fields[:, 1::2]).T / np.abs(fields).max(axis=1)).max()
            )
        row(getattr(face, "label", face), *(f"{step:.0e}" for step in steps))


def shielding_table() -> None:
    header("Top", "Least", "Most")
    source, scan = c.line(-2 - 1j), c.arc(3, -85, -25, 61)
    hard = ew.solve(c.case(c.screen(0.25, "hard", "hard"), source, scan)).level_db
    for title, scene in (
        ("Ideally soft", c.screen(0.25, "hard", "soft")),
        ("Three grooves", c.corrugated()),
    ):
        extra = hard - ew.solve(c.case(scene, source, scan)).level_db
        row(title, f"{extra.min():.1f} dB", f"{extra.max():.1f} dB")


if __name__ == "__main__":
    for table in (
        rigorous_table,
        ray_table,
        plate_table,
        measured_plates_table,
        step_table,
        shielding_table,
        sector_tables,
        space_tables,
    ):
        table()
