"""The scene picker."""

from edgewave.model.scenes import SCENES
from edgewave_app.state import State
from edgewave_app.views.widgets import Picker, look


class Header:
    def __init__(self, state: State) -> None:
        self._state = state
        self.panel = Picker(state.use_scene, **look("dark", label="Scene", width=220))
        state.param.watch(lambda _: self._show(), "case")
        self._show()

    def _show(self) -> None:
        scenes = {scene.title: kind for kind, scene in SCENES.items()}
        self.panel.follow(scenes, self._state.case.scene.kind)
