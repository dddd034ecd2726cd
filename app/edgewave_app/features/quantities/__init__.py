"""The Quantities tab: losses, echo widths and diffraction coefficients."""
