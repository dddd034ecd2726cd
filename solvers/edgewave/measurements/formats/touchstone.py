"""Touchstone 1 and 2.

scikit-rf decodes the numbers, lays out the matrices and converts Z, Y, G and H to S. It gets each
file in one tidy form, version 2 with a line for each frequency, because it takes options by their
places and any step back in frequency for the start of noise data.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import damage_refused
from edgewave.measurements.formats.lines import Line, Lines
from edgewave.measurements.formats.networks import (
    network_table,
    stream_of,
    traces_of,
    with_plain_numbers,
)
from edgewave.measurements.formats.splitting import bare
from edgewave.measurements.formats.table import SAMPLE, Table
from edgewave.measurements.limits import MOST_PORTS

_EXTENSION = re.compile(r"\.[syzgh](\d{1,4})p$", re.IGNORECASE)
_OHMS = r"\(?[\d.][\d.,e+\-j]*\)?"
_OPTION = re.compile(rf"[kmgt]?hz|[syzgh]|db|ma|ri|r|r?{_OHMS}")
_DEFAULTS = {"[kmgt]?hz": "ghz", "[syzgh]": "s", "db|ma|ri": "ma"}
_KEYWORD = re.compile(r"\[([^\]]*)\](.*)")
_PORTS_BY_CELLS = {3: 1, 9: 2, 7: 3}
_NOISE_CELLS = 5


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """One table, with the frequency and the real and imaginary parts of each S-parameter."""
    if not _matches(lines, name):
        return {}
    from skrf.io.touchstone import Touchstone

    options, keywords, rows = _sections(lines)
    (unit, parameter, form, ohms), *later = (_options(text, name) for text in options or ["#"])
    if set(later) - {(unit, parameter, form, ohms)}:
        raise InputError(
            f"{shown(name)} has several lines of options that differ, as joined files do; split it"
        )
    ports = _ports(keywords, rows, name)
    shape = keywords.get("matrix format", "").strip().lower() or "full"
    records = _records(rows, ports, 2 * ports**2 if shape == "full" else ports**2 + ports, name)
    # Half a matrix has no order, and in the older one the parser fills S21 from stray memory.
    by_rows = shape != "full" or "12_21" in keywords.get("two-port data order", "")
    header = [
        "[Version] 2.0",
        f"# {unit.replace('thz', 'ghz')} {parameter} {form} r 50",
        f"[Number of Ports] {ports}",
        f"[Two-Port Data Order] {'12_21' if by_rows else '21_12'}",
        f"[Matrix Format] {shape}",
        f"[Reference] {' '.join(_references(keywords, parameter, ohms, ports, name))}",
        *(f"[Mixed-Mode Order] {keywords[key]}" for key in keywords if key == "mixed-mode order"),
        "[Network Data]",
    ]
    with damage_refused(name, "Touchstone"), np.errstate(all="ignore"):
        network = Touchstone(stream_of([*header, *records.texts], f"file.s{ports}p"))
        hertz, matrices = network.get_sparameter_arrays()
        traces = traces_of(matrices, _mixed_modes(keywords.get("mixed-mode order", "")))
    # One-path analysers leave S12 and S22 as zeros, which in DB format read as exactly 1.
    traces = {key: each for key, each in traces.items() if form != "db" or (each != 1).any()}
    table = network_table(hertz * 1000 ** (unit == "thz"), traces, records.numbers, lines, name)
    defaults = "Took Touchstone's defaults, GHz and magnitude with angle: no line has '#'."
    return {"": replace(table, guesses=() if options else (defaults,))}


def has_extension(name: str) -> bool:
    """Whether a file's name ends as a Touchstone file's does, such as in .s2p."""
    return bool(_EXTENSION.search(name))


def _matches(lines: Lines, name: str) -> bool:
    texts = (bare(text[:500].partition("!")[0]).lower() for text in lines.texts[:SAMPLE])
    first = next(filter(None, texts), "")
    words = first[1:].split()
    # Unit and format alone, as in "# Hz dB", may just as well head a plain table.
    has_options = first[:1] == "#" and len(words) > 2 and all(map(_OPTION.fullmatch, words))
    has_options = has_options and words[0][0].isalpha()
    return has_options or first.startswith("[version]") or has_extension(name)


def _sections(lines: Lines) -> tuple[list[str], dict[str, str], list[Line]]:
    """The lines of options, each keyword's argument, and the rows of network data."""
    options, keywords, rows = list[str](), dict[str, str](), list[Line]()
    section = "network data"
    for number, line in lines:
        if not (text := bare(line.partition("!")[0])):
            continue
        if keyword := _KEYWORD.match(text):
            key = " ".join(keyword[1].lower().split())
            if section != "begin information" or key == "end information":
                section, keywords[key] = key, keyword[2]
        elif section in ("begin information", "noise data", "end"):
            continue
        elif text[0] == "#":
            # The standard ignores a second line of options, but after rows it shows a joined file.
            options += [text] if rows or not options else []
        elif section in ("reference", "mixed-mode order"):
            keywords[section] += f" {text}"
        else:
            rows.append(Line(number, with_plain_numbers(text)))
    return options, keywords, rows


