"""Sizes past which the readers refuse a file at once, or a comparison takes a sample."""

# One file, or all the files of one scan.
MOST_MEASUREMENT_BYTES = 100_000_000
# What a zip, a workbook or a MATLAB file may hold once it is unpacked.
MOST_UNPACKED_BYTES = 200_000_000
MOST_MEMBERS = 2000
MOST_ROWS = 2_000_000
MOST_HEADER_LINES = 10_000
MOST_COLUMNS = 200
MOST_CELLS = 20_000_000
MOST_DATA_SETS = 100
MOST_LINE_LENGTH = 10_000
MOST_PORTS = 64
# Past this, the square of a magnitude comes near the range of a double.
LARGEST_LEVEL_DB = 1000.0

# Each frequency costs a solution of its own, while one solution serves every place.
MOST_COMPARED_PLACES = 20_000
MOST_COMPARED_FREQUENCIES = 401
MOST_FITTED_PLACES = 2000
MOST_FITTED_FREQUENCIES = 101
MOST_FITTED_PARAMETERS = 12
MOST_MEASUREMENTS = 500
