"""The base of the tabs that look at one point of the scan."""

import param

from edgewave.case import Case
from edgewave_app.session.case_values import scan_unit
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.widgets import Widget


class PointTab(Tab):
    point = param.Number(None, allow_None=True, label="Point of the scan", doc="On the scan's axis")

    def follow_edit(self, old: Case, new: Case) -> None:
        if (old.scan.kind, old.unit) != (new.scan.kind, new.unit):
            self.point = None

    def point_slider(self, case: Case, usual: float) -> Widget:
        """The slider that picks a point of the scan.

        Its value is the place in force, which is `usual` until the visitor has chosen one.
        """
        abscissa = case.scan.abscissa()
        low, high = float(abscissa.min()), float(abscissa.max())
        place = min(max(usual if self.point is None else self.point, low), high)
        span = (low, high) if low < high else ()
        return Widget(self.param.point, value=place, span=span, unit=scan_unit(case))
