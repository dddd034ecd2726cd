"""From each kind of file to tables, by the names of its data sets."""
