"""Sizes past which edgewave refuses at once, rather than stall or lose its digits."""

MOST_POINTS = 200_000
MOST_VERTICES = 200
MOST_GROOVES = 30
MOST_SLITS = 50
MOST_BODIES = 100
MOST_LAYOUT_VERTICES = 1000
MOST_SOURCES = 64
MOST_PATTERN_ROWS = 7201
MOST_CASE_BYTES = 20_000_000

# In wavelengths. Farther out, a double no longer holds the phase to 1e-6.
LARGEST_LENGTH = 1e8
SMALLEST_SIDE = 1e-9

# Of the boundary-integral engine: its unknowns; the entries of a matrix that it factorizes, at 16
# bytes each; and the iterations for one that is larger.
MOST_UNKNOWNS = 200_000
MOST_MATRIX_ENTRIES = 64_000_000
MOST_ITERATIONS = 2000
# Its work at the observers, in values of a kernel.
MOST_OBSERVING_WORK = 1_000_000_000
# Points times the rays that reach a point.
MOST_RAYS = 20_000_000
# For the rays: the facets that stand in for arcs, and the walls that let a wave through.
MOST_FACETS = 1500
MOST_CLEAR_WALLS = 3
# Bessel functions for one radius, and for a whole scan.
MOST_SERIES_TERMS = 400_000
MOST_SERIES_WORK = 5_000_000
MOST_CIRCLE_TERMS = 50_000
MOST_CIRCLE_WORK = 100_000_000
# The c = k·height of the Mathieu series, and the orders that it adds for ends close to the ridge.
MATHIEU_RANGE = (1e-3, 1000.0)
MOST_SLOW_TERMS = 400
LONGEST_GALERKIN_SIDE = 64
# In degrees. Its rays and surface waves grow in number as it narrows.
NARROWEST_IMPEDANCE_WEDGE = 5
# Along each of the two axes of the double spectral integral.
MOST_SPECTRAL_NODES = 500

# In wavelengths, for whichever of a point and the source is nearer to the sector's tip.
LARGEST_SECTOR_RADIUS = 15.0
HIGHEST_SECTOR_DEGREE = 220
# Points times harmonics.
MOST_SECTOR_TERMS = 400_000_000
MOST_SECOND_ORDER_POINTS = 50_000

# A directional source's radius in wavelengths, and the plane waves that stand for one beam.
LARGEST_SOURCE_RADIUS = 10
MOST_BEAM_WAVES = 4000

MOST_PLATE_VERTICES = 24
# In wavelengths. Below it the charge's part of the equation drowns the current's.
SMALLEST_PLATE_SIDE = 1e-4
# Of the plate's exact method: the unknowns of one mirror class, and the degree along one side.
MOST_PLATE_UNKNOWNS = 4200
HIGHEST_PLATE_DEGREE = 260
# Values of Green's function for one scan, or the like in other work.
MOST_PLATE_WORK = 2_000_000_000
# Of the rays between a rim's edges: its elements, and their chords times the points of the scan.
MOST_RIM_ELEMENTS = 900
MOST_CHORD_WORK = 2_000_000_000

# The line sources that stand for one point source, and the frequencies of a spectrum.
MOST_AXIAL_NODES = 2048
MOST_FREQUENCIES = 200_000

# The cases of a sweep, and those times the points of its scan: 16 bytes each.
MOST_SWEEP_POINTS = 1_000_000
MOST_SWEEP_VALUES = 50_000_000

LOOSEST_TOLERANCE = 1e-3
TIGHTEST_TOLERANCE = 1e-10
