"""One file for each plot or panel, and the few parts that they share."""
