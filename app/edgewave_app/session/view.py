"""The settings that the whole page shares: which curves, which quantity, which tab."""

from typing import Any

import param

from edgewave.case import Choice, read_point
from edgewave_app.session.region import Region
from edgewave_app.session.settings import Settings
from edgewave_app.style import FIRST_TICKED


def _read_mean_over(where: str, value: object) -> str | tuple[float, ...]:
    if isinstance(value, list | tuple):
        return read_point(where, value)
    return str(Choice("", "", ("shadow", "scan")).read(where, value))


class View(Settings):
    """A name that the case lacks, of a method or a tab, stays here and is passed over."""

    undoable = False

    curves = param.List(sorted(FIRST_TICKED), item_type=str, bounds=(0, 60), label="Curves")
    field = param.Selector[Any](objects={"Total": "total", "Scattered": "scattered"})
    quantity = param.Selector[Any](
        objects={"dB": "level", "Magnitude": "magnitude", "Phase": "phase"}
    )
    component = param.Selector[Any](
        objects={"Co-polar": "co", "Cross-polar": "cross", **{f"E{n}": n for n in "θφxyz"}},
        doc="Of E. Co-polar is along the source's own E, made transverse to the ray",
    )
    mean_over = param.Parameter[Any](
        "shadow", doc="shadow, scan or (low, high)", metadata={"read": _read_mean_over}
    )
    tab = param.String("Curves")
    enlarged = param.Selector[Any](objects=["nothing", "map", "tab"])

    @property
    def scattered(self) -> bool:
        return bool(self.field == "scattered")

    @property
    def region(self) -> Region:
        kind: Any = self.mean_over
        return Region("range", *kind) if isinstance(kind, tuple) else Region(kind)
