"""A Python script that computes and draws the figure again. A user's text enters only by repr."""

import pprint
import textwrap
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from typing import Any

from edgewave import Measurement, Result
from edgewave.case import Case, Scene
from edgewave.measurements import sweeps_of
from edgewave_app.session.bench import Bench
from edgewave_app.session.frame import Frame

# A longer measurement is read from its files, which must then lie beside the script.
MOST_POINTS_INLINE = 5000
_FACTS = (
    "unit",
    "quantity",
    "frequency",
    "scan_kind",
    "absolute",
    "synthetic",
    "simulator",
    "credit",
)


def script(frame: Frame, bench: Bench) -> str:
    display, comparisons = frame.display, list(_comparisons(frame, bench))
    solved = [_solving("case", result) for result in frame.results.values()]
    solved += [_solving("pinned", result) for result in frame.pinned]
    options = f"quantity={display.quantity!r}, scattered={display.scattered}"
    curves = f"result.plot({options})"
    if frame.pinned:
        curves += '.relabel(result.method + ", pinned" * (result.case is pinned))'
    figures = [f"hv.Overlay([{curves} for result in results])"] * bool(solved)
    if solved and frame.case.scan.axis == "angle":
        polar = curves.replace(options, '"polar", ' + options.replace("phase", "level"))
        figures.append(f"hv.Overlay([{polar} for result in results])")
    figures += ["*(comparison.plot() for comparison in comparisons)"] * bool(comparisons)
    blocks = [
        f"# Made by edgewave {version('edgewave')}.",
        "import holoviews as hv\n\nimport edgewave as ew",
        f"case = {_case(frame.case)}",
        f"pinned = {_case(frame.pin)}" if frame.pin else "",
        f"results = {_listed(solved)}",
        *(["comparisons = []", *comparisons] if comparisons else []),
        f"figures = {_listed(figures)}",
        "figure = hv.Layout(figures).cols(1).opts(shared_axes=False)",
        'hv.save(figure, "figure.html", resources="inline")',
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _solving(name: str, result: Result) -> str:
    tolerance = result.case.scene.plot_tolerance
    loose = f", tolerance={tolerance:g}" if tolerance != Scene.plot_tolerance else ""
    component = f".component({result.taken_from[1]!r})" if result.taken_from else ""
    return f"ew.solve({name}, {result.method!r}{loose}){component}"


def _listed(items: Sequence[str]) -> str:
    return "[\n" + "".join(f"    {item},\n" for item in items) + "]"


def _case(case: Case) -> str:
    table = pprint.pformat(case.to_dict(), width=92, sort_dicts=False, compact=True)
    return f"ew.Case.from_dict(\n{textwrap.indent(table, '    ')}\n)"


def _comparisons(frame: Frame, bench: Bench) -> Iterator[str]:
    for compared, each in zip((frame.compared, *frame.others), bench.drawn, strict=False):
        if compared is None or compared.comparison is None:
            continue
        settings = each.data.calibration.changes()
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
        own = (
            "case"
            if compared.comparison.case.frequency == frame.case.frequency
            else "data.case_at_own_frequency(case)"
        )
        lines.append(f"comparisons.append(ew.compare({own}, data, {', '.join(keywords)}))")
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
