"""The whole page under a visitor who uses its controls at random."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import edgewave as ew
from tests.app.wanderer import Wanderer

NEW_SCENE = """
from dataclasses import dataclass
from typing import Annotated

from edgewave.case.fields import Length
from edgewave.geometry import Chain, Outline
from edgewave.physics import HARD
from edgewave.case.scene import Scene


@dataclass(frozen=True)
class Diamond(Scene):
    kind = "diamond"
    title = "Diamond"
    example = {
        "scene": {"reach": 1.0},
        "source": {"kind": "plane", "angle": 30.0},
        "scan": {"kind": "arc", "radius": 3.0, "start": 0.0, "stop": 360.0, "count": 91},
    }

    reach: Annotated[float, Length("Reach", "From the centre to a corner", (0.1, 2))]

    def outline(self):
        return Outline((Chain(tuple(self.reach * 1j**turn for turn in range(4)), (HARD,) * 4),))
"""
TRY_THE_NEW_SCENE = """
from dataclasses import replace

import numpy as np

import edgewave as ew
from edgewave.scenes.polygon import Polygon
from tests.app.wanderer import Wanderer

visitor = Wanderer(0)
visitor.use("Scene", "Diamond")
visitor.use("Reach", 0.5)
for tab in ("Ray parts", "Current", "Loss", "Theory", "Lab"):
    visitor.use(tab)
visitor.check()
case = visitor.session.case
same = replace(case, scene=Polygon(((0.5, 0), (0, 0.5), (-0.5, 0), (0, -0.5)), "hard"))
for method in ("exact", "utd"):
    np.testing.assert_allclose(ew.solve(case, method).field, ew.solve(same, method).field)
"""


@pytest.fixture(autouse=True)
def no_plate(tmp_path, monkeypatch):
    monkeypatch.setenv("EDGEWAVE_CACHE", str(tmp_path))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_no_order_of_controls_breaks_the_page_or_leaves_a_wrong_curve(seed, caplog):
    Wanderer(seed).wander(steps=80)
    assert not [record for record in caplog.records if record.exc_info]


def test_a_new_scene_is_one_file(tmp_path):
    library = shutil.copytree(Path(ew.__file__).parent, tmp_path / "edgewave")
    (library / "scenes/diamond.py").write_text(NEW_SCENE)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    run = subprocess.run(
        [sys.executable, "-c", TRY_THE_NEW_SCENE], env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0 and "Traceback" not in run.stderr, run.stderr
