"""Long visits, after each step of which the page must agree with its case."""

import random
from functools import partial
from itertools import cycle
from pathlib import Path

import pytest
from playwright.sync_api import expect

import edgewave as ew
from edgewave.case import speed_of
from edgewave.case.fields import Count, Number
from edgewave.case.scene import SCENES
from edgewave.measurements.units import HERTZ
from edgewave_app.session.case_values import case_values
from edgewave_app.session.switching_3d import offered_sources

CONTROLS = Path(__file__).with_name("controls.js").read_text()


def on_show(visitor, case):
    """Of a layout's bodies, only the chosen one has controls."""
    count = len(case.scene.values().get("bodies", ()))
    chosen = min(visitor.linked().view.get("layout", {}).get("body", 0), count - 1)
    return [each.unqualified() for each in case_values(case) if each.body in (None, chosen)]


def agrees(visitor):
    """Waits until each control shows the linked case's value, and one tab is on show."""

    def check():
        case, shown = visitor.linked().case, visitor.page.evaluate(CONTROLS)
        values = {each.field.label: each for each in on_show(visitor, case)}
        boxes = dict(shown["boxes"])
        numbers = {label: each for label, each in values.items() if isinstance(each.field, Number)}
        assert sorted(label for label, _ in shown["boxes"]) == sorted(numbers)
        for label, each in numbers.items():
            size = HERTZ.get(boxes[label][1], 1)
            value = speed_of(case) if each.path == "wave_speed" else each.read(case)
            assert float(boxes[label][0]) * size == pytest.approx(value, rel=1e-5), label
        lists = dict(shown["lists"])
        assert (lists["Scene"], lists["Scan"]) == (case.scene.title, case.scan.title)
        assert lists.get("Source", case.source.title) == case.source.title
        assert shown["tabs"] == 1 and not shown["strays"]
        return case

    return visitor.until(check)


def options(visitor, label):
    return visitor.select(label).locator("option").all_inner_texts()


def type_into_one(visitor, pick):
    """Types a nearby value into one box, which must change that value alone, or say why not."""
    before = agrees(visitor)
    each = pick([v for v in on_show(visitor, before) if v.slider and v.section != "wave"])
    value = each.read(before)
    typed = value - 1 if isinstance(each.field, Count) else float(f"{0.9 * value or 0.01:.3g}")
    visitor.type(each.field.label, typed)
    try:
        expected = each.write(before, typed)
    except ew.InputError:
        expect(visitor.message.first).to_contain_text("Nothing changed")
        visitor.type(each.field.label, value)
        expected = before
    visitor.links_to(lambda case: case == expected)


@pytest.mark.slow
def test_every_scene_source_and_scan_in_one_visit_with_each_tab_open(visitor):
    tabs = visitor.page.locator("#tabbar .tabs button")
    wanted = cycle(["Loss", "Series", "Lab", "Ray parts", "Sweep", "Current", "Theory", "Curves"])
    chance = random.Random(0)
    visitor.tick("Exact", False)  # the controls are under test, and not the solver
    visitor.pick("Map", "No map")
    for scene in [SCENES["ridge"], *SCENES.values()]:
        visitor.press(next(tab for tab in wanted if tab in tabs.all_inner_texts()))
        visitor.pick("Scene", scene.title)
        visitor.links_to(lambda case, scene=scene: case.scene.kind == scene.kind)
        agrees(visitor)
        assert options(visitor, "Scan") == [each.title for each in scene.scans().values()]
        is_flat = scene.dimensions == 2
        sources = scene.sources() if is_flat else offered_sources(visitor.linked().case)
        for part, kinds in (("source", sources), ("scan", scene.scans())):
            for kind, each in kinds.items():
                visitor.pick(part.capitalize(), each.title)
                if kind in ("point", "road") and scene.kind in ("coated-strip", "layout"):
                    expect(visitor.message.first).to_contain_text("polarizations couple")
                    continue
                visitor.links_to(
                    lambda case, part=part, kind=kind: getattr(case, part).kind == kind
                )
                agrees(visitor)
        type_into_one(visitor, chance.choice)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1])
def test_a_random_walk_of_typing_dragging_and_undo(visitor, seed):
    chance, trail = random.Random(seed), []

    def drag():
        handles = visitor.page.locator(".handles button:is(.source, .incidence, .vertex):visible")
        if labels := [each.get_attribute("aria-label") for each in handles.all()]:
            visitor.drag(chance.choice(labels), chance.randint(-40, 40), chance.randint(-40, 40))

    def pick(label):
        if visitor.select(label).count():
            visitor.pick(label, chance.choice(options(visitor, label)))

    moves = [drag, drag, *[lambda: type_into_one(visitor, chance.choice)] * 3]
    moves += [partial(pick, label) for label in ("Scene", "Source", "Scan", "Lengths in")]
    moves += [lambda: chance.choice(visitor.page.locator("#tabbar .tabs button").all()).click()]
    visitor.tick("Exact", False)
    for move in chance.choices([*moves, None, None], k=30):
        before = agrees(visitor)
        if move is None and trail:
            visitor.page.keyboard.press("Control+z")
            expected = trail.pop()
            visitor.links_to(lambda case, expected=expected: case == expected)
        elif move:
            move()
            visitor.page.wait_for_timeout(500)
            trail += [before] * (agrees(visitor) != before)
