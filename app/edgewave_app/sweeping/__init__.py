"""The page's sweeps: what to compute, and running it a little at a time."""
