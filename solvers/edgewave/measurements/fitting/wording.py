"""A fit's values and misfits as text, for tables on the page, in reports and in a terminal."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from edgewave.measurements.comparing.comparison import Misfit

MEANING = (
    "Both misfits have a free gain. The intervals allow for correlated noise and for other minima "
    "near by, but not for a flaw in the model."
)


class Estimate(NamedTuple):
    """One fitted value with its standard error and its 95 % interval, all in `unit`.

    An open end is infinite, and the error then too. All three are NaN after a cancelled fit.
    """

    name: str
    start: float
    value: float
    error: float
    unit: str
    low: float = math.nan
    high: float = math.nan

    def words(self) -> tuple[str, str, str]:
        """The start, the value and the interval, with the digits that the error allows."""
        unit = self.unit if self.unit in ("", "°") else f" {self.unit}"
        start = f"{self.start + 0.0:.6g}{unit}"
        if math.isnan(self.error):
            return start, f"{self.value:.6g}{unit}", "not worked out"
        if math.isinf(self.error):
            return start, f"{self.value:.6g}{unit}, undetermined", "not fixed by the data"
        digits = min(max(1 - math.floor(math.log10(self.error or 1e-9)), 0), 9)
        value, error, low, high = (
            f"{each:z.{digits}f}" for each in (self.value, self.error, *self[-2:])
        )
        interval = "" if math.isnan(self.low) else f"{low} to {high}{unit}"
        return start, f"{value} ± {error}{unit}", interval


def fit_table(
    estimates: Sequence[Estimate], before: Misfit, after: Misfit
) -> list[tuple[str, ...]]:
    """Rows of text: a header, a row for each fitted value, and the misfits."""
    rows: list[tuple[str, ...]] = [("", "Start", "Fitted", "95 % interval")]
    rows += [(each.name, *each.words()) for each in estimates]
    rows.append(("RMS misfit", f"{before.rms_db:.2f} dB", f"{after.rms_db:.2f} dB", ""))
    if before.complex_misfit is not None and after.complex_misfit is not None:
        shares = (f"{100 * share:.1f} %" for share in (before.complex_misfit, after.complex_misfit))
        rows.append(("Complex misfit", *shares, ""))
    return rows


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows of text as lines with their columns lined up."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
