"""Measurements: reading them and comparing them with theory."""
