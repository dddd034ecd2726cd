"""The line of figures. One whose curves are being computed keeps its old value, dimmed."""

import html

from edgewave_app.display.figures import Figure, figures
from edgewave_app.display.frame import Frame
from edgewave_app.views.widgets import markup, text


class FiguresLine:
    def __init__(self) -> None:
        self.panel = markup()
        self._last: dict[str, Figure] = {}

    def draw(self, frame: Frame) -> None:
        fresh = dict(figures(frame))
        self._last = {key: old for key in fresh if (old := fresh[key] or self._last.get(key))}
        cards = (_card(key, figure, stale=not fresh[key]) for key, figure in self._last.items())
        self.panel.object = f'<div class="figures">{"".join(cards)}</div>'


def _card(key: str, figure: Figure, *, stale: bool) -> str:
    kind, meaning = "figure stale" if stale else "figure", html.escape(figure.help)
    return (
        f'<div class="{kind}" data-figure="{key}" title="{meaning}">'
        f"{text(figure.name, 'div', 'name')}"
        f'<div class="value">{text(figure.value, "b")} {html.escape(figure.detail)}</div></div>'
    )
