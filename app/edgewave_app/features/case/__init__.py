"""The controls of the case: wave, scene, source and scan."""
