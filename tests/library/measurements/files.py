"""Synthetic files of every kind that the readers know, all with the same few numbers."""

import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
from scipy.io import savemat

from tests.library.measurements.synthetic import ANGLES, FIELD, LEVELS, PHASES, rows

FIXTURES = Path(__file__).parents[2] / "fixtures"
# `angle` and `field`, beside a string, a date, two empty arrays, text, flags and 2,000 zeros.
MATLAB_73 = (FIXTURES / "synthetic-7.3.mat").read_bytes()
HERTZ = np.linspace(8e9, 11.5e9, 8)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(list(row))
    book.save(content := io.BytesIO())
    return content.getvalue()


def matlab(compressed=True, **variables):
    savemat(content := io.BytesIO(), variables, do_compression=compressed)
    return content.getvalue()


def touchstone(field=FIELD, hertz=HERTZ, form="RI", unit="GHz"):
    """A one-path analyser's: S11 and S21, with S12 and S22 left as zeros."""

    def pair(values):
        first = {"RI": values.real, "MA": abs(values), "DB": 20 * np.log10(abs(values))}[form]
        return first, values.imag if form == "RI" else np.angle(values, deg=True)

    size, zeros = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}[unit], [0 * hertz] * 4
    table = rows(hertz / size, *pair(0.3 + field / 9), *pair(field), *zeros, between=" ")
    return f"! Port 1 to port 2\n# {unit} S {form} R 50\n{table}"


SHEET = [
    ["Turntable run 3"],
    [],
    [None, "Angle", "Level", "Phase"],
    [None, "°", "dB", "deg"],
    *([None, *row] for row in np.column_stack([ANGLES, LEVELS, PHASES]).tolist()),
]
DIGITIZED = "theory,,measured,\nX,Y,X,Y\n" + "".join(
    f"{f'{i},{-i}' if i < 3 else ','},{a},{v}\n"
    for i, (a, v) in enumerate(zip(ANGLES, LEVELS, strict=True))
)
PNA = "!CSV A.01.01\r\n!Keysight Technologies,N0000A,0,A.0\r\n!Source: Standard\r\n\r\n"

