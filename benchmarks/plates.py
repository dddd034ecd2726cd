"""The Austin plates against `exact`, with nothing fitted: python -m benchmarks.plates.

The measurements belong to their publisher. EDGEWAVE_DATA names a folder that holds them.
"""

import os
from collections import defaultdict
from pathlib import Path

import numpy as np

import edgewave as ew
from benchmarks.tables import header, row
from edgewave.measurements.layouts.austin import KNOWN_FILES, PLATES


def misfits(data: ew.Measurement) -> tuple[float, float]:
    """The mean difference in dB up to 45° from either broadside, and beyond."""
    comparison = ew.compare(data.case, data, tolerance=1e-3)
    gaps, near = np.abs(comparison.residual_db), np.abs(comparison.abscissa) >= 45
    return float(gaps[near].mean()), float(gaps[~near].mean())


def measured_plates_table() -> None:
    folder = os.environ.get("EDGEWAVE_DATA")
    paths = {path.name: path for path in Path(folder).rglob("meas*.txt")} if folder else {}
    cells = defaultdict(list)
    for name in (name for name in KNOWN_FILES if name in paths):
        letter, polarization = name.split(".")[3], name.split(".")[-2]
        near, beyond = misfits(ew.read_measurement(paths[name]))
        cells[letter, polarization].append(f"{near:.2f} / {beyond:.2f}")
    if not cells:
        print("\nSet EDGEWAVE_DATA to the folder of the Austin plates to compare them.")
        return
    header("Set", "Wave", "2.56 GHz", "5.12 GHz", "7 GHz", "10.24 GHz")
    for (letter, polarization), own in cells.items():
        row(f"II{letter}, {PLATES[letter].title.lower()}", polarization, *own)


if __name__ == "__main__":
    measured_plates_table()
