"""Changes of the case that are more than one value: another scene, unit or wave."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from edgewave.case import Case, Sheet, example_case, value_at
from edgewave_app.session import switching
from edgewave_app.session.session import Session


def use_scene(session: Session, kind: str) -> None:
    """Changes to another scene's example.

    The wave stays. Beside a pin or a visitor's own data, so do the source and the scan.
    """
    case, bench = session.case, session.bench
    set_up = bench.active.data.case if bench.active else None
    if set_up:  # a published measurement belongs to its own scene
        bench, session.view.field = bench.showing(None), "total"
    if set_up and not session.pinned and switching.same_wave(case, set_up):
        example = example_case(kind)
        session.start_from(example, bench=bench.converted(case, example), wanted=None)
        return
    size = switching.example_size(case, session.ruler)
    keeps = bool(session.pinned or bench.active)
    new = switching.with_scene(case, kind, size, keep_setup=keeps)
    if new.unit == case.unit:
        size = size if example_case(kind).unit is None else new.wavelength
        session.update(new, ruler=size, bench=bench, wanted=None)
    else:
        session.start_from(new, bench=bench.converted(case, new), wanted=None)
    if case.unit and not switching.same_wave(case, new):
        session.notice = "This example comes with a wave of its own, which its materials need."


def use_unit(session: Session, unit: str | None) -> None:
    factor, pinned = switching.unit_factor(session.case, unit), session.pinned
    if pinned:
        pinned = switching.converted_to(pinned, unit, factor)
    ruler = session.ruler * factor if unit else 1.0
    session.change(partial(switching.converted_to, unit=unit), ruler=ruler, pinned=pinned)


def side_count(vertices: Sequence[Any], table: Mapping[str, Any]) -> int:
    """A body's number of sides. A last vertex that repeats a polygon's first adds none."""
    if table.get("shape") == Sheet.kind:
        return len(vertices) - 1
    return len(vertices) - (len(vertices) > 3 and list(vertices[0]) == list(vertices[-1]))


def vertex_changes(case: Case, path: str, vertices: Sequence[Any]) -> dict[str, Any]:
    """What `Case.replace` needs for another list of points, if each side has its own boundary.

    A side keeps the boundary that starts at its vertex. A new one goes on with the one before.
    """
    owner = path.rpartition(".")[0]
    table, changes = value_at(case, owner), {path: vertices}
    count = side_count(vertices, table)
    for name in ("boundary", "bulges"):
        if isinstance(sides := table.get(name), list) and len(sides) != count:
            old, kept = dict(zip(map(tuple, table["vertices"]), sides, strict=False)), [sides[-1]]
            for point in vertices[:count]:
                kept.append(old.get(tuple(point), kept[-1] if name == "boundary" else 0))
            changes[f"{owner}.{name}"] = kept[1:]
    return changes
