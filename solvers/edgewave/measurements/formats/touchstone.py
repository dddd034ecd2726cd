"""Touchstone, through scikit-rf."""

import io
import re

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import damage_refused
from edgewave.measurements.formats.lines import Line, Lines
from edgewave.measurements.formats.table import SAMPLE, Table
from edgewave.measurements.limits import MOST_PORTS

_EXTENSION = re.compile(r"\.s(\d{1,4})p$", re.IGNORECASE)
_OPTIONS = re.compile(
    r"\s*#(\s*([kmg]?hz|[syzgh]|db|ma|ri|r\s+[\d.,e+]+)(?!\S))*\s*", re.IGNORECASE
)
_DEFAULTS = {"[kmg]?hz": "ghz", "[syzgh]": "s", "db|ma|ri": "ma"}
_HALF_MATRIX = re.compile(r"\[matrix format\]\s*(lower|upper)", re.IGNORECASE)
_BY_ROWS = "[Two-Port Data Order] 12_21"
_PORTS_BY_CELLS = {3: 1, 9: 2, 7: 3}


def matches(lines: Lines, name: str) -> bool:
    first = next((line.text for line in lines[:SAMPLE] if line.text.lstrip()[:1] != "!"), "")
    first = first.partition("!")[0].strip().lower()
    # Unit and format alone, as in "# Hz dB", may just as well head a plain table.
    has_options = bool(_OPTIONS.fullmatch(first)) and len(first.split()) > 3
    return has_options or first.startswith("[version]") or bool(_EXTENSION.search(name))


def table(lines: Lines, name: str) -> Table:
    from skrf.io.touchstone import Touchstone

    bare = [Line(line.number, line.text.partition("!")[0].strip()) for line in lines]
    bare = [line for line in bare if line.text]
    # An analyser with a European locale writes decimal commas.
    texts = [line.text.replace(",", ".").replace("−", "-") for line in bare]
    guesses = []
    options = [text for text in texts if text.startswith("#")]
    if not options:
        guesses.append("Took Touchstone's defaults, GHz and magnitude with angle: no line has '#'.")
    full, *later = (_full_options(text, name) for text in options or ["#"])
    if set(later) - {full}:
        raise InputError(
            f"{shown(name)} has several lines of options that differ, as joined files do; split it"
        )
    texts = [full, *_safe_to_parse([text for text in texts if text[0] != "#"], name)]
    stream = io.StringIO("\n".join(texts) + "\n")
    stream.name = f"file.s{_ports(texts, name)}p"
    with damage_refused(name, "Touchstone"), np.errstate(all="ignore"):
        network = Touchstone(stream)
        hertz, matrices = network.get_sparameter_arrays()
    if not len(hertz):
        raise InputError(f"{shown(name)} has no rows of numbers")
    # The parser takes whatever follows a step back in frequency for noise data.
    if network.noise is not None and network.noise.shape[1:] != (5,):
        raise InputError(f"the frequencies of {shown(name)} do not ascend, as Touchstone's must")
    labels, columns = ["frequency (Hz)"], [hertz]
    for source, receiver in np.ndindex(matrices.shape[1:]):
        values = matrices[:, receiver, source]
        # One-path analysers leave S12 and S22 as zeros, which in DB format read as exactly 1.
        if values.any() and not (network.format == "db" and (values == 1).all()):
            labels += [f"S{receiver + 1}{source + 1} {part}" for part in ("re", "im")]
            columns += [values.real, values.imag]
    if len(columns) == 1:
        raise InputError(f"every parameter in {shown(name)} is zero")
    rows = [line.number for line in bare if line.text[0] not in "#["]
    numbers = rows[:: max(len(rows) // len(hertz), 1)][: len(hertz)]
    return Table(name, tuple(labels), tuple(columns), numbers, tuple(guesses))


def _full_options(options: str, name: str) -> str:
    """The standard allows the options in any order, but the parser takes them by their places."""
    if not _OPTIONS.fullmatch(options):
        raise InputError(
            f"{shown(options)} in {shown(name)} is not a line of Touchstone options, "
            "such as '# GHz S RI R 50'"
        )
    words = options[1:].lower().split()
    ordered = [
        next((word for word in words if re.fullmatch(pattern, word)), default)
        for pattern, default in _DEFAULTS.items()
    ]
    ohms = words[words.index("r") + 1] if "r" in words else "50"
    return f"# {' '.join(ordered)} r {ohms}"


def _safe_to_parse(texts: list[str], name: str) -> list[str]:
    kept = list(texts)
    # Half a matrix has no order, and in the default one the parser fills S21 from stray memory.
    if halved := [i for i, text in enumerate(kept) if _HALF_MATRIX.match(text)]:
        kept.insert(halved[0], _BY_ROWS)
        kept = [t for t in kept if t == _BY_ROWS or not t.lower().startswith("[two-port")]
    # [Reference] only matters for other parameters, and the parser never ends on a short one.
    if (start := next((i for i, t in enumerate(kept) if t.lower().startswith("[ref")), 0)) > 0:
        stop = next((i for i in range(start + 1, len(kept)) if kept[i][0] == "["), start + 1)
        del kept[start:stop]
    if any(text.lower().startswith("[ref") for text in kept):
        raise InputError(f"{shown(name)} has a [Reference] out of its place")
    return kept


def _ports(texts: list[str], name: str) -> int:
    """From the file itself where it can tell, since files get renamed."""
    stated = re.search(r"^\[number of ports\]\s*(\d{1,9})", "\n".join(texts[:SAMPLE]), re.I | re.M)
    rows = [len(text.split()) for text in texts[:SAMPLE] if text[0] not in "#["][:2]
    extension = _EXTENSION.search(name)
    ports = int(extension[1]) if extension else _PORTS_BY_CELLS.get(rows[0] if rows else 3, 0)
    if rows in ([3], [3, 3], [9], [9, 9]):
        ports = _PORTS_BY_CELLS[rows[0]]
    elif rows == [9, 8] and not extension:
        ports = 4
    ports = int(stated[1]) if stated else ports
    if not 0 < ports <= MOST_PORTS:
        raise InputError(
            f"{shown(name)} does not have 1 to {MOST_PORTS} ports; end its name with their "
            "number, as in .s2p"
        )
    return ports
