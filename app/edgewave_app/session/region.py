"""The part of the scan over which shielding is averaged."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from edgewave.case import Case
from edgewave.numerics import BoolArray, FloatArray, runs
from edgewave_app.session.case_values import scan_unit
from edgewave_app.session.geometry import shadow
from edgewave_app.wording import with_unit

# In letters: what a figure's card has room for.
_LONGEST = 31


@dataclass(frozen=True)
class Region:
    """`low` and `high` are on the scan's own axis, and count only for a range."""

    kind: Literal["shadow", "scan", "range"] = "shadow"
    low: float = 0.0
    high: float = 0.0

    def mask(self, *cases: Case) -> BoolArray:
        """The cases share one abscissa. Their shadow is the part that all of them hide."""
        abscissa = cases[0].scan.abscissa()
        if self.kind == "shadow":
            return np.asarray(np.all([shadow(case) for case in cases], axis=0))
        if self.kind == "scan":
            return np.ones(len(abscissa), bool)
        low, high = sorted((self.low, self.high))
        slack = 1e-9 * np.abs(abscissa).max()
        past_low = abscissa - low + slack
        if cases[0].scan.axis == "angle":
            past_low %= 360  # so that -85° to -25° also finds 275° to 335°
        return np.asarray((past_low >= 0) & (past_low <= high - low + 2 * slack))

    @property
    def title(self) -> str:
        return {"shadow": "the shadow", "scan": "the whole scan", "range": "the range"}[self.kind]


def stretches(case: Case, mask: BoolArray) -> FloatArray:
    """A row for each run of marked points, with its first and last place on the scan's axis."""
    return np.asarray(case.scan.abscissa()[runs(mask)])


def spans(case: Case, mask: BoolArray) -> str:
    """The marked stretches of the scan in words, such as "230° to 270°", or else their count."""
    unit = scan_unit(case)
    before, form = ("no. ", ".0f") if case.scan.axis == "index" else ("", ".4g")
    words = [
        " to ".join(dict.fromkeys(before + with_unit(f"{end:{form}}", unit) for end in ends))
        for ends in stretches(case, mask)
    ]
    listed = " and ".join(words)
    return listed if len(words) < 2 or len(listed) <= _LONGEST else f"{len(words)} stretches"
