"""Media, boundaries, materials and Green's functions."""
