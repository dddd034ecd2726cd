"""CITIfiles: lists of the variables' values, then a block of pairs for each array of data.

scikit-rf decodes each array. It is given them one at a time, since it refuses a file that has only
part of a matrix or a SEG_LIST, as analysers write them.
"""

import math
import re
from itertools import pairwise

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import damage_refused
from edgewave.measurements.formats.blocks import setting_label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.networks import network_table, short_name, stream_of
from edgewave.measurements.formats.splitting import bare
from edgewave.measurements.formats.table import Table, check_count, check_size, data_sets
from edgewave.numerics.arrays import ComplexArray, FloatArray

_START = re.compile(r'[\s"]*CITIFILE\b', re.IGNORECASE)
_SECTION_ENDS = {"VAR_LIST_BEGIN": "VAR_LIST_END", "SEG_LIST_BEGIN": "SEG_LIST_END", "BEGIN": "END"}
_PAIRS = ("RI", "MAGANGLE", "DBANGLE")


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each package, with a column for each variable and two for each array."""
    if not lines.head_has(_START):
        return {}
    starts = list(lines.matching(_START))
    check_count(len(starts), name)
    with damage_refused(name, "a CITIfile"), np.errstate(all="ignore"):
        packages = [_package(lines[a:b], name) for a, b in pairwise([*starts, len(lines)])]
    titles, found = zip(*packages, strict=True)
    return data_sets(titles, found)


def _package(lines: Lines, name: str) -> tuple[str, Table]:
    title, counts, forms = "", dict[str, int](), dict[str, str]()
    lists: list[FloatArray] = []
    arrays: list[Lines] = []
    texts, index = [bare(text).replace("−", "-") for text in lines.texts], 0
    while index < len(texts):
        keyword, *words = texts[index].split() or [""]
        keyword, index = keyword.upper(), index + 1
        if keyword == "NAME":
            title = " ".join(words)
        elif keyword == "VAR":
            if len(words) < 2 or not words[-1].isdecimal():
                raise ValueError(f"line {lines.numbers[index - 1]} is not as in 'VAR FREQ MAG 201'")
            counts[words[0]] = int(words[-1])
        elif keyword == "DATA":
            forms["".join(words[:-1])] = words[-1].upper()
        elif end := _SECTION_ENDS.get(keyword):
            stop = next((i for i in range(index, len(texts)) if texts[i].upper() == end), None)
            if stop is None:
                raise ValueError(f"the {keyword} at line {lines.numbers[index - 1]} has no {end}")
            if keyword == "BEGIN":
                arrays.append(Lines(lines.numbers[index:stop], texts[index:stop]))
            else:
                lists.append(np.concatenate([_values(text, name) for text in texts[index:stop]]))
            index = stop + 1
    size = math.prod(counts.values())
    if not forms or len(arrays) != len(forms) or {len(array) for array in arrays} != {size}:
        raise ValueError(f"it needs a block of {size} rows for each DATA line")
    if list(map(len, lists)) != list(counts.values()):
        raise ValueError("it does not list the values of each VAR, such as its frequencies")
    # The last variable changes fastest.
    grids = dict(zip(counts, np.meshgrid(*lists, indexing="ij"), strict=True))
    frequency = next((key for key in grids if key.lower().startswith("freq")), None)
    if frequency is None:
        raise InputError(f"{shown(name)} has no variable FREQ; only sweeps of frequency are read")
    traces = {
        short_name(trace): _decoded(array, form)
        for (trace, form), array in zip(forms.items(), arrays, strict=True)
        if not trace.upper().startswith("PORTZ")
    }
    table = network_table(grids.pop(frequency).ravel(), traces, arrays[0].numbers, lines, name)
    for variable, grid in grids.items():
        table = table.with_column(variable, grid.ravel(), setting_label(variable))
    return title, table


def _values(text: str, name: str) -> FloatArray:
    """The value on a line of a VAR_LIST, or those of a line "SEG start stop count"."""
    if not text.upper().startswith("SEG"):
        return np.array([float(text)])
    start, stop, count = text.split()[1:]
    check_size(int(count), 1, name)
    return np.linspace(float(start), float(stop), int(count))


def _decoded(array: Lines, form: str) -> ComplexArray:
    from skrf.io.citi import Citi

    if form not in _PAIRS:
        raise ValueError(f"its format {shown(form)} is not RI, MAGANGLE or DBANGLE")
    pairs = [re.sub(r'[\s,;"]+', ",", text) for text in array.texts]
    if wrong := [n for n, pair in zip(array.numbers, pairs, strict=True) if pair.count(",") != 1]:
        raise ValueError(f"line {wrong[0]} is not two numbers with decimal points")
    rows = map(str, range(1, len(pairs) + 1))
    head = f"VAR freq MAG {len(pairs)}", f"DATA S[1,1] {form}", "VAR_LIST_BEGIN", *rows
    [network] = Citi(
        stream_of([*head, "VAR_LIST_END", "BEGIN", *pairs, "END"], "file.cti")
    ).networks
    return np.asarray(network.s[:, 0, 0])
