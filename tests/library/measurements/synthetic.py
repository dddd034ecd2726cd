"""Synthetic files in the layouts that the readers know. None of these numbers was measured."""

import numpy as np
from scipy import special

import edgewave as ew
from edgewave.measurements.formats.archives import File
from edgewave.measurements.reading import Reader

ANGLES = np.array([-20.0, -7.5, 0.0, 12.25, 30.0, 47.5, 90.0, 135.0])
LEVELS = np.array([-12.5, -3.25, 1.125, 0.0, -7.75, -21.0, -33.5, -18.375])
PHASES = np.array([10.0, -170.5, 95.25, 0.0, 33.0, -48.0, 179.0, -12.5])
FIELD = 10 ** (LEVELS / 20) * np.exp(1j * np.radians(PHASES))


def rows(*columns, between=","):
    return "".join(
        between.join(f"{v:.15g}" for v in row) + "\n" for row in zip(*columns, strict=True)
    )


def recorded(abscissa, field, **facts):
    """With phase if the field is complex."""
    phase = np.angle(field, deg=True) if np.iscomplexobj(field) else None
    return ew.Measurement(
        abscissa=abscissa, level_db=20 * np.log10(abs(field)), phase_deg=phase, **facts
    )


def austin_text(hertz=3e9, shift=0.0):
    azimuth = np.arange(0, 91, 5.0)
    level = shift + 5 - 0.4 * azimuth + np.cos(azimuth)
    return "".join(
        f"{hertz:f} 90.000000 {a:f} {v:f} \n" for a, v in zip(azimuth, level, strict=True)
    )


def fresnel_text(scattered, gains, views=(1, 10, 30)):
    """`scattered(gigahertz, source angle, receiver angles)` as an instrument would record it.

    `gains` maps each frequency in GHz to the instrument's complex gain.
    """
    lines = ["# Synthetic, in Institut Fresnel's layout\r\n"]
    for view in views:
        source = 10 * (view - 1)
        angles = (source + np.arange(60, 301, 5)) % 360
        gap = np.abs(760 * np.exp(1j * np.radians(angles - source)) - 720)
        for gigahertz, gain in gains.items():
            empty = gain * special.hankel2(0, 2 * np.pi * gap * gigahertz / 299.792458)
            total = empty + gain * scattered(gigahertz, source, angles)
            for angle, t, e in zip(angles, total, empty, strict=True):
                fields = " ".join(f"{x:.12E}" for x in (t.real, t.imag, e.real, e.imag))
                lines.append(f"{view:3d} {angle // 5 + 1:4d} {gigahertz:4d} {fields}\r\n")
    return "".join(lines)


def parse_measurement(content, name, **keywords):
    return Reader([File(name, content)]).read(**keywords)
