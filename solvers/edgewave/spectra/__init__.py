"""One case over a band of frequencies: spectra, band levels, impulse responses and sounds."""

from edgewave.spectra.bands import Bands
from edgewave.spectra.crossover import HYBRID, Crossover
from edgewave.spectra.pictures import Snapshots, snapshots
from edgewave.spectra.pulses import ImpulseResponse, impulse_response
from edgewave.spectra.sampling import Spectrum, spectrum
from edgewave.spectra.sound import Auralization, Sound, auralize, noise, read_sound

__all__ = [
    "HYBRID",
    "Auralization",
    "Bands",
    "Crossover",
    "ImpulseResponse",
    "Snapshots",
    "Sound",
    "Spectrum",
    "auralize",
    "impulse_response",
    "noise",
    "read_sound",
    "snapshots",
    "spectrum",
]
