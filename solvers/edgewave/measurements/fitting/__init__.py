"""Fitting a case to measurements."""
