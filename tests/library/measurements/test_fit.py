"""Fits to synthetic data whose true parameters are known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgewave as ew
from benchmarks.coverage import NOISES, trial
from tests.library.measurements.synthetic import recorded

WEDGE = {"kind": "wedge", "exterior_angle": 300, "face0": "hard", "face1": "hard"}
ARC = {"kind": "arc", "radius": 3, "start": 5, "stop": 285, "count": 57}


def make(**parts):
    source = {"kind": "line", "x": -2, "y": 5}
    return ew.Case.from_dict(
        {"wavelength": 1, "scene": WEDGE, "source": source, "scan": ARC} | parts
    )


def data_of(case, *, phase=True, noise=0.0, seed=0, **facts):
    result = ew.solve(case, "utd")
    hiss = np.random.default_rng(seed).normal(size=(len(result.field), 2)) @ [1, 1j]
    field = 30j * (result.field + noise * hiss)
    return recorded(result.abscissa, field if phase else abs(field), **facts)


def fit(case, data, vary, **keywords):
    return ew.fit(case, data, vary, method="utd", **keywords)


@pytest.mark.parametrize("phase", [True, False])
def test_scene_source_and_scan_are_found_together_under_an_unknown_gain(phase):
    truth = make(
        scene=WEDGE | {"exterior_angle": 296},
        source={"kind": "line", "x": -2.2, "y": 5},
        scan=ARC | {"radius": 3.1},
    )
    found = fit(
        make(), data_of(truth, phase=phase), ["scene.exterior_angle", "source.x", "scan.radius"]
    )
    assert_allclose(list(found.values.values()), [296, -2.2, 3.1], rtol=1e-3)
    assert found.case.scan.radius == found.values["scan.radius"]
    assert found.after.rms_db < 0.01 < found.before.rms_db
    assert found.warnings == ()


def test_the_standard_error_is_the_scatter_of_repeated_fits():
    fits = [
        fit(make(), data_of(make(), noise=0.004, seed=seed), ["scan.radius"]) for seed in range(24)
    ]
    misses = [(each.case.scan.radius - 3) / each.errors["scan.radius"] for each in fits]
    # For 24 normal deviates, the RMS lies in this range 99 times in 100.
    assert 0.64 < np.sqrt(np.mean(np.square(misses))) < 1.38


@pytest.mark.slow
def test_the_standard_error_allows_for_the_noise_in_the_nulls_of_a_level():
    case = make(scan=ARC | {"count": 281})
    series = (data_of(case, phase=False, noise=0.002, seed=seed) for seed in range(12))
    fits = [fit(case, data, ["scan.radius"]) for data in series]
    misses = [(each.case.scan.radius - 3) / each.errors["scan.radius"] for each in fits]
    # For 12 normal deviates, the RMS lies in this range 99 times in 100.
    assert 0.51 < np.sqrt(np.mean(np.square(misses))) < 1.54
    assert not any(each.warnings for each in fits)


def test_a_false_minimum_with_a_modest_misfit_gets_a_warning():
    data = data_of(make(scan=ARC | {"radius": 4.5, "count": 281}), phase=False, noise=0.001)
    found = fit(make(), data, ["scan.radius"], bounds={"scan.radius": (2, 4)})
    assert found.after.mean_db < 3
    assert "follow a pattern" in found.warnings[-1]


LINE = {"kind": "line", "start": [-3, 1], "stop": [3, 1], "count": 61}


@pytest.mark.parametrize(
    ("truth", "values"),
    [
        ({"scan": LINE | {"start": [-3.2, 1], "stop": [2.8, 1]}}, {"scan.start.x": -3.2}),
        ({"scan": LINE | {"stop": [3, 1.15]}}, {"scan.stop.y": 1.15}),
        ({"scan": LINE, "wavelength": 1.02}, {"wavelength": 1.02}),
    ],
)
def test_the_result_places_each_position_where_the_fit_had_it(truth, values):
    result = ew.solve(make(**truth), "utd")
    x = (result.abscissa - 3) / result.case.wavelength
    found = fit(make(scan=LINE), recorded(x, result.field, unit="wavelengths"), list(values))
    assert found.values == pytest.approx(values, abs=1e-6)
    assert found.after.complex_misfit < 1e-6


def test_views_and_frequencies_are_fitted_at_once():
    def case(gigahertz, view, radius):
        wave = {"wavelength": 29.9792458 / gigahertz, "unit": "cm"}
        return make(**wave, source={"kind": "plane", "angle": view}, scan=ARC | {"radius": radius})

    series = [
        data_of(case(gigahertz, view, 3.3), frequency=gigahertz * 1e9, source_angle=view)
        for gigahertz, view in ((10, 40), (10, 130), (25, 40))
    ]
    found = fit(case(10, 130, 3), series, ["scan.radius"])
    assert found.case.scan.radius == pytest.approx(3.3, rel=1e-5)
    assert [each.complex_misfit < 1e-4 for each in found.comparisons] == [True] * 3


def test_the_pose_of_a_wedge_and_an_offset_stay_with_the_data():
    # Seen from a wedge that is shifted by 0.2 along x, all else lies 0.2 the other way.
    points = 3 * np.exp(1j * np.radians(np.linspace(5, 285, 57) + 2)) - 0.2
    scan = {"kind": "points", "points": points.view(float).reshape(-1, 2)}
    truth = ew.solve(make(source={"kind": "line", "x": -2.2, "y": 5}, scan=scan), "utd")
    found = fit(make(), recorded(np.linspace(5, 285, 57), truth.field), ["body.x", "angle_offset"])
    assert found.values == pytest.approx({"body.x": 0.2, "angle_offset": 2}, abs=1e-4)
    assert ew.compare(found.case, found.data[0], method="utd").complex_misfit < 1e-4


BAR = {"kind": "strip", "width": 2, "thickness": 0, "boundary": "soft"}
POSE = ["body.x", "body.y", "body.turn"]


def triangle(shift=0j, turn=0.0):
    corners = np.array([-1 - 1j, 1 - 1j, 1j]) * np.exp(1j * np.radians(turn)) + shift
    return {"kind": "polygon", "vertices": corners.view(float).reshape(-1, 2), "boundary": "soft"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "truth"),
    [(BAR, BAR | {"x": 0.1, "y": -0.15, "turn": 3}), (triangle(), triangle(0.1 - 0.15j, 3))],
)
def test_the_fitted_case_holds_the_pose_and_a_second_fit_counts_from_the_first_place(
    start, truth, tmp_path
):
    scan = ARC | {"count": 29}
    data = data_of(make(scene=truth, scan=scan))
    first = fit(make(scene=start, scan=scan), data, POSE)
    assert_allclose(list(first.values.values()), [0.1, -0.15, 3], atol=1e-3)
    ew.save_case(first.case, tmp_path / "fitted.toml")
    opened = ew.load_case(tmp_path / "fitted.toml")
    assert_allclose(ew.solve(opened, "utd").field, first.comparisons[0].model_field, atol=1e-9)
    assert ew.compare(opened, data, method="utd").complex_misfit < 1e-4
    second = fit(opened, first.data, ["body.x"])
    assert second.starts["body.x"] == pytest.approx(first.values["body.x"], abs=1e-6)
    assert second.values["body.x"] == pytest.approx(0.1, abs=1e-3)


def test_a_strips_own_position_can_be_fitted_though_the_case_leaves_it_out():
    found = fit(make(scene=BAR), data_of(make(scene=BAR | {"x": 0.2})), ["scene.x"])
    assert found.case.scene.x == pytest.approx(0.2, abs=1e-4)


def test_a_bodys_size_and_its_material_are_found_in_a_layout():
    def rod(radius, permittivity):
        body = ew.CircleBody((0, 0), radius, fill=ew.Dielectric(permittivity))
        return make(scene={"kind": "layout", "bodies": [body]}, wave="E", scan=ARC | {"count": 15})

    truth = ew.solve(rod(0.12, 2.5 - 0.2j))
    names = [f"scene.bodies[0].{key}" for key in ("radius", "fill.permittivity.im")]
    found = ew.fit(rod(0.1, 2.5), recorded(truth.abscissa, truth.field), names, tolerance=1e-3)
    assert_allclose(list(found.values.values()), [0.12, -0.2], rtol=5e-3)


def test_the_start_has_the_same_free_gain_as_the_fit():
    found = fit(make(), data_of(make(), noise=0.004, absolute=True), ["scan.radius"])
    assert found.before.complex_misfit == pytest.approx(found.after.complex_misfit, rel=0.05)


@pytest.mark.slow
def test_intervals_allow_for_noise_that_is_correlated():
    outcomes = [
        each for seed in (2, 5, 8, 11, 14, 17) for each in trial(seed, NOISES["Smooth floor"], True)
    ]
    # Errors that took this noise as independent would be missed by three or four of themselves.
    assert sum(covered for covered, _ in outcomes) >= len(outcomes) - 1
    assert 0.3 < np.sqrt(np.mean([miss**2 for _, miss in outcomes])) < 1.6


def levels_behind(turn, noise, seed):
    """Along its own axis, a strip's shadow does not show which way it was turned."""
    scan = {"kind": "line", "start": [0, -0.5], "stop": [0, -4], "count": 12}
    case = make(scene=BAR | {"turn": turn}, source={"kind": "plane", "angle": 90}, scan=scan)
    result, hiss = ew.solve(case, "utd"), np.random.default_rng(seed).normal(size=12)
    return case, recorded(
        result.abscissa, abs(result.field) * (1 + noise * hiss), unit="wavelengths"
    )


