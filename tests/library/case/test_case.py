import copy
import json

import pytest

import edgewave as ew
from edgewave.case import in_unit
from edgewave.case.case import example_case
from edgewave.scenes import SCENES
from tests.cases import (
    arc,
    case,
    corrugated,
    far,
    field,
    line,
    misfit,
    plane,
    points,
    polygon,
    screen,
    strip,
    wedge,
)

GOOD = dict(wavelength=1.0, scene=strip(2, 1, "soft"), source=plane(30), scan=arc(3))
MISTAKES = [
    (dict(source=line(0.5 + 0.1j)), r"source.x = 0.5, source.y = 0.1 is inside the strip; use abs"),
    (dict(scene=wedge(270, "soft", "soft"), source=plane(300)), "inside the wedge.*0° to 270°"),
    (dict(scene=screen(0.25, "hard", "hard"), source=line(0.1 - 1j)), "inside the thick screen"),
    (dict(scene=corrugated(), source=line(0.12 - 0.1j)), "inside the corrugated screen"),
    (dict(scene=polygon([0, 1 + 1j, 1, 1j], "soft")), "cross themselves"),
    (dict(scene=polygon([0, 1, 2], "soft")), "must enclose an area"),
    (dict(scene=polygon([0, 2, 2 + 1j, 1, 1j], "soft")), r"vertices\[3\] lies on the side"),
    (dict(scene=polygon([0, 1, 1, 1j], "soft")), "the same point"),
    (dict(scene=polygon([0, 1], "soft")), "has 2 entries; give 3 to 200"),
    (dict(scene=polygon([0, 1, 1j], ["soft", "hard"])), "2 entries for 3 sides"),
    (dict(scene=strip(-2, 1, "soft")), "scene.width = -2 is out of range; use a value above 0"),
    (dict(scene=strip(2, float("nan"), "soft")), "scene.thickness = nan"),
    (dict(scene=strip("2", 1, "soft")), "scene.width = '2' is not a number"),
    (dict(scene=strip(True, 1, "soft")), "scene.width = True is not a number"),
    (dict(scene=strip(2, 1, "sfot")), "'sfot' is unknown; did you mean 'soft'"),
    (dict(scene=strip(2, 1, "soft") | {"widht": 2}), "unknown key 'widht'; did you mean 'width'"),
    (dict(scene={"kind": "strip", "width": 2}), "lacks thickness and boundary"),
    (dict(scene={"knid": "strip"}), "did you mean 'kind'"),
    (dict(scene="strip"), "scene must be a table"),
    (dict(scene=strip(1e9, 1, "soft")), "scene.width reaches 1e.09 wavelengths"),
    (dict(scene=strip(1, 1e-12, "soft")), "a side of 1e-12 wavelengths"),
    (dict(scene=wedge(361, "soft", "soft")), "use 0.1 to 360"),
    (dict(scene=corrugated(grooves=31)), "scene.grooves = 31 is out of range; use 1 to 30"),
    (dict(scene=corrugated(grooves=2.5)), "not a whole number"),
    (dict(scene=corrugated(tooth_fraction=1)), "scene.tooth_fraction = 1 is out of range"),
    (dict(scene=corrugated(depth=0)), "scene.depth = 0 is out of range"),
    (dict(wavelength=0), "wavelength = 0 is out of range"),
    (dict(wavelength=10**400), "use a finite number"),
    (dict(wavelenght=1), "did you mean 'wavelength'"),
    (dict(unit="furlong"), "unit = 'furlong' is unknown"),
    (dict(format=2), "format = 2 is not known"),
    (dict(scan=arc(3, count=10**9)), "scan.count"),
    (dict(scan=far([1]) | {"start": 0}), "both angles and a range"),
    (dict(scan={"kind": "far-field", "start": 0}), "lacks stop and count"),
    (dict(scan=points([[1, 2, 3]])), r"scan.points\[0\] has 3 entries"),
    (dict(scan=far([1], "backscatter"), source=line(3j)), "does not fit a backscatter scan"),
]


@pytest.mark.parametrize(("change", "message"), MISTAKES)
def test_a_mistake_gets_one_sentence_that_names_it(change, message):
    with pytest.raises(ew.InputError, match=message) as caught:
        ew.Case.from_dict(GOOD | change)
    assert "\n" not in str(caught.value)


