"""How often a fit's 95 % intervals cover the truth: python -m benchmarks.coverage [FITS].

Each fit gets synthetic data from known values, with seeded noise of one of the kinds below.
The fits use the ray method, which is quick, and so has no flaw here: the data come from it too.
"""

import sys
from collections import defaultdict

import numpy as np
from scipy import ndimage, signal

import edgewave as ew
from benchmarks.tables import header, row

LEAST_COVERAGE = 0.9
STRIP = {"kind": "strip", "width": 3.0, "thickness": 0.0, "boundary": "soft"}
WEDGE = {"kind": "wedge", "exterior_angle": 300.0, "face0": "hard", "face1": "hard"}
LINE = {"kind": "line", "x": -2.0, "y": 5.0}


def arc(radius, start, stop, count):
    return {"kind": "arc", "radius": radius, "start": start, "stop": stop, "count": count}


# Each is a scene, a source and a scan, and the values to fit.
SET_UPS = [
    (STRIP, LINE, arc(6, 0, 358, 180), ["scene.width", "source.x"]),
    (WEDGE, LINE, arc(3, 5, 285, 141), ["scan.radius", "scene.exterior_angle"]),
    (
        STRIP | {"boundary": "hard"},
        {"kind": "plane", "angle": 70.0},
        {"kind": "far-field", "start": 190, "stop": 350, "count": 61},
        ["scene.width", "source.angle"],
    ),
]


def white(chance, count):
    return chance.normal(size=(count, 2)) @ [1, 1j] / np.sqrt(2)


def autoregressive(chance, count):
    memory = chance.uniform(0.6, 0.92)
    series = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], white(chance, count + 100))
    return series[100:]


def smooth(chance, count):
    """With a correlation that falls to a half over 3 to 8 % of the scan."""
    width = chance.uniform(0.03, 0.08) * count / 1.67
    series = ndimage.gaussian_filter1d(white(chance, 3 * count), width)[count:-count]
    return series * np.sqrt(2 * np.sqrt(np.pi) * width)


def echoes(chance, count):
    """Six stray waves from all round a room, seen along a circle of three wavelengths."""
    angles = np.linspace(0, 5, count)[:, None] - chance.uniform(0, 2 * np.pi, 6)
    return np.exp(6j * np.pi * np.cos(angles)) @ white(chance, 6) / np.sqrt(6)


# Each takes the random numbers and the field over its RMS, and gives the noise at a size of 1.
NOISES = {
    "Autoregressive floor": lambda chance, field: autoregressive(chance, len(field)),
    "Smooth floor": lambda chance, field: smooth(chance, len(field)),
    "Drifting gain and phase": lambda chance, field: field * autoregressive(chance, len(field)),
    "Echoes of the room": lambda chance, field: echoes(chance, len(field)),
    "Drift and echoes": lambda chance, field: (
        (field * smooth(chance, len(field)) + echoes(chance, len(field))) / np.sqrt(2)
    ),
}
CONTROL = {"Independent": lambda chance, field: white(chance, len(field))}


def trial(seed, noise, has_phase):
    """For each fitted value: whether its interval covers the truth, and its miss in errors."""
    chance = np.random.default_rng(seed)
    scene, source, scan, vary = SET_UPS[seed % len(SET_UPS)]
    table = {"wavelength": 1.0, "scene": scene, "source": source, "scan": scan}
    start = ew.Case.from_dict(table)
    truth = {}
    for name in vary:
        section, key = name.split(".")
        truth[name] = table[section][key] + chance.uniform(-0.1, 0.1) * (
            10 if "angle" in key else 1
        )
        table[section] = table[section] | {key: truth[name]}
    result = ew.solve(ew.Case.from_dict(table), "utd")
    field = result.field / np.sqrt(np.mean(np.abs(result.field) ** 2))
    size = chance.uniform(0.02, 0.1)
    field = field + size * (noise(chance, field) + 0.3 * white(chance, len(field)))
    data = ew.Measurement(
        abscissa=result.abscissa,
        level_db=20 * np.log10(np.abs(field)) - 30,
        phase_deg=np.angle(field, deg=True) + 40 if has_phase else None,
        synthetic=True,
    )
    fit = ew.fit(start, data, vary, method="utd")
    return [
        (low <= truth[name] <= high, (fit.values[name] - truth[name]) / fit.errors[name])
        for name, (low, high) in fit.intervals.items()
    ]


def figures(outcomes):
    covered, misses = np.array(outcomes).T
    return len(outcomes), f"{100 * covered.mean():.1f} %", f"{np.sqrt(np.mean(misses**2)):.2f}"


def main(fits=200):
    each = fits // (2 * len(NOISES))
    found = defaultdict(list)
    header("Noise", "Data", "Intervals", "Cover the truth", "RMS miss, in errors")
    for kind, (name, noise) in enumerate((NOISES | CONTROL).items()):
        for has_phase in (True, False):
            first = (2 * kind + has_phase) * each
            own = [o for seed in range(first, first + each) for o in trial(seed, noise, has_phase)]
            found[name in NOISES] += own
            row(name, "Level and phase" if has_phase else "Level", *figures(own))
    row(f"All {fits} fits with correlated noise", "", *figures(found[True]))
    return int(np.mean([covered for covered, _ in found[True]]) < LEAST_COVERAGE)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
