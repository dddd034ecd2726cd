"""The example that ships with edgewave. It is computed, not measured."""

from pathlib import Path

from edgewave.case.case import SPEED_OF_LIGHT, Case

PATH = Path(__file__).with_name("synthetic_strip.csv")
CHECKSUM = "454a22b485be625af1c1e4a98f5918b89b2075ea92a24187a39c54ffed9861d9"

# As it might stand in a notebook. The file was computed for a wider strip; its comments say which.
NOMINAL = Case.from_dict(
    {
        "wavelength": SPEED_OF_LIGHT / 1e7,
        "unit": "mm",
        "scene": {"kind": "strip", "width": 90.0, "thickness": 6.0, "boundary": "soft"},
        "source": {"kind": "line", "x": 0.0, "y": 400.0},
        "scan": {"kind": "arc", "radius": 250.0, "start": 0.0, "stop": 360.0, "count": 721},
    }
)


def synthetic_example() -> Path:
    """The path of a file to try things on: a computed scan round a strip, with an empty room.

    Examples:
        >>> ew.synthetic_example().name
        'synthetic_strip.csv'
    """
    return PATH
