"""Sizes past which the readers refuse a file at once."""

MOST_MEASUREMENT_BYTES = 50_000_000
MOST_ROWS = 2_000_000
MOST_COLUMNS = 200
MOST_LINE_LENGTH = 10_000
# Past this, the square of a magnitude comes near the range of a double.
LARGEST_LEVEL_DB = 1000.0
