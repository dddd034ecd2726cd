"""Damaged cases, links and lessons give only InputError, and a slider's ends that or a curve."""

import json
import random
import tomllib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import tomli_w

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.case.case_files import format_case, parse_case
from edgewave.scenes import SCENES
from edgewave_app import page
from edgewave_app.features.lessons import lesson
from edgewave_app.features.map.drawing import scan_drawing, scene_drawing
from edgewave_app.features.map.panel import Map
from edgewave_app.features.map.window import Window, mapped_case, window_of
from edgewave_app.session.case_values import case_values
from edgewave_app.session.links import read_link
from edgewave_app.session.settings import read_view
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.session.view import View
from tests.app.test_links import FULL, link_to
from tests.damage import damaged_bytes, damaged_table, refusals

ROUNDS = 300
BRANCHES = [View, *page.FEATURES, *page.TABS]
LESSONS = sorted(Path(lesson.__file__).parent.glob("*.toml"))


def draw(snapshot):
    """What the page does with a snapshot before any worker sees it."""
    read_view(snapshot.view, BRANCHES)
    ends = [Map.read(snapshot.view)[name] for name in ("window_x", "window_y")]
    window = window_of(snapshot.case, (400, 300), Window(*ends) if all(ends) else None)
    scene_drawing(mapped_case(snapshot.case, window), window)
    scan_drawing(snapshot.case)


def test_a_damaged_case_file():
    rng = random.Random(1)
    whole = [
        format_case(example_case(k), form).encode() for k in SCENES for form in (".toml", ".json")
    ]
    files = (damaged_bytes(rng.choice(whole), rng) for _ in range(ROUNDS))
    assert refusals(lambda content: parse_case(content, "case"), files) > ROUNDS / 2


def test_a_link_to_nonsense():
    rng = random.Random(2)
    whole = [FULL.to_dict(), *(Snapshot(example_case(kind)).to_dict() for kind in SCENES)]
    whole = json.loads(json.dumps(whole))
    links = (link_to(damaged_table(rng.choice(whole), rng)) for _ in range(3 * ROUNDS))
    assert refusals(lambda link: draw(Snapshot.from_dict(read_link(link))), links) > ROUNDS


def test_a_damaged_lesson():
    rng = random.Random(3)
    whole = [path.read_bytes() for path in LESSONS]
    tables = [tomllib.loads(content.decode()) for content in whole]
    files = [damaged_bytes(rng.choice(whole), rng) for _ in range(ROUNDS // 3)]
    files += [tomli_w.dumps(damaged_table(rng.choice(tables), rng)).encode() for _ in range(ROUNDS)]
    assert (
        refusals(lambda content: lesson.parse_lesson(content, "lesson", BRANCHES), files)
        > ROUNDS / 2
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", SCENES)
def test_each_end_of_each_slider_gives_a_curve_or_a_clear_message(kind):
    example, drawn = example_case(kind), 0
    for setting in case_values(example):
        for end in setting.slider or ():
            with suppress(ew.InputError):
                case = setting.write(example, end)
                draw(Snapshot(case))
                for method in {"utd", "exact"}.intersection(ew.methods(case)):
                    result = ew.solve(case, method, tolerance=1e-3)
                    assert np.isfinite(result.field).any() or result.notes, (setting.path, end)
                    assert not np.isinf(result.field).any()
                drawn += 1
    assert drawn >= 10
