"""A Python script that computes and draws the figure again. A user's text enters only by repr."""

import math
import pprint
import textwrap
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from typing import Any

from edgewave import Case, Measurement
from edgewave.measurements.comparing.corrections import sweeps_of
from edgewave_app.display.frame import Frame
from edgewave_app.display.plots import Plot, plots_of
from edgewave_app.exports.printing import label_of, look_of
from edgewave_app.lab.measurement_files import Loaded

# A longer measurement is read from its files, which must then lie beside the script.
MOST_POINTS_INLINE = 5000
_FACTS = ("unit", "quantity", "frequency", "scan_kind", "absolute", "synthetic", "credit")
_HELPERS = {
    "db(": """def db(field):
    with np.errstate(divide="ignore"):
        return 20 * np.log10(abs(field))""",
    "shift(": '''def shift(comparison):
    """From the solver's levels to the comparison's unit."""
    at = comparison.counted.argmax()
    return comparison.model_db[at] - db(comparison.model_field[at])''',
    "source_pattern(": '''def source_pattern(result):
    """The line source's own far field."""
    source, angles = result.case.source, np.radians(result.abscissa)
    path = source.x * np.cos(angles) + source.y * np.sin(angles)
    return np.exp(2j * np.pi * path / result.case.wavelength)''',
}


def script(frame: Frame, loaded: Mapping[str, Loaded]) -> str:
    """`loaded` is by the keys of the frame's comparisons."""
    plot = plots_of(frame)[0]
    drawing = "\n".join(_drawing(plot))
    blocks = [
        f"# Made by edgewave {version('edgewave')}.\n"
        "import matplotlib.pyplot as plt\nimport numpy as np\n\nimport edgewave as ew",
        *(f"\n{code}\n" for call, code in _HELPERS.items() if call in drawing),
        f"case = {_case(frame.case)}",
        "\n".join(_results(frame, drawing)),
        *_comparisons(frame, loaded, drawing),
        drawing,
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _case(case: Case) -> str:
    table = pprint.pformat(case.to_dict(), width=92, sort_dicts=False, compact=True)
    return f"ew.Case.from_dict(\n{textwrap.indent(table, '    ')}\n)"


def _results(frame: Frame, drawing: str) -> Iterator[str]:
    if "results[" in drawing:
        yield f"results = {{method: ew.solve(case, method) for method in {list(frame.results)!r}}}"
    for result in frame.pinned:
        if (name := f"results[{f'pinned {result.method}'!r}]") in drawing:
            yield f"pinned = {_case(result.case)}\n{name} = ew.solve(pinned, {result.method!r})"


def _comparisons(frame: Frame, loaded: Mapping[str, Loaded], drawing: str) -> Iterator[str]:
    if "comparisons[" in drawing:
        yield "comparisons = {}"
    for key, compared in frame.comparisons.items():
        if compared.comparison is None or f"comparisons[{key!r}]" not in drawing:
            continue
        each, settings = loaded[key], loaded[key].data.calibration.changes()
        # A gate needs the whole sweeps, which only the files have.
        inline = not (
            settings.get("gate") and each.data.axis != "frequency" and sweeps_of(each.data)
        )
        lines = [f"data = {_data(each.data, [f.name for f in each.file.files], inline)}"]
        keywords = [f"method={compared.comparison.method!r}"]
        if (empty := settings.pop("empty", None)) and each.data.calibration.uses_empty:
            if names := [file.name for file in each.file.empty]:
                lines.append(f"empty = {_data(empty, names, inline)}")
            elif "read_measurement" not in lines[0]:
                lines.append(f"empty = {_numbers(empty)}")
            keywords += ["empty=empty"] * (len(lines) > 1)
        keywords += [f"{name}={value!r}" for name, value in settings.items()]
        lines.append(f"comparisons[{key!r}] = ew.compare(case, data, {', '.join(keywords)})")
        yield "\n".join(lines)


def _data(data: Measurement, names: list[str], inline: bool) -> str:
    if inline and len(data.abscissa) <= MOST_POINTS_INLINE:
        return _numbers(data)
    chosen = {**data.chosen, "quantity": data.quantity}
    keywords = "".join(
        f"\n    {key}={value!r}," for key, value in chosen.items() if value is not None
    )
    files = names[0] if len(names) == 1 else names
    return f"ew.read_measurement(  # from beside this script\n    {files!r},{keywords}\n)"


def _numbers(data: Measurement) -> str:
    facts: dict[str, Any] = {name: getattr(data, name) for name in ("name", *_FACTS)}
    lines = [f"{name}={value!r}," for name, value in facts.items() if value]
    for name in ("abscissa", "level_db", "phase_deg"):
        if (values := getattr(data, name)) is not None:
            numbers = ", ".join(f"{value:.12g}" for value in values.tolist())
            wrapped = textwrap.fill(numbers, 88, break_on_hyphens=False)
            lines.append(f"{name}=[\n{textwrap.indent(wrapped, '    ')}\n],")
    body = textwrap.indent("\n".join(lines), "    ")
    return f"ew.Measurement(\n{body}\n)"


def _drawing(plot: Plot) -> Iterator[str]:
    yield 'plt.rcParams.update({"text.parse_math": False, "lines.scale_dashes": False})'
    if plot.residuals:
        yield (
            "figure, (axes, strip) = plt.subplots("
            '2, sharex=True, height_ratios=[3, 1], layout="constrained")'
        )
    else:
        yield 'figure, axes = plt.subplots(layout="constrained")'
    for name, lines in (("axes", plot.series), ("strip", plot.residuals)):
        for series in lines:
            look = {"label": label_of(series), **look_of(series)}
            keywords = ", ".join(f"{key}={_plain(value)!r}" for key, value in look.items())
            yield f"{name}.plot(\n    {series.code},\n    {keywords},\n)"
    yield f"axes.set(title={plot.title!r}, ylabel={plot.y_label!r})"
    yield f"axes.set(xlim={_plain(plot.x_ends)!r}, ylim={_plain(plot.y_ends)!r})"
    yield "axes.legend()"
    if plot.residuals:
        end = _plain(plot.residual_end)
        yield f'strip.set(ylabel="Residual (dB)", ylim=({-end!r}, {end!r}))'
    yield f"{'strip' if plot.residuals else 'axes'}.set(xlabel={plot.x_label!r})"
    if plot.credits:
        yield f"figure.supxlabel({'Data: ' + ' '.join(plot.credits)!r}, fontsize=6)"
    yield "plt.show()"


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return float(f"{value:.6g}") if isinstance(value, float) and math.isfinite(value) else value
