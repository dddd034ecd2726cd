"""MDIF files: blocks of network data between BEGIN and END, each under the VARs that hold for it.

scikit-rf reads a block with a whole matrix of S-parameters. Any other is read column by column.
"""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from edgewave.measurements.formats.archives import damage_refused
from edgewave.measurements.formats.blocks import setting_label
from edgewave.measurements.formats.cells import read_cell
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.networks import (
    network_table,
    short_name,
    stream_of,
    traces_of,
    with_plain_numbers,
)
from edgewave.measurements.formats.splitting import bare
from edgewave.measurements.formats.table import Table, check_count, data_sets
from edgewave.measurements.units import HERTZ
from edgewave.numerics.arrays import ComplexArray, FloatArray

_BEGIN = re.compile(r'[\s"]*BEGIN\s+(\w+)', re.IGNORECASE)
_COLUMNS = re.compile(r'[\s"]*%\s*f(req\w*)?\b', re.IGNORECASE)
_VARIABLE = re.compile(r'VAR\s+([^\s=(]+)[^=]*=\s*"?([^"]*)', re.IGNORECASE)
_HERTZ = {unit.lower(): size for unit, size in HERTZ.items()}


class _Block(NamedTuple):
    variables: dict[str, str]
    hertz: FloatArray
    traces: dict[str, ComplexArray]
    rows: list[int]


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """The blocks as one table, with a column for each numeric VAR. Text VARs name data sets."""
    if not (lines.head_has(_BEGIN) and lines.head_has(_COLUMNS)):
        return {}
    alike: dict[tuple[str, ...], list[_Block]] = defaultdict(list)
    with damage_refused(name, "MDIF"), np.errstate(all="ignore"):
        for block in _blocks(lines):
            words = [f"{key} = {v}" for key, v in block.variables.items() if not read_cell(v)]
            alike[", ".join(words), *block.variables, "", *block.traces].append(block)
    check_count(len(alike), name)
    found = [_joined(blocks, lines, name) for blocks in alike.values()]
    return data_sets([key[0] for key in alike], found)


def _blocks(lines: Lines) -> list[_Block]:
    blocks, variables, start = [], dict[str, str](), None
    texts = [bare(text.partition("!")[0]) for text in lines.texts]
    for index, text in enumerate(texts):
        if variable := _VARIABLE.match(text):
            variables[variable[1]] = variable[2].strip()
        elif _BEGIN.match(text):
            start = index
        elif re.match(r"END\b", text, re.IGNORECASE) and start is not None:
            body = Lines(lines.numbers[start + 1 : index], texts[start + 1 : index])
            if "NDATA" not in texts[start].upper():  # noise parameters
                blocks.append(_block(dict(variables), body.without(lambda text: not text)))
            start = None
    if start is not None or not blocks:
        raise ValueError("it has a BEGIN with no END, or no block of network data")
    return blocks


def _block(variables: dict[str, str], body: Lines) -> _Block:
    from skrf.io.mdif import Mdif

    # The options may stand in brackets, as in "# AC( GHz S DB R 50 FC 1 0 )".
    options = re.findall(r"\w+", " ".join(t for t in body.texts if t[0] == "#").lower())
    unit = next((word for word in options if word in _HERTZ), "ghz" if options else "hz")
    form = next((word for word in options if word in ("db", "ma", "ri")), "ma" if options else "ri")
    parameter = next((word for word in options if word in tuple("syzgh")), "s")
    headings = " ".join(text[1:] for text in body.texts if text[0] == "%").split()
    rows = body.without(lambda text: text[0] in "#%")
    cells = [with_plain_numbers(text).split() for text in rows.texts]
    places = _places(headings[1:], parameter)
    width = 1 + sum(places.values())
    values = np.array([cell for row in cells for cell in row], float)
    if not values.size or values.size % width:
        raise ValueError(
            f"the block at line {body.numbers[0]} does not have rows of {width} numbers"
        )
    values = values.reshape(-1, width)
    ports = round(len(places) ** 0.5)
    whole = {f"S{m + 1}{n + 1}": f"S[{m + 1},{n + 1}]" for m, n in np.ndindex(ports, ports)}
    if places == dict.fromkeys(whole, 2):
        head = (
            "BEGIN data",
            f"# hz s {form} r 50",
            f"% freq {' '.join(map(whole.__getitem__, places))}",
        )
        numbered = (
            f"{i} {' '.join(map(repr, row[1:]))}" for i, row in enumerate(values.tolist(), 1)
        )
        [network] = Mdif(stream_of([*head, *numbered, "END"], "file.mdf")).networks
        traces = traces_of(network.s)
    else:
        starts = np.cumsum([1, *places.values()])
        traces = {
            trace: _complex(*values[:, start : start + 2].T, form=form)
            for (trace, count), start in zip(places.items(), starts, strict=False)
            if count == 2
        }
    numbers = np.repeat(rows.numbers, list(map(len, cells)))[::width].tolist()
    return _Block(variables, values[:, 0] * _HERTZ[unit], traces, numbers)


def _places(headings: list[str], parameter: str) -> dict[str, int]:
    """How many numbers each trace takes in a row, by its name."""
    places: dict[str, int] = {}
    for heading in headings:
        if half := re.fullmatch(r"n(\d+)[xy]", heading, re.IGNORECASE):
            trace, count = parameter.upper() + half[1], 1
        else:
            trace, _, kind = re.sub(r"\((\w+)\)$", r" \1", heading).partition(" ")
            count = 1 if kind.lower() in ("real", "int", "0", "1") else 2
        places[short_name(trace)] = places.get(short_name(trace), 0) + count
    return places


def _complex(first: FloatArray, second: FloatArray, *, form: str) -> ComplexArray:
    from skrf.mathFunctions import dbdeg_2_reim, magdeg_2_reim

    if form == "ri":
        return first + 1j * second
    return np.asarray((dbdeg_2_reim if form == "db" else magdeg_2_reim)(first, second))


def _joined(blocks: list[_Block], lines: Lines, name: str) -> Table:
    first = blocks[0]
    table = network_table(
        np.concatenate([block.hertz for block in blocks]),
        {key: np.concatenate([block.traces[key] for block in blocks]) for key in first.traces},
        [number for block in blocks for number in block.rows],
        lines,
        name,
    )
    for variable in first.variables:
        cells = list(filter(None, (read_cell(block.variables[variable]) for block in blocks)))
        if cells:
            column = np.repeat([cell.value for cell in cells], [len(b.rows) for b in blocks])
            table = table.with_column(
                variable, column, setting_label(f"{variable} {cells[0].unit}")
            )
    return table
