"""Measurements: the server's files and uploads, their calibration, and fits."""
