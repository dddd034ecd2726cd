"""Telling from a file's name or comments that its numbers were computed."""

import re

_SIMULATOR = re.compile(
    r"(?<![a-z])(HFSS|CST (?:MICROWAVE )?(?:STUDIO|MWS)|FEKO|COMSOL|Sonnet|openEMS|Momentum|AXIEM"
    r"|Ansys|Ansoft|Qucs|XFdtd|WIPL-D|Meep|simulated|simulation)(?![a-z])",
    re.IGNORECASE,
)
_MEASURED = re.compile(r"(?<![a-z])meas(?:ured|urements?)?(?![a-z])", re.IGNORECASE)
UNNAMED = "a simulator"


def simulator_named(text: str) -> str | None:
    """The simulator that a title names, or None if it names none or also speaks of measuring."""
    found = _SIMULATOR.search(text)
    if not found or _MEASURED.search(text):
        return None
    return UNNAMED if found[1].lower().startswith("simulat") else found[1].split()[0]
