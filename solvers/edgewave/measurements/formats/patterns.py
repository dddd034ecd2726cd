"""What the radiation patterns of simulators share: the direction of an incident wave."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from edgewave.measurements.formats.blocks import with_titles
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.table import Table


def with_incidence(table: Table, incidences: Mapping[int, tuple[float, float]]) -> Table:
    """The table with columns for the θ and φ of the wave that lit each row, by line number.

    Where every row looks back along its own wave, it is marked as backscatter instead.
    """
    if not incidences:
        return table
    lit = table
    for index, angle in enumerate(("theta", "phi")):
        titles = {number: pair[index] for number, pair in incidences.items()}
        lit = with_titles(lit, f"incident {angle}", titles, Label.stated("setting"))
    is_far = table.meaning(0).role == "angle"
    if is_far and all(
        np.allclose(lit.numbers(i), lit.numbers(i - 2 + len(lit.columns))) for i in (0, 1)
    ):
        return replace(table, scan_kind="backscatter")
    return lit