def test_a_minimum_that_fits_as_well_is_named_and_taken_into_the_interval():
    case, data = levels_behind(10, 0.003, 0)
    found = fit(case.replace({"scene.turn": 8}), data, ["scene.turn"])
    assert found.values["scene.turn"] == pytest.approx(10, abs=0.5)
    assert found.alternatives == ({"scene.turn": pytest.approx(-10, abs=0.5)},)
    assert found.intervals["scene.turn"][0] < -10 < 10 < found.intervals["scene.turn"][1]
    assert "Another minimum" in found.warnings[0]


def test_an_interval_follows_the_misfit_where_that_is_not_quadratic():
    # The level changes with the square of a small turn, so smaller turns all fit much alike.
    case, data = levels_behind(4, 0.01, 2)
    found = fit(case, data, ["scene.turn"], bounds={"scene.turn": (0, 30)})
    (low, high), value = found.intervals["scene.turn"], found.values["scene.turn"]
    assert value - low > 1.15 * (high - value)


def test_a_report_shows_every_view_as_maps_and_keeps_names_as_text(tmp_path):
    name, angles = "<b>$run$</b>", (40, 80, 120, 160)
    cases = [make(source={"kind": "plane", "angle": angle}) for angle in angles]
    views = [data_of(c, noise=0.01, source_angle=c.source.angle, name=name) for c in cases]
    found = fit(cases[0], views, ["scan.radius"])
    for drawn, key in zip(found.plot(), ("measured_db", "model_db", "residual_db"), strict=True):
        shown = drawn.dimension_values(2, flat=False)
        assert_allclose(shown, [getattr(each, key) for each in found.comparisons])
        assert_allclose(found.to_xarray()[key], shown)
    found.report(tmp_path / "fit.html")
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert page.count("data:image/png") == 3
    assert "&lt;b&gt;$run$" in page and "<b>" not in page and "<script" not in page
    assert max(len(repr(each)) for each in (found, found.comparisons[0], found.data[0])) < 400


