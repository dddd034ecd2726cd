"""Damaged cases and files give a result or one clear sentence, and never anything else."""

import random
from contextlib import suppress

import numpy as np
import pytest

import edgewave as ew
from edgewave.drawings import parse_drawing
from edgewave.measurements import File
from edgewave.spectra import noise
from edgewave_app.features.spectrum.listening import opened
from tests.damage import ODD, damaged_binary, damaged_numbers, damaged_table, refusals
from tests.families import FAMILIES, SOLVED, case_of
from tests.library.measurements import files
from tests.library.measurements.test_formats import read
from tests.library.measurements.test_instruments import SWEEPS, wav
from tests.library.test_drawings import ROUND_ENDED

# Each test runs briefly in the quick suite, and at length with the slow ones.
briefly_and_at_length = pytest.mark.parametrize(
    "rounds", [1, pytest.param(15, marks=pytest.mark.slow)]
)
SOUNDS = [wav(80, 0.25, 600, kind) for kind in (np.float32, np.int16, np.uint8)]
PATTERN = b"angle (deg),gain (dBi),phase (deg)\n0,7.5,0\n90,1.25,10\n180,-20,5\n270,1.5,-10\n"


def is_measurement(data):
    assert np.isfinite(data.abscissa).all() and not np.isnan(data.level_db).any()
    return data


@briefly_and_at_length
def test_a_case_of_any_scene_source_and_material(rounds):
    rng = random.Random(1)

    def opens(table):
        assert ew.methods(ew.Case.from_dict(table))

    whole = [case_of(family).to_dict() for family in FAMILIES]
    tables = [damaged_table(each, rng) for each in whole * rounds]
    assert len(tables) / 2 < refusals(opens, tables) < len(tables)


@pytest.mark.slow
@pytest.mark.parametrize("family", SOLVED, ids="-".join)
def test_a_case_with_one_number_at_an_extreme_is_solved_or_refused(family):
    rng, case = random.Random(repr(family)), case_of(family)
    numbers = [path for path, each in case.settings().items() if isinstance(each.value, float)]
    path, value = rng.choice(numbers), rng.choice([0, 1e-30, 1e-7, -1e-7, 1e7, -1e7, 1e15])

    def solves(method):
        result = ew.solve(case.replace({path: value}), method, tolerance=1e-3)
        assert np.isfinite(result.field).any() or result.notes, (path, value)

    refusals(solves, ["exact", "utd"])


@briefly_and_at_length
def test_a_measurement_in_a_binary_file(rounds):
    rng = random.Random(2)
    whole = [(name, content) for name, (content, _) in files.SCANS.items()]
    whole += [("a.wav", content) for content in SOUNDS]
    broken = [(damaged_binary(content, rng), name) for name, content in whole * 3 * rounds]
    assert 0 < refusals(lambda file: is_measurement(read(*file)), broken) < len(broken)


@briefly_and_at_length
def test_a_measurement_with_an_extreme_number(rounds):
    rng = random.Random(3)
    whole = [(path.name, path.read_bytes()) for path in (files.FIXTURES / "exports").iterdir()]
    whole += [(name, each[0].encode()) for name, each in SWEEPS.items() if len(each[0]) < 9999]
    whole += [(name, text.encode()) for name, text in (files.SWEEPS | files.SWEPT_LEVELS).items()]
    broken = [(damaged_numbers(content, rng), name) for name, content in sorted(whole) * rounds]
    assert 0 < refusals(lambda file: is_measurement(read(*file)), broken) < len(broken)


@briefly_and_at_length
def test_a_drawing(rounds, caplog):
    caplog.set_level("CRITICAL", "ezdxf")  # it logs damaged text, which xdist cannot pass on
    rng = random.Random(4)
    whole = [*ROUND_ENDED.values(), b"x (m),y (m)\n0,0\n5,2\n7,3\n9,0\n"]
    whole += [b'<svg width="9mm" viewBox="0 0 9 9"><ellipse cx="4" cy="4" rx="2" ry="1"/></svg>']
    broken = [
        how(each, rng) for each in whole * rounds for how in (damaged_binary, damaged_numbers)
    ]
    assert 0 < refusals(lambda content: parse_drawing(content, "a", "m"), broken) < len(broken)


@pytest.mark.slow
def test_a_sound_to_listen_to():
    rng = random.Random(5)
    broken = [File("a.wav", damaged_binary(content, rng)) for content in SOUNDS * 150]
    assert 0 < refusals(opened, broken) < len(broken)


@briefly_and_at_length
def test_an_antennas_pattern(rounds):
    rng, wedge = random.Random(6), ew.Wedge(270, "hard", "hard")

    def shines(content):
        source = ew.DirectionalSource.measured(read(content, "a.csv"), 2, 2, 0, 0.3)
        assert np.isfinite(ew.solve(ew.Case(1, wedge, source, ew.Points([(-1, -1)])), "utd").field)

    broken = [damaged_numbers(PATTERN, rng) for _ in range(10 * rounds)]
    assert 0 < refusals(shines, broken) < len(broken)


def test_a_sources_spectrum():
    corner = ew.Wedge(270, "hard", "hard"), ew.PointSource(2, 1, 0), ew.Points([(-1, -2)])
    case = ew.Case(1, *corner, unit="m", wave="sound")
    spectrum = ew.spectrum(case, np.geomspace(80, 1500, 60), "utd")

    def is_heard(source):
        assert np.isfinite(spectrum.bands("octave", source=source).total_insertion_loss_db).all()
        assert np.isfinite(noise(source, 0.1, 4000).samples).all()

    sources = [*ODD, *({250: 70, 500: odd} for odd in ODD), *({500: odd} for odd in ODD)]
    for odd in ODD:
        with suppress(TypeError):  # a list is no key
            sources.append({250: 70, odd: 60})
    assert 0 < refusals(is_heard, sources) < len(sources)


def test_a_sweeps_checkpoint(tmp_path):
    rng, path = random.Random(7), tmp_path / "sweep.partial"
    case = ew.Case(1, ew.Wedge(270, "hard", "hard"), ew.PlaneWave(50), ew.Arc(3, 0, 270, 40))
    values = {"source.angle": [30, 60]}
    truth = ew.sweep(case, values, method="utd", checkpoint=path).field

    def resumes(content):
        path.write_bytes(content)
        np.testing.assert_allclose(
            ew.sweep(case, values, method="utd", checkpoint=path).field, truth
        )

    broken = [damaged_binary(path.read_bytes(), rng) for _ in range(150)]
    assert 0 < refusals(resumes, broken) < len(broken)
