"""From a table to a measurement: the public layouts, plain tables and sets of sweeps."""