def test_what_the_data_cannot_tell_is_said():
    scene = {"kind": "strip", "width": 1.5, "thickness": 0, "boundary": "hard"}
    scan = {"kind": "backscatter", "start": 20, "stop": 90, "count": 15}
    case = make(scene=scene, source={"kind": "plane", "angle": 90}, scan=scan)
    vary = ["scene.width", "body.y", "body.turn", "angle_offset"]
    found = fit(case, data_of(case, phase=False, noise=0.01), vary)
    assert np.isinf(list(found.errors.values())).tolist() == [False, True, True, True]
    assert found.undetermined == tuple(vary[1:])
    assert "cannot tell body.y" in found.warnings[0]
    assert "cannot tell body.turn and angle_offset apart" in found.warnings[1]
    assert abs(found.values["body.y"]) < 0.01


def test_a_bound_holds_and_is_named():
    data = data_of(make(scan=ARC | {"radius": 3.1}))
    found = fit(make(), data, ["scan.radius"], bounds={"scan.radius": (None, 3.05)})
    assert found.case.scan.radius == pytest.approx(3.05, abs=1e-4)
    assert "ended on its bound, 3.05" in found.warnings[0]


def test_a_fit_can_leave_a_limit_that_it_starts_on():
    start = make(scene=WEDGE | {"exterior_angle": 360})
    found = fit(
        start, data_of(make(scene=WEDGE | {"exterior_angle": 350})), ["scene.exterior_angle"]
    )
    assert found.case.scene.exterior_angle == pytest.approx(350, abs=0.01)


def test_a_cancelled_fit_stops_and_keeps_its_best():
    seen = []
    data = data_of(make(scan=ARC | {"radius": 3.1}))
    found = fit(make(), data, ["scan.radius"], progress=seen.append, cancel=lambda: len(seen) > 5)
    assert [progress.solutions for progress in seen] == list(range(6))
    assert found.cancelled
    assert found.values == seen[-1].values
    assert seen[-1].misfit < seen[1].misfit


def test_data_of_something_else_get_a_warning():
    other = data_of(make(source={"kind": "line", "x": 5, "y": 1}))
    assert "explains little" in fit(make(), other, ["scan.radius"]).warnings[-1]


def test_the_example_gives_what_its_comments_say():
    data = ew.read_measurement(ew.synthetic_example())
    assert data.synthetic
    found = ew.fit(data.case, data, ["scene.width", "angle_offset"], subtract=True)
    assert found.values == pytest.approx({"scene.width": 96, "angle_offset": 1.5}, abs=0.2)


@pytest.mark.parametrize(
    ("vary", "keywords", "cause"),
    [
        ([], {}, "vary has 0 entries"),
        (["scene.face0"], {}, "cannot be fitted"),
        (["scan.count"], {}, "cannot be fitted"),
        (["scan.start"], {}, "vary angle_offset"),
        (["source.x"], {"bounds": {"source.y": (0, 9)}}, "not in vary"),
        (["source.x"], {"bounds": {"source.x": (0, 9)}}, "round its start, -2"),
        (["source.x"], {"cancel": True}, "not a function"),
        (["source.x"], {"within": (4, 6)}, "too few"),
    ],
)
def test_a_fit_that_cannot_be_is_refused(vary, keywords, cause):
    with pytest.raises(ew.InputError, match=cause):
        fit(make(), data_of(make()), vary, **keywords)
