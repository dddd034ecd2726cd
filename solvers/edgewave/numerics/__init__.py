"""Special functions that scipy lacks or computes too slowly."""
