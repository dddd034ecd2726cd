"""The Sweep tab: one figure against one or two values of the case."""