def _options(line: str, name: str) -> tuple[str, str, str, str]:
    """The unit, the parameter, the format and the reference impedances, given in any order."""
    words = line[1:].lower().split()
    if not all(map(_OPTION.fullmatch, words)):
        raise InputError(
            f"{shown(line)} in {shown(name)} is not a line of Touchstone options, "
            "such as '# GHz S RI R 50'"
        )
    unit, parameter, form = (
        next((word for word in words if re.fullmatch(pattern, word)), default)
        for pattern, default in _DEFAULTS.items()
    )
    ohms = [word.lstrip("r") for word in words if re.fullmatch(f"r?{_OHMS}", word)]
    return unit, parameter, form, with_plain_numbers(" ".join(ohms))


def _references(
    keywords: dict[str, str], parameter: str, ohms: str, ports: int, name: str
) -> list[str]:
    """Each port's impedance, against which Z, Y, G or H data become S-parameters."""
    # S data need none, and version 1 writes the others already divided by theirs.
    if parameter == "s" or not keywords.get("version", "").strip().startswith("2"):
        return ["1"] * ports
    given = with_plain_numbers(keywords.get("reference", ohms or "50")).split()
    with damage_refused(name, "Touchstone"):
        values = [complex(word) for word in given]
    if len(values) not in (1, ports) or any(z.imag or not 0 < z.real < np.inf for z in values):
        raise InputError(
            f"{shown(name)} has the reference {shown(' '.join(given))} for {ports} ports; "
            "give one real, positive impedance for each"
        )
    return [repr(value.real) for value in values] * (ports // len(values))


def _mixed_modes(order: str) -> list[tuple[str, int]]:
    """The mode and the port of each row, as scikit-rf sorts an order such as "D1,2 C1,2 S3".

    A pair of terminals is one port. Its common mode takes the row of its higher terminal.
    """
    entries = [(word[0], sorted(map(int, word[1:].split(",")))) for word in order.lower().split()]
    firsts = sorted({terminals[0] for _, terminals in entries})
    entries.sort(key=lambda entry: entry[1][-1 if entry[0] == "c" else 0])
    return [(mode, firsts.index(terminals[0]) + 1) for mode, terminals in entries]


def _records(rows: Sequence[Line], ports: int, size: int, name: str) -> Lines:
    """A line for each frequency and its `size` numbers. A two-port's noise data are left out."""
    records: list[Line] = []
    start = 0
    pending: list[str] = []
    counts = [len(row.text.split()) for row in rows]
    stop = len(rows)
    # Noise data close the file. Where whole records are wrapped in fives, nothing tells them apart.
    while ports == 2 and stop and counts[stop - 1] == _NOISE_CELLS != counts[0]:
        stop -= 1
    if len(rows) - stop == 1 and not _steps_back(rows[stop - 1 : stop + 1]):
        stop += 1  # a row that was cut short
    for row in rows[:stop]:
        start = row.number if not pending else start
        pending += row.text.split()
        if len(pending) > size + 1:
            break
        if len(pending) == size + 1:
            records.append(Line(start, " ".join(pending)))
            pending = []
    if pending:
        raise InputError(
            f"{shown(name)} cannot be read as Touchstone: the frequency at line {start} does not "
            f"have the {size} numbers of a {ports}-port"
        )
    if not records:
        raise InputError(f"{shown(name)} has no rows of numbers")
    return Lines.of(records)


def _steps_back(pair: Sequence[Line]) -> bool:
    try:
        first, second = (float(row.text.split()[0]) for row in pair)
    except ValueError:
        return False
    return second <= first


def _ports(keywords: dict[str, str], rows: Sequence[Line], name: str) -> int:
    """The number of ports: from the content where it can tell, since files get renamed."""
    counts = [len(row.text.split()) for row in rows[: 2 * MOST_PORTS**2]]
    extension = _EXTENSION.search(name)
    # A record starts with its frequency, and so with an odd count; pairs fill the lines after it.
    second = next((i for i, count in enumerate(counts) if i and count % 2), len(counts))
    counted = np.sqrt(max(sum(counts[:second]) - 1, 0) / 2)
    ports = int(counted) if counted.is_integer() and counted else 0
    ports = ports or (int(extension[1]) if extension else _PORTS_BY_CELLS.get(sum(counts[:1]), 1))
    stated = keywords.get("number of ports", "").strip()
    ports = int(stated) if stated.isascii() and stated.isdigit() and len(stated) < 9 else ports
    if not 0 < ports <= MOST_PORTS:
        raise InputError(f"{shown(name)} has {ports} ports; the reader takes 1 to {MOST_PORTS}")
    return ports
