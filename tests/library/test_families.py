"""What must hold for every scene under every kind of source, and for every material."""

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import SCENES, in_unit, unit_vectors
from edgewave.case.case import wave_of
from edgewave.case.case_files import format_case, parse_case
from edgewave.case.materials import MATERIAL_KINDS, material_kind
from edgewave.physics import MATERIALS, Absorber
from tests import families
from tests.cases import misfit
from tests.families import FAMILIES, PLANAR, SOLVED, case_of

TOLERANCE = 1e-4


def each_family(*sources):
    chosen = [family for family in SOLVED if not sources or family[1] in sources]
    return pytest.mark.parametrize("family", chosen, ids="-".join)


def best(case):
    """`exact`, or the rays for a rim that it does not take; and the error to allow for."""
    method = ew.methods(case)[0]
    return ew.solve(case, method, tolerance=TOLERANCE).field, 3e-4 if method == "exact" else 3e-2


def test_the_families_leave_out_no_scene_source_or_kind_of_material():
    wanted = {(kind, source) for kind, scene in SCENES.items() for source in scene.sources()}
    assert {family[:2] for family in FAMILIES} == wanted
    assert {material_kind(table) for _, table in families.MATERIALS.values()} == {*MATERIAL_KINDS}
    pairs = {(kind, material) for kind, _, material in FAMILIES if kind in PLANAR}
    assert len(pairs) == len(PLANAR) * len(families.MATERIALS)


def test_every_case_comes_back_from_its_file():
    for number, case in enumerate(map(case_of, FAMILIES)):
        text = format_case(case, (".toml", ".json")[number % 2])
        assert parse_case(text.encode(), "case") == case


@pytest.mark.slow
@each_family()
def test_another_unit_changes_only_the_sources_own_scale(family):
    case = case_of(family)
    # A point source's field is one over a length, and a road's the root of that.
    scale = {"point": 1e3, "dipole": 1e3, "road": 1e3**0.5}.get(family[1], 1)
    (field, within), (other, _) = best(case), best(in_unit(case, "mm"))
    assert misfit(scale * other, field) < within


@pytest.mark.slow
@each_family("plane", "line", "point", "beam", "directional", "several", "dipole")
def test_the_field_solves_the_wave_equation(family):
    case, step = case_of(family), 0.02
    size = 3 if family[1] == "point" else case.scene.dimensions
    centre = np.append(case.scan.points[0], 0)[:size]
    around = centre + step * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    field, within = best(case.replace({"scan.points": [*around.tolist(), *case.scan.points]}))
    laplacian = (field[1 : len(around)] - field[0]).sum(axis=0) / step**2
    # The differences themselves are off by (k·step)²/12.
    allowed = (within + 2e-3) * np.abs(field).max()
    assert np.abs(laplacian / (2 * np.pi) ** 2 + field[0]).max() < allowed


@pytest.mark.slow
@each_family("line", "point", "road", "dipole")
def test_source_and_observer_may_change_places(family):
    case = case_of(family)
    source, (first, *others) = case.source.values(), case.scan.points
    names = [name for name in "xyz" if name in source]
    moved = {f"source.{name}": place for name, place in zip(names, [*first, 0], strict=False)}
    swapped = case.replace(moved | {"scan.points": [[source[name] for name in names], *others]})
    (there, within), (back, _) = best(case), best(swapped)
    if family[1] == "dipole":
        axis = unit_vectors(source["theta"], source["phi"])[0]
        there, back = there @ axis, back @ axis
    assert abs(there[0] - back[0]) < within * np.abs([*there, *back]).max()


@pytest.mark.slow
@each_family()
def test_the_rays_sum_to_their_field_and_lie_near_exact_or_say_that_they_may_not(family):
    case = case_of(family)
    if "utd" not in ew.methods(case):
        with pytest.raises(ew.InputError, match="does not apply"):
            ew.solve(case, "utd")
        return
    rays, (field, _) = ew.solve(case, "utd"), best(case)
    if rays.parts:
        np.testing.assert_allclose(sum(rays.parts.values()), rays.field, atol=1e-12)
    band = 0 if rays.error_band is None else rays.error_band
    is_warned = any(
        words in note for words in ("far off", "rough", "poor model") for note in rays.notes
    )
    assert (np.abs(rays.field - field) < band + 0.05 * np.abs(field).max()).all() or is_warned


@pytest.mark.slow
@pytest.mark.parametrize(
    "family", [f for f in FAMILIES if f[0] in PLANAR and f[1] == "plane"], ids="-".join
)
def test_each_face_of_a_material_has_its_admittance(family):
    case, step = case_of(family), 1e-4  # well under the shortest face
    faces = [f for f in case.scene.outline().faces if f.boundary and not f.medium]
    lengths = [np.clip([face.low, face.high], -1, 1).mean() for face in faces]
    places = [
        face.point(length) + n * step * face.normal_at(length)
        for face, length in zip(faces, lengths, strict=True)
        for n in (1, 2, 3)
    ]
    near = case.replace({"scan.points": [[each.real, each.imag] for each in places]})
    fields = ew.solve(near, tolerance=1e-8).field.reshape(-1, 3)
    # A parabola through the three points gives the value and the slope on the face.
    values, slopes = fields @ [3, -3, 1], fields @ [-2.5, 4, -1.5] / (2 * np.pi * step)
    admittances = np.array([face.boundary.at(wave_of(case)).admittance for face in faces])
    assert np.abs(slopes - 1j * admittances * values).max() < 3e-3 * np.abs(admittances).max()


@pytest.mark.parametrize("name", MATERIALS)
def test_a_named_material_reflects_less_than_it_gets_over_its_whole_range(name):
    entry = MATERIALS[name]
    for wave in ("sound",) if isinstance(entry, Absorber) else ("E", "H"):
        for hertz in np.geomspace(entry.low, entry.high, 5):
            mirror = ew.Wedge(180, name, name), ew.PlaneWave(90), ew.Points([(0, 1e-9)])
            case = ew.Case(None, *mirror, unit="m", wave=wave, frequency=hertz)
            admittance = case.scene.outline().faces[0].boundary.at(wave_of(case)).admittance
            assert 0 < abs((1 - admittance) / (1 + admittance)) < 1
