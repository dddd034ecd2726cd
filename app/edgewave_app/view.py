"""How the page is arranged: the open tab, and what the map shows."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

import param

from edgewave import InputError
from edgewave.case.component import Component
from edgewave.case.fields import Choice, Field, Interval, Pair, Point
from edgewave.errors import shown
from edgewave_app.state import State

MAPS = ("wave", "level", "phase", "error", "none")
TABS = ("Curves", "Lab", "Ray parts", "Sweep", "Current", "Loss", "Series", "Theory")
ENLARGED = ("nothing", "map", "tab")


@dataclass(frozen=True)
class Name(Field):
    """Of a tab, a method or a ray. One that a case lacks gives way to the first that it has."""

    def read(self, name: str, value: object) -> str:
        if not isinstance(value, str) or len(value) > 60:
            raise InputError(f"{name} = {shown(value)} is not a name")
        return value


@dataclass(frozen=True)
class Flag(Field):
    def read(self, name: str, value: object) -> bool:
        if not isinstance(value, bool):
            raise InputError(f"{name} = {shown(value)} is neither true nor false")
        return value


@dataclass(frozen=True)
class View(Component):
    """Lengths are in the case's unit. Without a window, the map frames the scene by itself."""

    section = "view"

    tab: Annotated[str, Name("Tab", "")] = "Curves"
    theory: Annotated[str, Name("Theory of", "")] = ""
    enlarged: Annotated[str, Choice("Enlarged", "", ENLARGED)] = "nothing"
    map: Annotated[str, Choice("Map", "", MAPS)] = "wave"
    map_method: Annotated[str, Name("Method", "")] = "exact"
    map_part: Annotated[str, Name("Part", "")] = "total"
    play: Annotated[bool, Flag("Play", "")] = False
    boundaries: Annotated[bool, Flag("Boundaries", "")] = False
    close_up: Annotated[bool, Flag("Close-up", "")] = False
    sketch: Annotated[bool, Flag("3-D sketch", "")] = True
    probe: Annotated[Pair | None, Point("Probe", "", (0, 0))] = None
    window_x: Annotated[Pair | None, Interval("Window", "", (0, 0))] = None
    window_y: Annotated[Pair | None, Interval("Window", "", (0, 0))] = None


class Viewing(param.Parameterized):
    """One visitor's view."""

    view = param.Parameter[View](View())
    notice = param.Parameter[str | None](doc="Shown until the case changes")

    def __init__(self, state: State) -> None:
        super().__init__()
        state.param.watch(self._leave_the_old_scene, "case")

    def change(self, **values: Any) -> None:
        if (view := replace(self.view, **values)) != self.view:
            self.view = view

    def frame_the_scene(self, *, close_up: bool = False) -> None:
        self.change(window_x=None, window_y=None, close_up=close_up)

    def _leave_the_old_scene(self, event: Any) -> None:
        self.notice = None
        if (event.old.scene.kind, event.old.unit) != (event.new.scene.kind, event.new.unit):
            self.change(window_x=None, window_y=None, probe=None, map_part="total")
