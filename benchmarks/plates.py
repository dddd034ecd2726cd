"""The Austin plates against `exact`, with nothing fitted: python -m benchmarks.plates.

The measurements belong to their publisher. EDGEWAVE_DATA names a folder that holds them.
"""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import edgewave as ew
from benchmarks.tables import header, row
from edgewave.measurements.layouts.austin import KNOWN_FILES, PLATE_FILES, PLATES


def misfits(data: ew.Measurement, method: str = "exact") -> str:
    """The mean difference in dB up to 45° from either broadside, and beyond."""
    comparison = ew.compare(data.case, data, method=method, tolerance=1e-3)
    gaps, angles = np.abs(comparison.residual_db), np.abs(comparison.abscissa)
    near = angles <= 45 if data.case.scene.dimensions == 3 else angles >= 45
    return f"{np.nanmean(gaps[near]):.2f} / {np.nanmean(gaps[~near]):.2f}"


def _thin_strip(data: ew.Measurement) -> ew.Measurement:
    return replace(data, case=data.case.replace({"scene.thickness": 0.0}))


def metal_plate_table(paths: list[Path]) -> None:
    """What the plate's thickness is worth beside its top and bottom edges."""
    header("Wave", "Model of IIB", "2.56 GHz", "5.12 GHz", "7 GHz", "10.24 GHz")
    for polarization in "VH":
        own = [path for path in paths if path.name.endswith(f".{polarization}.txt")]
        strips, plates = (
            [ew.read_measurement(p, model=m) for p in own] for m in ("strip", "plate")
        )
        row(polarization, "2-D, with its thickness", *map(misfits, strips))
        row(polarization, "2-D, thin", *map(misfits, map(_thin_strip, strips)))
        for method in ("exact", "utd"):
            row(polarization, f"3-D, thin, `{method}`", *(misfits(each, method) for each in plates))


def measured_plates_table() -> None:
    folder = os.environ.get("EDGEWAVE_DATA")
    paths = {path.name: path for path in Path(folder).rglob("meas*.txt")} if folder else {}
    cells = defaultdict(list)
    for name in (name for name in KNOWN_FILES if name in paths):
        letter, polarization = name.split(".")[3], name.split(".")[-2]
        cells[letter, polarization].append(misfits(ew.read_measurement(paths[name])))
    if not cells:
        print("\nSet EDGEWAVE_DATA to the folder of the Austin plates to compare them.")
        return
    header("Set", "Wave", "2.56 GHz", "5.12 GHz", "7 GHz", "10.24 GHz")
    for (letter, polarization), own in cells.items():
        row(f"II{letter}, {PLATES[letter].title.lower()}", polarization, *own)
    metal_plate_table([paths[name] for name in PLATE_FILES if name in paths])


if __name__ == "__main__":
    measured_plates_table()
