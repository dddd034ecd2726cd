"""The tables of methods, and how a case becomes what its solvers take."""
