"""Other files of the kinds in `test_exports`, as their programs write them. All are synthetic."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgewave as ew
from tests.library.measurements.synthetic import parse_measurement, rows

THETA = np.arange(0.0, 101, 20)
GHZ = np.arange(4.0, 7, 0.5)
LEVELS = np.array([-28.5, -18.25, 5.125, -31.0, -7.75, -6.0])
PHASES = np.array([107.5, 16.75, 163.5, -100.5, 18.25, -5.5])
FIELD = 10 ** (LEVELS / 20) * np.exp(1j * np.radians(PHASES))
POWER, OTHER, ZERO = abs(FIELD) ** 2, FIELD[::-1] / 2, 0 * THETA
COMPLEX = [f"{z.real:.15g}{z.imag:+.15g}i" for z in FIELD]


def spaced(*columns):
    return rows(*columns, between="    ")


def cst(total, unit, levels, theta=THETA, phi=ZERO, phases=PHASES):
    return (
        f"Theta [deg.]  Phi   [deg.]  Abs({total})[{unit}]   Abs(Theta)[{unit}]  "
        f"Phase(Theta)[deg.]  Abs(Phi  )[{unit}]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]    \n"
        f"{'-' * 99}\n{spaced(theta, phi, levels, levels, phases, levels / 7, -phases, phi + 40)}"
    )


def cst_1d(heading, values, run="w=12"):
    body = rows(GHZ, values, between="\t")
    return f'#Parameters = {{{run}; h=1}}\n#"Frequency / GHz"\t"{heading}"\n#{"-" * 40}\n{body}'


def feko(kind, *blocks):
    parts = ["Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"]
    labels = ["Theta", "Phi", *parts, *(f"{kind}({each})" for each in ("Theta", "Phi", "Total"))]
    header = "#No. of Header Lines: 1\n#  " + "  ".join(f'"{label}"' for label in labels)
    text = "##File Type: Far field\n##File Format: 8\n** A comment (with brackets)\n\n"
    for facts, theta, phi, e_theta, e_phi, total in blocks:
        cells = theta, phi, e_theta.real, e_theta.imag, e_phi.real, e_phi.imag, total, phi, total
        text += f"#Request Name: cut\n#Frequency:   4.0E+009\n{facts}{header}\n{spaced(*cells)}\n"
    return text


def nec(*blocks):
    text = "   NUMERICAL ELECTROMAGNETICS CODE (NEC-2D)\n  1  0.0000  0.0000 -0.2500\n"
    for megahertz, levels in blocks:
        text += (
            f"  FREQUENCY= {megahertz:.4E} MHZ\n   - - - RADIATION PATTERNS - - -\n\n"
            "  - - ANGLES - -   - POWER GAINS -\n  THETA  PHI  VERT.  HOR.  TOTAL\n DEGREES\n"
        )
        for theta, level in zip(THETA, levels, strict=True):
            gains = f"{level:9.3f}-999.99{level:9.3f}"
            text += f"{theta:7.2f}    .00{gains}  .00000  .00  {'LINEAR' * bool(theta)}"
            text += "  1.4E+00  62.47  0.0E-01  .00\n"
        text += "  AVERAGE POWER GAIN= 1.0\n  1  2.0\n"
    return text


COMSOL = "% Model:     a.mph\n% Version:   COMSOL 6.2.0.290\n% Length unit:   mm\n"
GRID = [each.ravel() for each in np.meshgrid(THETA, np.arange(0.0, 360, 30))]
CUTS = np.concatenate([LEVELS - i for i in range(-1, 11)])

# By name: the text, the keywords, the abscissa, and the field or its magnitude.
EXPORTS = {
    "cst rcs": (cst("RCS ", "dB(m^2)", LEVELS), {}, THETA, abs(FIELD)),
    "cst linear rcs": (cst("RCS ", "m^2   ", POWER), {}, THETA, abs(FIELD)),
    "cst field": (cst("E   ", "V/m   ", abs(FIELD)), {"level_column": "Abs(Theta)"}, THETA, FIELD),
    "cst component": (cst("Grlz", "  ", POWER), {"level_column": 4}, THETA, FIELD),
    "cst azimuth cut": (cst("Dir.", "dBi ", LEVELS, ZERO + 90, THETA), {}, THETA, abs(FIELD)),
    "cst sphere": (
        cst("Dir.", "dBi ", CUTS, *GRID, phases=CUTS),
        {"cut": 30},
        THETA,
        abs(FIELD),
    ),
    "cst blocks of one trace": (
        cst_1d("S2,1 [Magnitude]", abs(FIELD)) + cst_1d("S2,1 [Phase in Degrees]", PHASES),
        {},
        GHZ * 1e9,
        FIELD,
    ),
    "cst parts": (
        '#"Frequency / GHz"\t"S1,1 [Re]"\t"S1,1 [Im]"\t"Ref.Imp. [Re]"\t"Ref.Imp. [Im]"\n#---\n'
        + rows(GHZ, FIELD.real, FIELD.imag, ZERO + 50, ZERO, between="\t"),
        {},
        GHZ * 1e9,
        FIELD,
    ),
    "cst runs": (
        cst_1d("S2,1 (1) [Magnitude]", -LEVELS - 9)
        + cst_1d("S2,1 (2) [Magnitude]", LEVELS, "w=13"),
        {"data_set": "S2,1 (2) w=13"},
        GHZ * 1e9,
        abs(FIELD),
    ),
    "cst before 2019": (
        f"     Frequency / GHz        S1,1/abs,dB\n{'-' * 50}\n{spaced(GHZ, LEVELS)}",
        {},
        GHZ * 1e9,
        abs(FIELD),
    ),
    "cst near field": (
        f"x [mm]  y [mm]  z [mm]  ExRe [V/m]  ExIm [V/m]  EyRe [V/m]  EyIm [V/m]\n{'-' * 50}\n"
        + spaced(ZERO, THETA, ZERO, ZERO, ZERO, FIELD.real, FIELD.imag),
        {},
        THETA / 1e3,
        FIELD,
    ),
    "hfss variations": (
        """"Theta [deg]","GainTotal [] - Freq='4GHz' Phi='0deg'","""
        """"GainTotal [] - Freq='5GHz' Phi='0deg'"\n""" + rows(THETA, POWER / 2, POWER),
        {"frequency": 5e9},
        THETA,
        abs(FIELD),
    ),
    "hfss opposite cuts": (
        """"Theta [deg]","mag(rEPhi) [V] - Phi='-90deg'","mag(rEPhi) [V] - Phi='90deg'","""
        """"cang_rad(rEPhi) [rad] - Phi='90deg'","cang_rad(rEPhi) [rad] - Phi='-90deg'"\n"""
        + rows(THETA, abs(FIELD), abs(OTHER), np.angle(OTHER), np.angle(FIELD)),
        {},
        THETA,
        FIELD,
    ),
    "hfss parts with two prefixes": (
        '"Freq [GHz]","Phi [deg]","Theta [deg]","re(rETheta) [V]","im(rETheta) [mV]"\n'
        + rows(ZERO + 4, ZERO, THETA, FIELD.real, 1e3 * FIELD.imag),
        {},
        THETA,
        FIELD,
    ),
    "hfss design variable": (
        '"w [mm]","Freq [GHz]","dB(St(a,b)) []"\n'
        + rows(ZERO + 1, GHZ, LEVELS - 3)
        + rows(ZERO + 2, GHZ, LEVELS),
        {"cut": 2},
        GHZ * 1e9,
        abs(FIELD),
    ),
    "hfss complex cells": (
        '"Freq [GHz]","S(2,1) []"\n'
        + "".join(
            f"{f},{z.real} {'-+'[z.imag > 0]} {abs(z.imag)}i\n"
            for f, z in zip(GHZ.tolist(), FIELD.tolist(), strict=True)
        ),
        {},
        GHZ * 1e9,
        FIELD,
    ),
    "hfss rcs": (
        '"IWaveTheta [deg]","mag(MonostaticRCSTotal) [meter2]"\n' + rows(THETA, POWER),
        {},
        THETA,
        abs(FIELD),
    ),
    "feko phi polarized": (
        feko("Gain", ("", THETA, ZERO, OTHER / 1e4, FIELD, LEVELS)),
        {},
        THETA,
        FIELD,
    ),
    "feko gain": (
        feko("Gain", ("", THETA, ZERO, OTHER, OTHER, LEVELS + 40)),
        {"level_column": "Gain(Total)"},
        THETA,
        100 * abs(FIELD),
    ),
    "feko monostatic": (
        feko(
            "RCS",
            *(
                (
                    f"#Incident Wave Direction: (90, {THETA[i]})\n",
                    [90],
                    THETA[[i]],
                    OTHER[[i]],
                    OTHER[[i]],
                    POWER[[i]],
                )
                for i in range(6)
            ),
        ),
        {},
        THETA,
        abs(FIELD),
    ),
    "feko near field": (
        '##File Type: Electric near field\n#Frequency: 1E9\n#  "X" "Y" "Z" "Re(Ez)" "Im(Ez)"\n'
        + spaced(THETA, ZERO, ZERO, FIELD.real, FIELD.imag),
        {},
        THETA,
        FIELD,
    ),
    "nec in fortran": (
        nec((290, LEVELS - 2), (310, LEVELS)),
        {"frequency": 310e6},
        THETA,
        abs(FIELD),
    ),
    "comsol long headings": (
        f"{COMSOL}% x   y   acpr.Lp_t (dB) @ freq=1000 acpr.Lp_t (dB) @ freq=2000\n"
        + spaced(ZERO, THETA, LEVELS - 1, LEVELS),
        {"frequency": 2000},
        THETA / 1e3,
        abs(FIELD),
    ),
    "comsol csv": (
        '% Model,a.mph\n% Version,COMSOL 6.2\n% freq (GHz),"S-parameter, dB, 11 component (dB)",'
        '"S-parameter, dB, 21 component (dB)"\n' + rows(GHZ, LEVELS - 1, LEVELS),
        {},
        GHZ * 1e9,
        abs(FIELD),
    ),
    "comsol complex field": (
        f"{COMSOL}% x     y     acpr.p_t (Pa) @ freq=500\n"
        + "".join(f"{x}   1   {z}\n" for x, z in zip(THETA, COMPLEX, strict=True)),
        {},
        THETA / 1e3,
        FIELD,
    ),
    "comsol parts": (
        f"{COMSOL}% theta (deg)   real(emw.Ez) (V/m)   imag(emw.Ez) (V/m)\n"
        + spaced(THETA, FIELD.real, FIELD.imag),
        {},
        THETA,
        FIELD,
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_a_simulators_export_gives_its_field(name):
    text, keywords, abscissa, field = EXPORTS[name]
    data = parse_measurement(text.encode(), "export.txt", **keywords)
    assert_allclose([data.abscissa, data.values], [abscissa, field], rtol=1e-12)
    assert data.simulator.lower() == name.split()[0]
    assert (data.quantity == "rcs") == ("rcs" in name or "monostatic" in name)
    assert (data.scan_kind == "backscatter") == ("monostatic" in name)


def test_a_component_changes_sign_where_its_cut_passes_the_pole():
    # A dipole along y has E_φ = cos φ everywhere, so its field in the plane y = 0 never changes.
    theta, phi = np.array([0, 90, 180, 0, 90, 180.0]), np.array([0, 0, 0, 180, 180, 180.0])
    text = cst("E", "V/m", ZERO + 1, theta, phi, phases=phi)
    data = parse_measurement(text.encode(), "a.txt", level_column="Abs(Phi)")
    assert_allclose([data.abscissa, data.values], [[0, 90, 180, 270], [1 / 7] * 4], atol=1e-12)


def test_every_cut_of_a_sphere_is_offered():
    text = ("phi,theta,level (dB)\n" + rows(GRID[1], GRID[0], CUTS)).encode()
    with pytest.raises(ew.InputError, match="cannot tell the abscissa"):
        parse_measurement(text, "a.csv")
    for keywords in ({"cut": 30}, {"cut": "30"}, {"angle": 30}):
        data = parse_measurement(text, "a.csv", abscissa_column="theta", **keywords)
        assert_allclose(data.level_db, LEVELS)
    assert data.choices["cut"] == tuple(range(0, 360, 30))


def test_a_comparison_says_that_its_data_are_simulated():
    data = parse_measurement(cst("Dir.", "dBi", LEVELS).encode(), "a.txt")
    case = ew.read_measurement(ew.synthetic_example()).case
    assert (
        "These data are simulated, by CST, and not measured."
        in ew.compare(case, data, method="utd").notes
    )
