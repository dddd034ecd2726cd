"""What `fit` returns."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from edgewave.case.case import Case
from edgewave.case.files import replacing
from edgewave.errors import listed
from edgewave.measurements.comparing.comparison import CURVES, Comparison, Misfit
from edgewave.measurements.fitting.wording import MEANING, Estimate, aligned, fit_table
from edgewave.measurements.measurement import Measurement


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Fit:
    """The case that fits some measurements best, and how far to trust it.

    Attributes:
        case: The fitted case. A strip or a polygon is at its fitted position and turn.
        data: The measurements, with the fitted offsets in their calibration; and there too the
            position and turn of any other body.
        starts, values, units: By the name of each varied parameter.
        intervals: The lowest and the highest value that the data allow, with 95 % confidence.
            An end is infinite where they set no limit.
        errors: Standard errors, such that 1.96 of them cover the wider side of the interval.
        alternatives: The values at other minima that fit as well, within the noise.
        comparisons: Of `case` with each of `data`.
        before, after: The misfit at the start and as fitted, both with a free gain.
        warnings: Plain sentences, such as on parameters that the data cannot tell apart.
        cancelled: Whether it was stopped. It then holds the best values so far, with NaN errors.

    Examples:
        >>> data = ew.read_measurement(ew.synthetic_example())
        >>> fit = ew.fit(data.case, data, ["scene.width", "angle_offset"], subtract=True)
        >>> low, high = fit.intervals["scene.width"]
        >>> 95 < low < high < 97, fit.undetermined
        (True, ())
        >>> fit.table()[0]
        ('', 'Start', 'Fitted', '95 % interval')
        >>> figure = fit.plot()
        >>> dict(fit.to_xarray().sizes)["parameter"]
        2
        >>> fit.report("fit.html")
    """

    case: Case
    data: tuple[Measurement, ...]
    starts: Mapping[str, float]
    values: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    errors: Mapping[str, float]
    units: Mapping[str, str]
    alternatives: tuple[Mapping[str, float], ...]
    comparisons: tuple[Comparison, ...]
    before: Misfit
    after: Misfit
    warnings: tuple[str, ...]
    cancelled: bool

    def __repr__(self) -> str:
        curves = "1 curve" if len(self.data) == 1 else f"{len(self.data)} curves"
        warned = f"; see its {len(self.warnings)} warning(s)" * bool(self.warnings)
        return f"<Fit to {curves} by {self.comparisons[0].method}{warned}>\n{aligned(self.table())}"

    @property
    def undetermined(self) -> tuple[str, ...]:
        """The names of the parameters that the data do not fix."""
        return tuple(name for name, error in self.errors.items() if math.isinf(error))

    @property
    def estimates(self) -> tuple[Estimate, ...]:
        """Each parameter's name, start, value, error, unit and interval, as a named tuple."""
        return tuple(
            Estimate(n, self.starts[n], value, self.errors[n], self.units[n], *self.intervals[n])
            for n, value in self.values.items()
        )

    @property
    def summary(self) -> str:
        """Sentences on what was fitted to what, and on what the intervals mean."""
        curves = "one curve" if len(self.data) == 1 else f"{len(self.data)} curves"
        names = listed(dict.fromkeys(data.name for data in self.data), "and")
        return (
            f"Fitted to {curves} of {names} by the {self.comparisons[0].method} method. {MEANING}"
        )

    def table(self) -> list[tuple[str, ...]]:
        """The values and misfits as rows of text, with a header first."""
        return fit_table(self.estimates, self.before, self.after)

    def plot(self) -> Any:
        """The data, the fitted model and the residuals, as a HoloViews layout.

        Many curves, such as the views of one file, are drawn as three maps.
        """
        return import_module("edgewave.plotting.comparisons").comparisons_figure(self.comparisons)

    def to_xarray(self) -> Any:
        """A Dataset of the values along `parameter`, and the curves along `curve` and `point`.

        A curve with fewer points than the longest ends in NaN.
        """
        import xarray

        names, *columns = zip(*self.estimates, strict=True)
        variables: dict[str, Any] = {
            key: ("parameter", list(column))
            for key, column in zip(Estimate._fields[1:], columns, strict=True)
        }
        length = max(len(each.abscissa) for each in self.comparisons)
        for key in ("abscissa", *CURVES):
            curves = (getattr(each, key) for each in self.comparisons)
            padded = [np.pad(c, (0, length - len(c)), constant_values=np.nan) for c in curves]
            variables[key] = ("curve", "point"), np.array(padded)
        about = {"case": json.dumps(self.case.to_dict()), "warnings": " ".join(self.warnings)}
        return xarray.Dataset(variables, {"parameter": list(names)}, about).set_coords("abscissa")

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML page with the values, every curve, the calibration and the case.

        It has no script and fetches nothing. A failure leaves the old file.
        """
        with replacing(path) as draft:
            page = import_module("edgewave.plotting.report").report_html(
                self.case,
                series=self.data,
                comparisons=self.comparisons,
                fit_table=self.table(),
                notes=(*self.warnings, self.summary),
            )
            draft.write_text(page, encoding="utf-8")
