"""The Spectrum tab: one point of the scan over a band."""
