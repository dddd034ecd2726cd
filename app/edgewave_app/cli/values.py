"""Numbers on the command line that may carry a unit, as in 8GHz or 4ns."""

import argparse
from collections.abc import Callable, Mapping

from edgewave.errors import shown
from edgewave.measurements import HERTZ

_SECONDS = {"ps": 1e-12, "ns": 1e-9, "us": 1e-6, "µs": 1e-6, "ms": 1e-3, "s": 1.0}


def _with_unit(units: Mapping[str, float], example: str) -> Callable[[str], float]:
    """An argparse type for a number that may end in one of the `units`."""

    def read(text: str) -> float:
        spelt = text.strip().lower()
        unit = next((unit for unit in units if spelt.endswith(unit.lower())), "")
        try:
            return float(spelt.removesuffix(unit.lower())) * units.get(unit, 1.0)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{shown(text)} is not {example}") from None

    return read


frequency = _with_unit(HERTZ, "a frequency such as 8e9 or 8GHz")
time = _with_unit(_SECONDS, "a time such as 4e-9 or 4ns")
abscissa = _with_unit(HERTZ, "a number, or a frequency such as 8GHz")
