"""Setting a measurement beside the solver's field: correcting, placing and scaling it."""
