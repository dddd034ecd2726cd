"""What Touchstone, CITI and MDIF files share: matrices of S-parameters over frequency."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.simulators import simulator_named
from edgewave.measurements.formats.table import SAMPLE, Table
from edgewave.numerics.arrays import ComplexArray, FloatArray

HERTZ_LABEL = "frequency (Hz)"


def stream_of(texts: Iterable[str], name: str) -> io.StringIO:
    """Lines as the named, open file that scikit-rf's parsers take."""
    stream = io.StringIO("\n".join(texts) + "\n")
    stream.name = name
    return stream


def with_plain_numbers(text: str) -> str:
    """A row of numbers without the decimal commas and typographic signs of some locales."""
    return text.replace(",", ".").replace("−", "-").replace(";", " ").replace('"', " ")


def traces_of(
    matrices: ComplexArray, ports: Sequence[tuple[str, int]] = ()
) -> dict[str, ComplexArray]:
    """Each element of `matrices[frequency, receiver, source]` by its name, such as "S21".

    For a mixed-mode matrix, `ports` has the mode ("s", "d" or "c") and the port of each row.
    Names are then as "Sdd21".
    """
    ports = ports or [("", number + 1) for number in range(matrices.shape[1])]
    traces = {}
    for column, (source_mode, source) in enumerate(ports):
        for row, (mode, receiver) in enumerate(ports):
            between = "," if max(receiver, source) > 9 else ""
            traces[f"S{mode}{source_mode}{receiver}{between}{source}"] = matrices[:, row, column]
    return traces


def network_table(
    hertz: FloatArray,
    traces: Mapping[str, ComplexArray],
    rows: Sequence[int],
    lines: Lines,
    name: str,
) -> Table:
    """A table of complex traces, less those that an analyser left as zeros.

    `rows` has each frequency's line number, and `lines` is the whole file.
    """
    if not len(hertz):
        raise InputError(f"{shown(name)} has no rows of numbers")
    columns, meanings = [hertz], {HERTZ_LABEL: Label.stated("frequency", "Hz")}
    for trace, values in traces.items():
        if values.any():
            columns += [values.real, values.imag]
            meanings[f"{trace} re"] = Label.stated("real", None, trace)
            meanings[f"{trace} im"] = Label.stated("imaginary", None, trace)
    if len(columns) == 1:
        raise InputError(f"every parameter in {shown(name)} is zero")
    comments = (text[:500] for text in lines.texts[:SAMPLE] if re.match(r"\s*[!#]|COMMENT", text))
    simulator = simulator_named(" ".join(comments))
    return Table(name, tuple(meanings), tuple(columns), rows, (), meanings, simulator)


def short_name(trace: str) -> str:
    """The name "S21" for S[2,1] or S(2,1). Any other name stays as it is."""
    return re.sub(r"^([A-Za-z])[\[(](\d),(\d)[\])]$", lambda m: m[1].upper() + m[2] + m[3], trace)
