"""The base classes of everything on the page."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar

import panel as pn
import param

from edgewave.case import Case
from edgewave_app.jobs.following import Following
from edgewave_app.jobs.pools import Pool
from edgewave_app.jobs.scheduler import Soon
from edgewave_app.session.frame import Frame
from edgewave_app.session.session import Session
from edgewave_app.session.settings import Settings

T = TypeVar("T")


class Feature(Settings, pn.viewable.Viewer):
    """A part of the page, and a branch of the session.

    Its parameters are its settings, which links, saved work and undo carry. `__panel__` builds
    its view, once. `draw` brings that up to date whenever a setting or the frame has changed.
    """

    place: ClassVar[str]
    """The id of the element of page.html that holds it."""

    session = param.Parameter[Session](constant=True, precedence=-1)

    def __init__(self, session: Session) -> None:
        self._next_drawing = Soon(session.loop, self._draw_if_shown)
        self._followers: list[Following[Any]] = []
        super().__init__(session=session)
        if names := list(self.declared()):
            self.param.watch(self._next_drawing.request, names)
        session.add(self)
        session.on_edit.append(self.follow_edit)

    def panels(self) -> Mapping[str, Any]:
        """Its views, by their places."""
        return {self.place: self.__panel__()}

    def draw(self, frame: Frame) -> None:
        """Shows this frame. It runs on the visitor's loop, so it must be quick."""

    def follow_edit(self, old: Case, new: Case) -> None:
        """Adapts the settings to an edit of the case, such as a change of its unit."""

    @param.depends("session.frame", watch=True)
    def refresh(self, *_: object) -> None:
        """Asks for `draw`. Several requests in a row give one call."""
        self._next_drawing.request()

    def following(self, compute: Callable[..., T], pool: Pool | None = None) -> Following[T]:
        """A computation in a worker, whose outcome is drawn when it arrives."""
        session = self.session
        title = getattr(self, "title", type(self).__name__)
        following = Following(
            compute, pool or session.workers.slow, session.loop, self.refresh, title
        )
        self._followers.append(following)
        return following

    def _draw_if_shown(self) -> None:
        self.draw(self.session.frame)


class Tab(Feature):
    """A tab of the page's lower half. It is built when first opened, and drawn only while open.

    A subclass sets `title`, declares its settings, and defines `__panel__` and perhaps `draw`.
    """

    title: ClassVar[str]
    is_open = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "title" in vars(cls) and "section" not in vars(cls):
            cls.section = cls.title.lower().replace(" ", "_")

    def panels(self) -> Mapping[str, Any]:
        return {}

    def applies(self, frame: Frame) -> bool:
        """Whether the tab is offered for this frame's case."""
        return True

    def leave(self) -> None:
        """Stops whatever runs on the tab's behalf."""
        for following in self._followers:
            following.cancel()

    def _draw_if_shown(self) -> None:
        if self.is_open and self.applies(self.session.frame):
            self.draw(self.session.frame)
