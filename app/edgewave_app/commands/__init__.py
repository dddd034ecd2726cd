"""The commands. Numbers go to standard output, and sentences to standard error."""
