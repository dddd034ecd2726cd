"""One case over a band of frequencies: spectra, band levels and impulse responses."""

from edgewave.spectra.bands import Bands
from edgewave.spectra.pulses import ImpulseResponse, impulse_response
from edgewave.spectra.sampling import Spectrum, spectrum

__all__ = ["Bands", "ImpulseResponse", "Spectrum", "impulse_response", "spectrum"]
