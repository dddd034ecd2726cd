"""A visitor's measurements and fits, and the files that the server offers."""
