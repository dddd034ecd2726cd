"""The controls that add, choose, copy, place and delete a layout's bodies, and open drawings."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import param

from edgewave import InputError
from edgewave.case import MOST_CASE_BYTES, SHAPES, Body, Case, ComposedScene, PolygonBody, Sheet
from edgewave.measurements import File
from edgewave.scenes import Layout
from edgewave_app.features.layout import bodies
from edgewave_app.features.layout.bodies import bodies_of, frame_of, with_body
from edgewave_app.features.layout.drawings import open_drawing, with_layout
from edgewave_app.jobs.outcomes import Failure, succeeded
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.case_values import length_unit
from edgewave_app.session.session import Session
from edgewave_app.session.switching import length_factor
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.parameters import Mirror, OpenRange, action, upload
from edgewave_app.ui.widgets import Widget, group


class Placing(Mirror):
    add = param.Selector[Any](objects={each.title: shape for shape, each in SHAPES.items()})
    middle = OpenRange()
    size = OpenRange()
    turn = param.Number(None, allow_None=True, label="Turn by", doc="Counter-clockwise")


class LayoutEditor(Feature):
    """The controls that add, move and remove a layout's bodies.

    It has no place of its own: the sidebar shows its `items`, and the map its handles.
    """

    section = "layout"
    undoable = False

    body = param.Integer(0, bounds=(0, None), doc="Or click a body on the map")
    grid = param.Number(
        None,
        bounds=(1e-12, None),
        allow_None=True,
        label="Snap to a grid of",
        doc="A drag also snaps to corners and the ground. Hold Alt for no snapping",
    )
    sheets = param.Boolean(label="Open lines are sheets", doc="Otherwise a drawing must close")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._placing = Placing(self._place)
        self._opener: Lane[tuple[Layout, tuple[str, ...]]] = Lane(session.loop, self._opened)

    def panels(self) -> Mapping[str, Any]:
        return {}

    def follow_edit(self, old: Case, new: Case) -> None:
        if self.grid and old.unit != new.unit:
            self.grid = max(self.grid * length_factor(old, new), 1e-12)

    @property
    def chosen(self) -> int | None:
        """The index of the body that has controls and handles."""
        count = len(bodies_of(self.session.case))
        return min(self.body, count - 1) if count else None

    def items(self) -> Iterator[Any]:
        case, own, placing = self.session.case, self.param, self._placing.param
        if not isinstance(case.scene, Layout):
            yield from [own.take_apart] * isinstance(case.scene, ComposedScene)
            return
        shapes = Widget(placing.add, value=None, look="items")
        yield group(group(shapes, look="menu", label="Add a body"), own.open)
        unit = length_unit(case)
        options = Widget(own.grid, unit=unit, hints=["none"], look="box"), own.sheets
        yield group(*options, look="more", label="Snapping and drawings")
        if (index := self.chosen) is None:
            return
        every = bodies_of(case)
        names = {f"{i + 1}: {each.title.lower()}": i for i, each in enumerate(every)}
        yield Widget(own.body, options=names, value=index)
        is_last = index == len(every) - 1
        yield group(own.copy, Widget(own.cover, disabled=is_last), own.delete)
        if isinstance(every[index], PolygonBody | Sheet):
            middle, half = frame_of(every[index])
            for parameter, pair in ((placing.middle, middle), (placing.size, 2 * half)):
                ends = bodies.tidy(pair.real), bodies.tidy(pair.imag)
                yield Widget(parameter, value=ends, unit=unit, hints=["x", "y"])
            yield Widget(placing.turn, value=None, unit="°", hints=["0"])

    @action("Edit as a layout", "The same bodies, each free to be moved and changed")
    def take_apart(self) -> None:
        if isinstance(scene := self.session.case.scene, ComposedScene):
            layout = Layout(scene.parts(), scene.values().get("ground"))
            self.session.change(lambda case: case.replace({"scene": layout}))

    @action("Copy")
    def copy(self) -> None:
        if (index := self.chosen) is not None:
            body = bodies_of(self.session.case)[index]
            self._add(lambda step: bodies.moved(body, step), 2.5 * abs(frame_of(body)[1]))

    @action("To front", "So that it covers the others where they overlap")
    def cover(self) -> None:
        if (index := self.chosen) is not None:
            every = bodies_of(self.session.case)
            every.append(every.pop(index))
            self.session.change(lambda case: case.replace({"scene.bodies": every}))
            self.body = len(every) - 1

    @action("Delete")
    def delete(self) -> None:
        if (index := self.chosen) is not None:
            self.session.change(lambda case: with_body(case, index))

    @upload("Open a drawing", "DXF, SVG, or a table of a terrain", MOST_CASE_BYTES, most_files=1)
    def open(self, files: list[File]) -> None:
        self.open_file(files[0])

    def open_file(self, file: File) -> None:
        job = partial(open_drawing, file, self.session.case, self.sheets)
        self._opener.request(self.session.workers.slow, job)

    def _opened(self, outcome: tuple[Layout, tuple[str, ...]] | Failure, latest: bool) -> None:
        session = self.session
        with session.acting():
            layout, notes = succeeded(outcome)
            bench = session.bench
            if bench.active and bench.active.data.case:  # a published one has its own scene
                bench, session.view.field = bench.showing(None), "total"
            session.change(partial(with_layout, layout=layout), bench=bench)
            session.notice, self.body = " ".join(notes) or None, 0

    def _add(self, make: Callable[[complex], Body], stride: float) -> None:
        """Adds a body to the layout.

        At the nearest place that is clear of the others and the source, or else covers them.
        """
        case, stride = self.session.case, float(f"{stride:.2g}")
        count = len(bodies_of(case))
        ways = (1, -1, 1j) if case.scene.outline().ground else (1, -1, 1j, -1j)
        for step in [0, *(stride * far * way for far in range(1, 6) for way in ways)]:
            body = make(step)
            if not any(bodies.boxes_overlap(body, other) for other in bodies_of(case)):
                with suppress(InputError):
                    self.session.update(with_body(case, count, body))
                    break
        else:
            self.session.change(lambda case: with_body(case, count, make(0)))
        self.body = count

    def _place(self, name: str, value: Any) -> None:
        case, index = self.session.case, self.chosen
        if name == "add":
            size = float(f"{max(case.scene.outline().extent / 6, case.wavelength / 4):.1g}")
            at = 2j * size if case.scene.outline().ground else 0j
            boundary = "soft" if case.wave == "E" else "hard"
            self._add(lambda step: bodies.new_body(value, at + step, size, boundary), 2 * size)
        elif index is not None and value is not None:
            edit = partial(_placed, bodies_of(case)[index], name, value)
            self.session.change(lambda case: with_body(case, index, edit()))


def _placed(body: Body, name: str, value: Any) -> Body:
    """A body moved, resized or turned.

    After an entry in one of the boxes. An empty one keeps its value.
    """
    if name == "turn":
        return bodies.turned(body, value)
    middle, half = frame_of(body)
    old = middle if name == "middle" else 2 * half
    # A box shows fewer digits than the body has, and the one that was not typed in must not move.
    x, y = (
        was if new is None or new == float(f"{was:.6g}") else new
        for new, was in zip(value, (old.real, old.imag), strict=True)
    )
    if name == "middle":
        return bodies.moved(body, complex(x, y) - old)
    return bodies.resized(body, complex(x, y) / 2)
