"""The Theory tab's pages. Formulas become outlines, and so need no font."""

import html
import re
from functools import cache

from edgewave.case import Case
from edgewave.method import theory_of

_POINTS_PER_REM = 14


def theory_html(case: Case, method: str) -> str:
    """The page on the solver that a method uses for this case."""
    theory = theory_of(case, method)
    formulas = (f'<div class="formula">{_line(each)}</div>' for each in theory.formulas)
    title, words, valid, source = map(
        html.escape, (theory.title, theory.words, theory.valid, theory.source)
    )
    page = f'<h3>{title}</h3>{"".join(formulas)}<p class="prose">{words}</p>'
    page += f'<p class="prose"><b>Valid:</b> {valid}</p>' * bool(valid)
    return page + f'<p class="quiet">Source: {source}</p>' * bool(source)


def _line(formulas: str) -> str:
    """A line of formulas as SVG, with a picture for each, so that a phone can break the line."""
    return "".join(_typeset(each.strip()) for each in formulas.split(r"\qquad"))


@cache
def _typeset(formula: str) -> str:
    # Imported here, as only a worker needs them.
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextPath

    # matplotlib leaves no room for the slant of an integral sign that has no upper limit.
    spaced = re.sub(r"(\\o?int(?:_\w)?)(?![_^])", r"\1\\;\\,", formula)
    outline = TextPath((0, 0), f"${spaced}$", size=16, prop=FontProperties(math_fontfamily="cm"))
    box = outline.get_extents().padded(1)
    commands = {1: "M", 2: "L", 3: "Q", 4: "C", 79: "Z"}
    steps = "".join(
        commands[code] + ("" if code == 79 else " ".join(f"{value:.2f}" for value in points))
        for points, code in outline.iter_segments(simplify=False)
    )
    return (
        f'<svg role="img" aria-label="{html.escape(formula)}" '
        f'style="width: {box.width / _POINTS_PER_REM:.2f}rem; '
        f'vertical-align: {box.y0 / _POINTS_PER_REM:.2f}rem" '
        f'viewBox="{box.x0:.2f} {-box.y1:.2f} {box.width:.2f} {box.height:.2f}">'
        f'<path transform="scale(1 -1)" d="{steps}"/></svg>'
    )
