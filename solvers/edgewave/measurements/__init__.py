"""Measurements: reading them and comparing them with theory."""

from edgewave.measurements.calibration import (
    GAINS,
    Calibration,
    CalibrationKeywords,
    scaled_lengths,
)
from edgewave.measurements.comparing.comparison import Misfit
from edgewave.measurements.comparing.corrections import sweeps_of
from edgewave.measurements.comparing.cross_sections import rcs_conversion_db
from edgewave.measurements.comparing.gating import time_response
from edgewave.measurements.comparing.matching import compared_quantity, variations
from edgewave.measurements.comparing.scaling import gain_of
from edgewave.measurements.example import synthetic_example
from edgewave.measurements.fitting.fit import FitProgress
from edgewave.measurements.fitting.parameters import (
    FITTED_SETTINGS,
    IN_CALIBRATION,
    Parameter,
    parameters,
)
from edgewave.measurements.fitting.wording import Estimate, fit_table
from edgewave.measurements.formats.archives import (
    ZIP_MARKS,
    File,
    damage_refused,
    open_zip,
    paths_in,
    read_files,
    read_member,
)
from edgewave.measurements.formats.delimited import read_table
from edgewave.measurements.formats.tables import EXTENSIONS, TOUCHSTONE_ENDINGS
from edgewave.measurements.layouts import austin
from edgewave.measurements.layouts.austin import PLATE_FILES
from edgewave.measurements.limits import MOST_MEASUREMENT_BYTES, MOST_MEMBERS
from edgewave.measurements.measurement import QUANTITIES
from edgewave.measurements.options import (
    COLUMN_KEYWORDS,
    NO_COLUMN,
    UNIT_KEYWORDS,
    Options,
    Question,
    ReadingKeywords,
)
from edgewave.measurements.reading import EVERY, Reader, grouped, read_measurement, title_of
from edgewave.measurements.units import (
    HERTZ,
    frequency_unit,
    same_frequency,
    spell,
    spell_frequency,
)

__all__ = [
    "COLUMN_KEYWORDS",
    "EVERY",
    "EXTENSIONS",
    "FITTED_SETTINGS",
    "GAINS",
    "HERTZ",
    "IN_CALIBRATION",
    "MOST_MEASUREMENT_BYTES",
    "MOST_MEMBERS",
    "NO_COLUMN",
    "PLATE_FILES",
    "QUANTITIES",
    "TOUCHSTONE_ENDINGS",
    "UNIT_KEYWORDS",
    "ZIP_MARKS",
    "Calibration",
    "CalibrationKeywords",
    "Estimate",
    "File",
    "FitProgress",
    "Misfit",
    "Options",
    "Parameter",
    "Question",
    "Reader",
    "ReadingKeywords",
    "austin",
    "compared_quantity",
    "damage_refused",
    "fit_table",
    "frequency_unit",
    "gain_of",
    "grouped",
    "open_zip",
    "parameters",
    "paths_in",
    "rcs_conversion_db",
    "read_files",
    "read_measurement",
    "read_member",
    "read_table",
    "same_frequency",
    "scaled_lengths",
    "spell",
    "spell_frequency",
    "sweeps_of",
    "synthetic_example",
    "time_response",
    "title_of",
    "variations",
]
