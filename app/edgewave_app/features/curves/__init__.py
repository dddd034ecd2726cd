"""The linear and polar plots, their legend, figures and notes, and the pin."""
