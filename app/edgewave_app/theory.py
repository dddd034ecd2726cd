"""The theory tab's pages, from theory.toml. Formulas become outlines, and so need no font."""

import html
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from edgewave import Case

_POINTS_PER_REM = 14


@cache
def entries() -> list[dict[str, Any]]:
    """The first entry that fits a method and a case describes them."""
    text = Path(__file__).with_name("theory.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)["entry"])


def theory_html(case: Case, method: str) -> str:
    is_thin = case.scene.values().get("thickness") == 0
    scene = "thin-strip" if is_thin else case.scene.kind
    entry = next(each for each in entries() if _fits(each, scene, method))
    formulas = "".join(f'<div class="formula">{_typeset(each)}</div>' for each in entry["formulas"])
    title, words, valid, source = (
        html.escape(entry[key]) for key in ("title", "words", "valid", "source")
    )
    return (
        f'<h3>{title}</h3>{formulas}<p class="prose">{words}</p>'
        f'<p class="prose"><b>Valid:</b> {valid}</p><p class="quiet">Source: {source}</p>'
    )


def _fits(entry: dict[str, Any], scene: str, method: str) -> bool:
    is_for_scene = scene in entry.get("scenes", [scene]) and scene not in entry.get(
        "not_scenes", []
    )
    return is_for_scene and method in entry["methods"]


@cache
def _typeset(formula: str) -> str:
    # Imported here, as only a worker needs them.
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextPath

    outline = TextPath((0, 0), f"${formula}$", size=16, prop=FontProperties(math_fontfamily="cm"))
    box = outline.get_extents().padded(1)
    commands = {1: "M", 2: "L", 3: "Q", 4: "C", 79: "Z"}
    steps = "".join(
        commands[code] + ("" if code == 79 else " ".join(f"{value:.2f}" for value in points))
        for points, code in outline.iter_segments(simplify=False)
    )
    return (
        f'<svg role="img" aria-label="{html.escape(formula)}" '
        f'style="width: {box.width / _POINTS_PER_REM:.2f}rem" '
        f'viewBox="{box.x0:.2f} {-box.y1:.2f} {box.width:.2f} {box.height:.2f}">'
        f'<path transform="scale(1 -1)" d="{steps}"/></svg>'
    )
