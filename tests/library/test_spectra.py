"""Spectra, bands and pulses."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgewave as ew
from edgewave.measurements import File
from edgewave.method.rays.beams import Obstacles
from edgewave.numerics import cache
from edgewave.spectra import noise, read_sound, snapshots
from edgewave.spectra.acoustics import a_weighting, air_absorption
from tests.cases import misfit
from tests.layouts import disc

SPEED = 343.0


def sound(scene, source, scan):
    return ew.Case(1.0, scene, source, scan, unit="m", wave="sound")


STRIP = sound(ew.Strip(0.6, 0.1, "hard"), ew.LineSource(1, 1.5), ew.Arc(1.2, 0, 360, 25))
CORNER = sound(
    ew.Wedge(270, "hard", "hard"), ew.PointSource(2, 1, 0), ew.Points([(-1, -2, 0.5), (-2, 1, 0)])
)
GLASS = ew.Case(
    0.1,
    ew.Layout([disc(0, 0.03, fill="glass")]),
    ew.PlaneWave(0),
    ew.Backscatter(angles=[0.0]),
    unit="m",
    wave="E",
)


@pytest.mark.parametrize(
    ("case", "method", "low", "high"),
    [
        (STRIP, "exact", 100, 900),
        (STRIP, "utd-single", 100, 900),
        (CORNER, "exact", 50, 5000),
        (GLASS, "exact", 1e9, 2e9),
    ],
)
def test_a_spectrum_agrees_with_solves_that_it_did_not_make(case, method, low, high):
    frequencies = np.linspace(low, high, 500)
    found = ew.spectrum(case, frequencies, method, tolerance=1e-5)
    assert len(found.sampled) < 250
    unsampled = np.flatnonzero(~np.isin(frequencies, found.sampled))
    for index in np.random.default_rng(0).choice(unsampled, 6):
        single = ew.solve(case.replace({"frequency": frequencies[index]}), method, tolerance=1e-8)
        assert misfit(found.field[index], single.field) <= 1e-5
        assert_allclose(found.incident[index], single.incident, rtol=1e-5)
        if method == "exact":
            assert misfit(found.field[index], single.field) <= found.error[index] <= 1e-5
        for name, part in single.parts.items():
            assert_allclose(found.parts[name][index], part, atol=1e-5 * abs(single.field).max())


BARRIER = sound(
    ew.NoiseBarrier(3.0, 0.2, "plain", 1.0, "hard", "hard", "hard"),
    ew.PointSource(-4, 0.5, 0),
    # In the shadow, inside the wall, near its edge, and on the ground.
    ew.Points([(8, 1.5, 2), (0, 1), (0.3, 3.2), (-2, 0)]),
)


@pytest.mark.parametrize(
    ("case", "method"),
    [
        (BARRIER, "utd"),
        (BARRIER.replace({"scan": ew.Points([(8, 1.5)])}), "utd"),
        (STRIP.replace({"scene.boundary": "black", "scan.count": 4}), "utd-cascade"),
        (CORNER.replace({"scene.face0": "soft", "scan": ew.Points([(-2, -1), (0, 0)])}), "utd"),
        (STRIP.replace({"scan": ew.FarField(0, 300, 6)}), "utd-double"),
        (STRIP.replace({"scan.count": 4, "source": ew.PlaneWave(40)}), "gtd"),
    ],
)
def test_closed_forms_take_a_whole_band_as_they_take_each_frequency(case, method):
    frequencies = np.geomspace(5000, 50, 100)
    found = ew.spectrum(case, frequencies, method)
    assert len(found.sampled) == 100
    losses = found.insertion_loss_db
    for index in (0, 50, 80, 99):
        single = ew.solve(case.replace({"frequency": frequencies[index]}), method)
        close = {"rtol": 1e-7, "atol": 1e-7 * np.nanmax(abs(single.field))}
        assert_allclose(found.field[index], single.field, **close)
        assert_allclose(found.incident[index], single.incident, **close)
        assert_allclose(losses[index], single.insertion_loss_db, atol=1e-5)
        assert found.notes.get((index,), ()) == single.notes
        for name, part in single.parts.items():
            assert_allclose(found.parts[name][index], part, **close)


@pytest.mark.parametrize("source", [ew.LineSource(-2, 0.5), ew.PlaneWave(150)])
def test_beams_are_traced_once_for_a_band_and_end_where_each_frequencys_losses_end_them(
    source, monkeypatch
):
    lined = {"material": "mineral wool", "thickness": 0.1}
    street = sound(ew.Buildings(2, 1.0, 1.5, 1.0, lined, "hard"), source, ew.Points([(0, 0.5)]))
    traces, follow = [], Obstacles.follow
    monkeypatch.setattr(Obstacles, "follow", lambda *given: traces.append(1) or follow(*given))
    found = ew.spectrum(street, [400, 500, 630, 800, 1000], "utd")
    # The edges' beams and the source's, at the two ends of the band.
    assert len(traces) <= 4
    cache.set_capacity(cache.CAPACITY_BYTES)
    for frequency, field in zip(found.frequencies, found.field, strict=True):
        single = ew.solve(street.replace({"frequency": frequency}), "utd")
        assert misfit(field, single.field) < 1e-7


def test_a_strip_that_turns_into_a_foil_is_not_taken_as_one_problem():
    thin = STRIP.replace({"scene.thickness": 1e-3, "scan.count": 4})
    found = ew.spectrum(thin, [100, 3000], "utd-double")
    for frequency, field in zip(found.frequencies, found.field, strict=True):
        single = ew.solve(thin.replace({"frequency": frequency}), "utd-double")
        assert misfit(field, single.field) < 1e-12


def test_frequencies_keep_their_order_and_an_executor_gives_the_same():
    frequencies = [500.0, 100.0, 300.0, 100.0]
    with ThreadPoolExecutor(2) as executor:
        found = ew.spectrum(STRIP, frequencies, executor=executor)
    assert found.frequencies.tolist() == frequencies
    for frequency, field in zip(frequencies, found.field, strict=True):
        assert misfit(field, ew.solve(STRIP.replace({"frequency": frequency})).field) < 2e-6


def test_points_inside_a_body_stay_without_a_field():
    case = STRIP.replace({"scan": ew.Points([(0, 0), (1, -1)])})
    field = ew.spectrum(case, np.linspace(100, 200, 60), tolerance=1e-3).field
    assert np.isnan(field).tolist() == [[True, False]] * 60
    nowhere = ew.spectrum(case.replace({"scan": ew.Points([(0, 0)])}), np.linspace(100, 200, 60))
    assert np.isnan(nowhere.bands().level_db).all()


@pytest.mark.parametrize(
    ("case", "frequencies", "cause"),
    [
        (ew.Case(1.0, STRIP.scene, STRIP.source, STRIP.scan), [100], "unit"),
        (GLASS, [1e3, 2e9], "glass"),
        (STRIP, [100, 1e7], "at 10 MHz.*too many unknowns"),
        (STRIP, [100, -1], r"frequencies\[1\]"),
        (STRIP, [], "frequencies"),
        (STRIP, np.ones(1_000_000), "frequencies"),
    ],
)
def test_a_spectrum_that_cannot_be_had_gets_one_sentence(case, frequencies, cause):
    with pytest.raises(ew.InputError, match=cause):
        ew.spectrum(case, frequencies)


def test_the_standard_curves_meet_their_tables():
    centres = 10 ** (np.array([15, 20, 30, 34, 40]) / 10)
    assert_allclose(a_weighting(centres), [-39.4, -19.1, 0, 1.3, -2.5], atol=0.05)
    # ISO 9613-2, table 2, in dB/km.
    octaves = 10 ** (np.array([24, 27, 30, 33, 36]) / 10)
    assert_allclose(1000 * air_absorption(octaves, 20, 70), [1.1, 2.8, 5.0, 9.0, 22.9], atol=0.06)
    assert_allclose(1000 * air_absorption(octaves, 10, 70), [1.0, 1.9, 3.7, 9.7, 32.8], atol=0.06)


@pytest.fixture(scope="module")
def corner():
    return ew.spectrum(CORNER, np.geomspace(88, 5700, 1500), tolerance=1e-5)


def test_a_band_holds_the_mean_square_of_the_field(corner):
    bands = corner.bands("octave", source="pink")
    assert bands.centres.tolist() == [125, 250, 500, 1000, 2000, 4000]
    nodes, weights = np.polynomial.legendre.leggauss(60)
    low, high = 1000 * 10**-0.15, 1000 * 10**0.15
    fields = [
        ew.solve(CORNER.replace({"frequency": (low + high + node * (high - low)) / 2})).field
        for node in nodes
    ]
    assert_allclose(bands.level_db[3], 10 * np.log10(weights @ np.abs(fields) ** 2 / 2), atol=0.01)
    distances = np.array([18.25**0.5, 4])
    assert_allclose(bands.unobstructed_db[3], -20 * np.log10(4 * np.pi * distances), atol=1e-3)


def test_road_traffic_is_weighted_as_its_standard_gives_it(corner):
    bands = corner.bands(source="road-traffic", weighting="A")
    relative = bands.unobstructed_db[:, 1] + 20 * np.log10(16 * np.pi)
    assert_allclose(relative[[0, 10, 17]], [-20, -8, -18], atol=1e-3)
    share = 10 ** (relative / 10) / (10 ** (relative / 10)).sum()
    single_figure = -10 * np.log10(share @ 10 ** (-bands.insertion_loss_db / 10))
    assert_allclose(bands.total_insertion_loss_db, single_figure, atol=1e-3)


def test_a_source_of_ones_own_and_the_air_shift_the_bands(corner):
    pink = corner.bands("octave", source="pink")
    own = corner.bands("octave", source={500: 80, 4000: 70}, air=(20, 70))
    assert own.centres.tolist() == [500, 4000]
    assert_allclose(own.level_db[:, 1] - pink.level_db[[2, 5], 1], [79.99, 69.9], atol=0.02)


def test_bands_say_when_they_lack_frequencies():
    sparse = ew.spectrum(CORNER, [88, 500, 1500])
    assert "fewer than 3 frequencies" in sparse.bands("octave").notes[0]
    with pytest.raises(ew.InputError, match="no whole octave band"):
        ew.spectrum(CORNER, [900, 1000, 1100]).bands("octave")


def biot_tolstoy(time):
    """The wave that the corner diffracts to its first point: Biot and Tolstoy (1957)."""
    radius, nu, along = 5**0.5, 180 / 270, 0.5
    source, receiver = np.arctan2(1, 2), np.arctan2(-2, -1) + 2 * np.pi
    eta = np.arccosh(((SPEED * time) ** 2 - 2 * radius**2 - along**2) / (2 * radius**2))
    angles = [np.pi + a * source + b * receiver for a in (1, -1) for b in (1, -1)]
    beta = sum(np.sin(nu * each) / (np.cosh(nu * eta) - np.cos(nu * each)) for each in angles)
    return -SPEED * nu / (2 * np.pi) * beta / (radius**2 * np.sinh(eta)) / (4 * np.pi)


def test_a_rigid_wedges_pulse_is_biot_and_tolstoys_and_nothing_precedes_it():
    rate, first = 48000.0, 20.25**0.5 / SPEED
    pulse = ew.impulse_response(CORNER, rate, "exact", duration=0.1)
    shadow = pulse.values[:, 0]
    wake = (pulse.time > first + 30 / rate) & (pulse.time < first + 400 / rate)
    assert_allclose(shadow[wake] * rate, biot_tolstoy(pulse.time[wake]), rtol=0.01)
    assert abs(shadow[pulse.time < first - 30 / rate]).max() < 1e-3 * abs(shadow).max()
    assert pulse.values.dtype == float


@pytest.mark.parametrize(
    ("case", "method", "rate"),
    [
        (CORNER, "utd", 16000.0),
        (STRIP, "exact", 3000.0),
        (STRIP.replace({"source": ew.PlaneWave(40), "scene.boundary": "soft"}), "exact", 3000.0),
        (STRIP.replace({"source": ew.PlaneWave(40), "scan": ew.FarField(0, 90, 3)}), "exact", 3e3),
    ],
)
def test_a_pulse_sums_to_the_field(case, method, rate):
    pulse = ew.impulse_response(case, rate, method)
    for frequency in rate * np.array([0.01, 0.0737, 0.4]):
        field = ew.solve(case.replace({"frequency": frequency}), method).field
        assert misfit(np.exp(-2j * np.pi * frequency * pulse.time) @ pulse.values, field) < 1e-3


def test_each_ray_arrives_under_its_name():
    pulse = ew.impulse_response(CORNER, 16000.0)
    for name, way in (("direct", 4), ("edge 1", 20**0.5)):
        arrival = pulse.time[abs(pulse.parts[name][:, 1]).argmax()]
        assert arrival == pytest.approx(way / SPEED, abs=1 / 16000)
    assert_allclose(sum(pulse.parts.values()), pulse.values, atol=1e-12)


def test_a_range_profile_shows_a_strips_two_edges():
    strip = sound(ew.Strip(2, 0, "soft"), ew.PlaneWave(0), ew.Backscatter(angles=[60.0]))
    pulse = ew.impulse_response(strip, 20000.0, "utd-single")
    for side in (-1, 1):
        peak = np.where(side * pulse.range > 0, pulse.envelope[:, 0], 0).argmax()
        assert pulse.range[peak] == pytest.approx(0.5 * side, abs=0.01)
    assert any("envelope" in note for note in pulse.notes)


def test_sharp_resonances_take_few_solves():
    drop = ew.Layout([disc(0, 0.2, fill=ew.Fluid(3, 0.5))])
    case, frequencies = sound(drop, ew.PlaneWave(0), GLASS.scan), np.linspace(100, 1500, 2000)
    found = ew.spectrum(case, frequencies, "series", tolerance=1e-4)
    assert len(found.sampled) < 100
    sharpest = np.argsort(abs(np.diff(found.field[:, 0])))[-20:]
    for index in sharpest:
        single = ew.solve(case.replace({"frequency": frequencies[index]}), "series")
        assert misfit(found.field[index], single.field) <= 1e-4


def test_a_hybrid_is_exact_below_its_crossover_and_tells_the_difference_there():
    found = ew.spectrum(STRIP, [900, 200, 1500, 400], "hybrid", crossover=600)
    for index, method in enumerate(["utd", "exact", "utd", "exact"]):
        assert misfit(found.field[index], ew.solve(found.result(index).case, method).field) < 2e-6
    exact, rays = (ew.solve(STRIP.replace({"frequency": 600}), m).field for m in ("exact", "utd"))
    assert found.crossover.difference == pytest.approx(misfit(rays, exact), rel=1e-2)
    assert "from exact at 600 Hz" in found.notes[0,][0]
    assert ew.spectrum(STRIP, [100, 1e6], "hybrid").crossover.frequency == 15_000
    assert ew.spectrum(STRIP, [100, 200], "hybrid").crossover is None
    with pytest.raises(ew.InputError, match="crossover is for"):
        ew.spectrum(STRIP, [100], crossover=50)


def test_a_road_has_bands_but_no_pulse():
    road = CORNER.replace({"source": ew.Road(2, 1), "scan": ew.Points([(-1, -2)])})
    found = ew.spectrum(road, np.geomspace(170, 1500, 200), "utd", tolerance=1e-3)
    assert len(found.sampled) < 30
    point = ew.spectrum(road.replace({"source": CORNER.source}), found.frequencies, "utd")
    # The distant vehicles' sound meets the edge obliquely, and is shielded less.
    less = point.bands("octave").insertion_loss_db - found.bands("octave").insertion_loss_db
    assert ((less > 0.5) & (less < 5)).all()
    with pytest.raises(ew.InputError, match="no single pulse"):
        ew.impulse_response(road, 8000)


def test_a_tone_is_heard_weaker_by_the_insertion_loss():
    case, time = CORNER.replace({"scan": ew.Points([(-1, -2)])}), np.arange(8000) / 8000
    both = ew.auralize(case, np.cos(2000 * np.pi * time), 8000, "exact")
    result = ew.solve(case.replace({"frequency": 1000}))
    tone = np.exp(2000j * np.pi * time[2000:6000])
    assert_allclose(both.unobstructed.samples[2000:6000], tone.real, atol=1e-3)
    heard = (tone * result.field / result.incident).real
    assert_allclose(both.heard.samples[2000:6000], heard, atol=1e-3)


def test_the_airs_absorption_is_refused_for_sources_with_ways_of_their_own():
    both = ew.SeveralSources([ew.PointSource(2, 1, 0), ew.PointSource(400, 1, 0)])
    found = ew.spectrum(CORNER.replace({"source": both}), [2800, 5700], "utd")
    with pytest.raises(ew.InputError, match="needs a single source"):
        found.bands("octave", air=(20, 50))


def test_the_airs_absorption_along_a_road_comes_with_a_warning():
    road = CORNER.replace({"source": ew.Road(2, 1), "scan": ew.Points([(-1, -2)])})
    found = ew.spectrum(road, [700, 1420], "utd")
    for air, is_warned in ((None, False), ((20, 50), True)):
        assert ("nearest point" in str(found.bands("octave", air=air).notes)) == is_warned


def test_a_vector_field_is_refused_as_a_sound():
    plate, dipole = ew.Plate(1, 1, "metal"), ew.Dipole(0.3, 0.2, 2, 50, 40)
    case = ew.Case(1.0, plate, dipole, ew.Points3D([(0.4, 0.7, -1)]), unit="m")
    with pytest.raises(ew.InputError, match="a vector, not a sound"):
        ew.auralize(case, [0, 1, 0], 8000)


def test_a_sound_survives_its_file_and_a_broken_one_gets_one_sentence():
    hum = noise("road-traffic", 0.2, 16000)
    assert_allclose(read_sound(File("a.wav", hum.wav())).samples, hum.samples, atol=1e-4)
    for content in (b"", b"ID3 music", hum.wav()[:30], hum.wav()[:44]):
        with pytest.raises(ew.InputError, match=r"'a\.wav' (is not a WAV|cannot be read|has no)"):
            read_sound(File("a.wav", content))


def test_a_pulse_crosses_the_map_at_the_waves_speed_and_its_echo_follows():
    grid = ew.Grid((-4, 4), (0, 6), 9, 25)
    case = ew.Case(1.0, ew.Wedge(180, "soft", "soft"), ew.PlaneWave(90), grid)
    found = snapshots(case, "exact")
    passing = found.values[:, 12, 4]
    assert found.ways[passing.argmax()] == pytest.approx(-3, abs=0.1)
    assert found.ways[passing.argmin()] == pytest.approx(3, abs=0.1)
    assert passing.max() == pytest.approx(1, abs=0.1)
    assert abs(found.values[0]).max() < 0.02