def test_nonsense_anywhere_in_a_case_raises_only_input_errors():
    nonsense = [None, [], {}, "x", -1, 0, 1e308, 5e-324, [[1, None]], [1, 2], [[[1]]], 1j, b"x"]
    refused = 0
    for kind in SCENES:
        good = example_case(kind).to_dict()
        paths = [(key,) for key in good]
        paths += [(part, key) for part in ("scene", "source", "scan") for key in good[part]]
        for path in paths:
            for value in nonsense:
                table = copy.deepcopy(good)
                (table[path[0]] if len(path) > 1 else table)[path[-1]] = value
                try:
                    ew.Case.from_dict(table)
                except ew.InputError:
                    refused += 1
    assert refused > 100 * len(SCENES)


@pytest.mark.parametrize("extension", [".toml", ".json"])
@pytest.mark.parametrize("kind", SCENES)
def test_a_saved_case_loads_equal(kind, extension, tmp_path):
    example = example_case(kind)
    saved = in_unit(example.replace({"wavelength": example.wavelength / 3}), "µm")
    ew.save_case(saved, tmp_path / f"case{extension}")
    loaded = ew.load_case(tmp_path / f"case{extension}")
    assert loaded == saved
    assert hash(loaded) == hash(saved)
    assert loaded.to_dict()["format"] == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_case_reads_the_same_however_an_editor_saved_it(encoding, tmp_path):
    path = tmp_path / "case.toml"
    ew.save_case(ew.Case.from_dict(GOOD), path)
    text = "# at 30°\n" + path.read_text().replace(" = ", "\u00a0= ").replace('"soft"', "“soft”")
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert ew.load_case(path) == ew.Case.from_dict(GOOD)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"wavelength = = 1", r"not a valid TOML case.*line 1"),
        (json.dumps(GOOD).encode()[:-9], "not a valid JSON case"),
        (b'{"wavelength": 1, "wavelength": 2}', "'wavelength' stands twice"),
        (b'{"a":' * 100_000, "nested too deeply"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" * 9, "not a text file"),
    ],
    ids=range(6),
)
def test_a_broken_file_is_named(content, message, tmp_path):
    (tmp_path / "broken.toml").write_bytes(content)
    with pytest.raises(ew.InputError, match=f"'broken.toml'.*{message}"):
        ew.load_case(tmp_path / "broken.toml")


def test_files_that_cannot_be_reached_are_named(tmp_path):
    with pytest.raises(ew.InputError, match=r"cannot read.*absent"):
        ew.load_case(tmp_path / "absent.toml")
    with pytest.raises(ew.InputError, match="cannot write"):
        ew.save_case(example_case("wedge"), tmp_path / "absent" / "case.toml")
    with pytest.raises(ew.InputError, match=r"use \.toml or \.json"):
        ew.save_case(example_case("wedge"), tmp_path / "case.yaml")
    with pytest.raises(ew.InputError, match="is not a Case"):
        ew.save_case(GOOD, tmp_path / "case.toml")


@pytest.mark.parametrize("method", ["exact", "utd"])
def test_clockwise_or_closed_vertices_describe_the_same_body(method):
    a, b, c = -1 - 0.5j, 1.2 - 0.6j, 1j
    bodies = [
        polygon([a, b, c], ["soft", "hard", "hard"]),
        polygon([a, c, b], ["hard", "hard", "soft"]),
        polygon([a, b, c, a], ["soft", "hard", "hard"]),
    ]
    first, *others = (field(body, plane(250), arc(3), method) for body in bodies)
    assert all(misfit(other, first) < 1e-7 for other in others)


def test_a_unit_gives_the_frequency():
    in_air = ew.Case.from_dict(GOOD | dict(wavelength=34.3, unit="cm", wave_speed=343))
    assert in_air.frequency == pytest.approx(1000)
    assert ew.Case.from_dict(GOOD | dict(unit="um")).frequency == pytest.approx(299.792458e12)
    assert case(strip(2, 1, "soft"), plane(0), arc(3)).frequency is None