# By name, the content and the keywords that read it.
SCANS = {
    "a.xlsx": (workbook(Notes=[["nothing here"]], Scan=SHEET), {}),
    "two sheets.xlsx": (workbook(A=[[1, -2], [3, -4]], B=SHEET), {"data_set": "b"}),
    "old.xls": ((FIXTURES / "synthetic.xls").read_bytes(), {}),
    "vectors.mat": (matlab(theta_deg=ANGLES, level_dB=LEVELS, phase=PHASES, note="text"), {}),
    "complex.mat": (
        matlab(False, run={"phi": ANGLES[:, None], "by": "x", "E": FIELD[:, None]}),
        {},
    ),
    "matrix.mat": (matlab(M=np.array([ANGLES, LEVELS, PHASES])), {}),
    "grid.mat": (
        matlab(angle=ANGLES, freq=[1e9, 2e9, 3e9], S21=np.outer([2, 3, 1], FIELD)),
        {"frequency": 3e9},
    ),
    "grids of level and phase.mat": (
        matlab(
            angle=ANGLES,
            freq=[1e9, 2e9, 3e9],
            mag_dB=np.outer(LEVELS, [2, 1, 3]),
            phase_deg=np.outer(PHASES, [2, 1, 3]),
        ),
        {},
    ),
    "curves beside their angles.mat": (matlab(angle=ANGLES, E=np.outer(FIELD, [1, 2])), {}),
    "hdf5.mat": (MATLAB_73, {}),
    "one table.zip": (zipped({"d/a.csv": rows(ANGLES, LEVELS, PHASES), "__MACOSX/._a": "x"}), {}),
    "sweeps.zip": (
        zipped(
            {"README.txt": "Taken on a Monday"}
            | {
                f"run 2/s21_{angle:g}deg.s2p": touchstone(value * HERTZ / 9e9)
                for angle, value in zip(ANGLES, FIELD, strict=True)
            }
        ),
        {"frequency": 9e9},
    ),
}
SWEEPS = {
    **{
        f"{form} in {unit}.s2p": touchstone(form=form, unit=unit)
        for form, unit in (("RI", "Hz"), ("MA", "kHz"), ("DB", "MHz"), ("RI", "GHz"))
    },
    "renamed touchstone.txt": touchstone(),
    "options in any order.S2P": touchstone().replace("GHz S RI R 50", "r 50 ri ghz"),
    "decimal commas.s2p": touchstone().replace(".", ","),
    "one port.s1p": "# Hz S RI R 50\n" + rows(HERTZ, FIELD.real, FIELD.imag, between="\t"),
    "version 2.ts": "[Version] 2.0\n# Hz S MA R 50\n[Number of Ports] 1\n[Reference]\n50\n"
    f"[Network Data]\n{rows(HERTZ, abs(FIELD), PHASES, between=' ')}[End]\n",
    **{
        f"{half} half.ts": "[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 2\n"
        f"[Two-Port Data Order] 21_12\n[Matrix Format] {half}\n[Network Data]\n"
        + rows(HERTZ, LEVELS, PHASES, FIELD.real, FIELD.imag, PHASES, LEVELS, between=" ")
        for half in ("Lower", "Upper")
    },
    "hfss.csv": "Freq [GHz],dB(St) [],cang_deg(St) [deg]\n" + rows(HERTZ / 1e9, LEVELS, PHASES),
    "pna db.csv": f"{PNA}BEGIN CH1_DATA\r\nFreq(Hz),S11(DB),S11(DEG),S21(DB),S21(DEG)\r\n"
    f"{rows(HERTZ, LEVELS - 3, -PHASES, LEVELS, PHASES)}END\r\n",
    "pna parts.csv": f'{PNA}BEGIN CH1_DATA\nFreq(Hz),"B,1"(REAL),"B,1"(IMAG)\n'
    f"{rows(HERTZ, FIELD.real, FIELD.imag)}END\n\n"
    "BEGIN CH2_DATA\nFreq(Hz),S11(DB)\n1,-2\n2,-3\nEND\n",
    "pna displayed.csv": f"{PNA}BEGIN CH1_DATA\nFreq(Hz),S21 Lin Mag(U),S21 Phase(°)\n"
    f"{rows(HERTZ, abs(FIELD), PHASES)}END\n",
    "ena polar.csv": '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n'
    + rows(HERTZ, LEVELS, PHASES, between=", "),
    "znb parts.csv": "# Version 1.00\n#\nfreq[Hz];re:Trc1_S21;im:Trc1_S21;\n"
    + rows(HERTZ, FIELD.real, FIELD.imag, between=";").replace("\n", ";\n").replace(".", ","),
    "znb db.csv": "# Version 1.00\n#\nfreq[Hz] db:Trc1_S21 ang:Trc1_S21\n"
    + rows(HERTZ, LEVELS, PHASES, between=" "),
    "znb linear.csv": "freq[Hz];mag:Trc1_S21;ang:Trc1_S21;\n"
    + rows(HERTZ, abs(FIELD), PHASES, between=";"),
    "magnitude and angle.csv": "f (GHz),mag,angle\n" + rows(HERTZ / 1e9, abs(FIELD), PHASES),
}
SWEPT_LEVELS = {
    "ena.csv": '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n'
    + rows(HERTZ, LEVELS, 0 * HERTZ, between=", "),
    "fieldfox.csv": "! FILETYPE CSV\n! DATA Freq,S21\n! FREQ UNIT MHz\n! DATA UNIT dB\nBEGIN\n"
    f"{rows(HERTZ / 1e6, LEVELS)}END\n",
    "spectrum.dat": "Type;FSV;\nCenter Freq;9750000000;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nTrace 1:;;\n"
    f"Values;8;\n{rows(HERTZ, LEVELS, between=';')}Trace 2:;;\nValues;2;\n1;-1\n2;-2\n",
}
