"""The compressed solver: against the dense one, and on large bodies against independent answers."""

import numpy as np
import pytest
from scipy import special
from threadpoolctl import threadpool_info, threadpool_limits

import edgewave as ew
from edgewave.method import problem_of
from edgewave.method.bie import compressed, refinement, skeletons
from edgewave.method.bie.balanced import Balanced
from edgewave.method.bie.mesh import Targets
from edgewave.method.bie.model import DENSE, DENSE_TRUNCATED, compressing
from edgewave.numerics.fast_multipoles import FastSum, smallest_side
from edgewave.numerics.low_rank import interpolative
from edgewave.numerics.threads import in_threads
from tests import cases as c
from tests.layouts import box, disc, sheet

RING = ew.Arc(16, 5, 175, 9)
GRASS = ew.Impedance(0.1 + 0.1j)


def layout(bodies, ground=None):
    return ew.Case(1.0, ew.Layout(bodies, ground), ew.LineSource(-3, 9), RING, wave="E")


SCENES = {
    "long": c.case(c.polygon([0, 60, 20 + 35j], ["hard", "soft", "hard"]), c.plane(55), c.arc(70)),
    "nearly-soft": layout(
        [sheet([-4, 4 + 1j], ew.Impedance(1e9)), box(3j, 4 + 5j, boundary="hard")]
    ),
    "fills": layout(
        [box(-4, 4 + 2j, fill=ew.Dielectric(4 - 1j)), disc(2j, 2, fill=ew.Dielectric(2))]
    ),
    "ground": layout(
        [box(-14, -13 + 3j, boundary="hard"), disc(12 + 1j, 2, boundary="soft")], GRASS
    ),
    "grooves": c.case(
        c.corrugated(thickness=0.5, grooves=5), c.line(-2 - 1j), c.arc(3, -80, 260, 9)
    ),
}


def first_model(case, tolerance=1e-3):
    problem = problem_of(case)
    return next(refinement.models(problem.select(problem.has_field()), tolerance))


@pytest.mark.parametrize("name", SCENES)
def test_it_gives_the_dense_solvers_fields_by_factors_and_by_iteration(name, monkeypatch):
    model = first_model(SCENES[name])
    level = refinement.levels_for(model.problem.outline)[1]

    def field(solver):
        return type(model)(model.problem, level, solver).solve().field

    monkeypatch.setattr(skeletons, "_LEAF_NODES", 90)
    monkeypatch.setattr(skeletons, "_FEW_NODES", 100)
    assert c.misfit(field(compressing(7)), field(DENSE)) < 3e-6
    assert c.misfit(field(compressing(7, truncates=True)), field(DENSE_TRUNCATED)) < 6e-5
    monkeypatch.setattr(compressed, "_FEW_UNKNOWNS", 0)
    monkeypatch.setattr(compressed, "_ITERATION_SECONDS_EACH", 1e-12)
    assert c.misfit(field(compressing(7.01)), field(DENSE)) < 3e-6


def test_the_error_of_too_crude_a_compression_shows_in_the_estimate(monkeypatch):
    shadow = c.case(c.strip(30, 8, "soft"), c.plane(90), c.points([-4.6j, 3 - 5j]))
    truth = ew.solve(shadow, tolerance=1e-8).field
    monkeypatch.setattr(refinement, "_MOST_DENSE_ENTRIES", 0)
    monkeypatch.setattr(refinement, "_SHARED_DIGITS", -0.5)
    first = next(refinement.refine(problem_of(shadow), 1e-4))
    assert 1e-5 * abs(truth).max() < abs(first.field - truth).max() < first.error


def test_congruent_clusters_are_compressed_once_and_others_are_told_apart():
    def shares(sides, boundary):
        body = c.polygon(c.polar(2, 360 / sides * np.arange(sides)), boundary)
        equations = first_model(c.case(body, c.plane(55), c.arc(5))).equations
        tops = skeletons.skeletons_of(Balanced(equations), 4)
        leaves = [e for top in tops for e in top.descendants() if not e.halves]
        return len({each.scatterer for each in leaves}) / len(leaves)

    assert shares(160, "hard") < 0.5
    assert shares(40, np.random.default_rng(0).choice(["hard", "soft"], 40).tolist()) > 0.8


def test_congruent_clusters_share_a_skeleton_that_serves_all_their_surroundings(monkeypatch):
    """The grooves at the ends have other neighbours than those between them."""
    screen = c.corrugated(thickness=0.7, grooves=8)
    model, jobs = first_model(c.case(screen, c.line(-2 - 1j), c.arc(3, -80, 260, 9))), []
    compress = skeletons._Compression._compress_one
    monkeypatch.setattr(
        skeletons._Compression, "_compress_one", lambda *a: jobs.append(a[1]) or compress(*a)
    )
    monkeypatch.setattr(skeletons, "_LEAF_NODES", 130)
    found, truth = (
        type(model)(model.problem, model.level, solver).solve().field
        for solver in (compressing(7), DENSE)
    )
    assert max(len(job.examples) for job in jobs) > 1
    assert c.misfit(found, truth) < 1e-6


