"""The line of figures. One whose curves are being computed keeps its old value, dimmed."""

import html

import panel as pn

from edgewave_app.features.curves.figures import Figure, figures
from edgewave_app.session.frame import Frame
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.layout import markup, text


class FiguresLine(Feature):
    place = "figures"

    def __panel__(self) -> pn.pane.HTML:
        self._pane = markup()
        self._last: dict[str, Figure] = {}
        return self._pane

    def draw(self, frame: Frame) -> None:
        fresh = dict(figures(frame))
        self._last = {key: old for key in fresh if (old := fresh[key] or self._last.get(key))}
        cards = (_card(key, figure, stale=not fresh[key]) for key, figure in self._last.items())
        self._pane.object = f'<div class="figures">{"".join(cards)}</div>'


def _card(key: str, figure: Figure, *, stale: bool) -> str:
    kind, meaning = "figure stale" if stale else "figure", html.escape(figure.help)
    return (
        f'<div class="{kind}" data-figure="{key}" title="{meaning}">'
        f"{text(figure.name, 'div', 'name')}"
        f'<div class="value">{text(figure.value, "b")} {html.escape(figure.detail)}</div></div>'
    )