@pytest.mark.parametrize(
    ("k", "digits"), [(2 * np.pi, 5), (2 * np.pi, 11), (9 - 0.05j, 7), (5 - 9j, 7)]
)
def test_fast_multipoles_sum_the_waves_of_distant_boxes(k, digits):
    rng = np.random.default_rng(1)
    sources, targets = (rng.uniform(0, 150, (n, 2)) @ [1, 0.6j] for n in (150, 120))
    plan, strengths = (
        FastSum(sources, targets, k, smallest_side(k, digits), digits),
        rng.random(150),
    )
    waves = special.hankel2(0, k * abs(targets[:, None] - sources))
    for rows, columns in plan.neighbours():
        waves[np.ix_(rows, columns)] = 0
    patterns = [strengths[e] @ plan.phases(plan.sources.offsets[e]) for e in plan.sources.members]
    for some, arriving in zip(plan.targets.members, plan.waves(np.array(patterns)), strict=True):
        found = (plan.phases(-plan.targets.offsets[some]) * arriving).mean(axis=1)
        assert abs(found - waves[some] @ strengths).max() < 3 * 10.0**-digits


def test_the_field_at_many_points_is_the_plain_sum_next_to_a_face_too():
    layers = first_model(
        c.case(c.strip(200, 30, "hard"), c.plane(55), c.arc(150))
    ).equations.layers[0]
    rng = np.random.default_rng(2)
    points = np.append(
        rng.uniform(-150, 150, (2500, 2)) @ [1, 1j], np.linspace(-101, 99, 20) + 15.001j
    )
    density = rng.normal(size=(len(layers.mesh), 1)).astype(complex)
    found, plain = (
        layers.field(Targets.at(points), density),
        layers.matrix(Targets.at(points[-60:])),
    )
    assert c.misfit(found[-60:], plain @ density) < 1e-6


@pytest.mark.parametrize("tolerance", [1e-4, 1e-12])
def test_a_few_columns_span_a_smooth_matrix(tolerance):
    x = np.linspace(0, 1, 80)
    matrix = special.hankel2(0, 5 * abs(x[:, None] + 1.5 + 1j - x))
    kept, weights = interpolative(matrix, tolerance)
    assert len(kept) < 16
    assert c.misfit(matrix[:, kept] @ weights, matrix) < 20 * tolerance


def test_threads_keep_the_order_pass_a_failure_on_and_leave_the_libraries_as_they_were():
    with threadpool_limits(2):
        before = threadpool_info()
        assert list(in_threads(lambda n: n * n, range(30))) == [n * n for n in range(30)]
        with pytest.raises(ZeroDivisionError):
            list(in_threads(lambda n: 1 / (n - 20), range(30)))
        ew.solve(SCENES["grooves"], tolerance=1e-3)
        assert threadpool_info() == before


def test_a_circle_of_100_wavelengths_meets_its_series():
    case = ew.Case(1.0, ew.Circle(100, "hard"), ew.PlaneWave(20), ew.Arc(100.3, 0, 359, 40))
    result = ew.solve(case, tolerance=1e-3)
    assert c.misfit(result.field, ew.solve(case, "series").field) <= result.error <= 1e-3


def test_a_scene_that_traps_the_wave_for_too_long_is_refused_and_never_half_solved(monkeypatch):
    for name, value in (("_FEW_UNKNOWNS", 0), ("MOST_MATRIX_ENTRIES", 0), ("MOST_ITERATIONS", 3)):
        monkeypatch.setattr(compressed, name, value)
    equations = first_model(SCENES["long"]).equations
    with pytest.raises(ew.InputError, match="did not converge"):
        compressed.compress(equations, 5.02).density(np.ones((len(equations.mesh), 1), complex))


@pytest.mark.parametrize("name", ["grooves", "nearly-soft", "ground"])
def test_a_few_nodes_of_each_cluster_give_the_field_at_a_crowd_of_points(name):
    layers, rng = first_model(SCENES[name]).equations.layers[0], np.random.default_rng(3)
    points = Targets.at(rng.uniform(-1, 1, (4000, 2)) @ [2, 2j] + 0.5j)
    density = rng.normal(size=(len(layers.mesh), 1)).astype(complex)
    assert len(points) * len(density) > 1.5e6
    plain = layers.matrix(points[:300]) @ density
    assert c.misfit(layers.field(points, density)[:300], plain) < 1e-6


def test_a_polygon_of_many_equal_sides_knows_its_error():
    body = c.polygon(c.polar(5, 360 / 99 * np.arange(99)), "hard")
    case = c.case(body, c.line(6.5 + 0.2j), c.far(np.arange(0, 360, 7.0)))
    rough = ew.solve(case, tolerance=1e-3)
    assert c.misfit(rough.field, ew.solve(case, tolerance=1e-5).field) < rough.error / 2
