"""What the reader made of a file, with a control for each of its guesses."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from edgewave import Measurement
from edgewave.measurements.measurement import QUANTITIES
from edgewave.measurements.options import COLUMN_KEYWORDS, NO_COLUMN, UNIT_KEYWORDS
from edgewave.measurements.units import spell, spell_frequency
from edgewave_app.lab.loader import Loader, holds_both_fields
from edgewave_app.lab.measurement_files import MeasurementFile, Reading
from edgewave_app.views.rows import Row, button, group, select, table, words

LABELS = {
    "data_set": "Data set",
    "frequency": "Measured at",
    "angle": "Sweep at",
    "view": "View",
    "name_field": "Number in name",
    "quantity": "Quantity",
    "abscissa_column": "Abscissa",
    "abscissa_unit": "Abscissa unit",
    "level_column": "Values",
    "level_unit": "Values are",
    "phase_column": "Phase or imaginary",
    "phase_unit": "Phase unit",
}
_WORDS = {
    "total": "total field",
    "scattered": "scattered field",
    "rcs": "radar cross section",
    "echo-width": "echo width, dB re 1 m",
    "echo-width-per-wavelength": "echo width, dB re λ",
    "magnitude": "linear magnitude",
    "power": "linear power",
    "real-imaginary": "real and imaginary",
}
_CURVE = "Curve"
_MOST_OPTIONS = 2000
_MOST_PREVIEW_COLUMNS = 12


def _spelt(keyword: str, value: Any) -> str:
    if keyword == "frequency":
        return spell_frequency(value)
    if keyword == "angle":
        return spell(value, "deg")
    if keyword in COLUMN_KEYWORDS:
        return f"column {value}" if isinstance(value, int) else str(value)
    return str(value) if keyword == "data_set" else _WORDS.get(value, str(value))


def _picker(
    loader: Loader,
    keyword: str,
    offered: Sequence[Any],
    picked: Any,
    unset: str | None = None,
    label: str = "",
) -> Row:
    """`unset` is the option that leaves the keyword to the reader."""
    step = len(offered) // _MOST_OPTIONS + 1
    kept = [value for i, value in enumerate(offered) if i % step == 0 or value == picked]
    options = ({unset: None} if unset else {}) | {_spelt(keyword, value): value for value in kept}
    if label == _CURVE:  # which takes the imaginary part along
        options = {option.removesuffix(" re"): value for option, value in options.items()}
    return select(label or LABELS[keyword], options, picked, partial(loader.choose, keyword))


def choice_rows(loader: Loader, data: Measurement) -> Iterator[Row]:
    """Which of the file's curves is on show."""
    for keyword, values in data.choices.items():
        if len(values) > 1 and keyword != "quantity":
            unset = "no: all angles" if keyword == "angle" else None
            label = _CURVE if keyword == "level_column" else ""
            yield _picker(loader, keyword, values, data.chosen.get(keyword), unset, label)


def doubt_rows(loader: Loader) -> Iterator[Row]:
    _, reading = next(iter(loader.doubts.values()))
    yield words(reading.refusal[0].upper() + reading.refusal[1:] + ".", "warning")
    if reading.keyword:
        yield _picker(loader, reading.keyword, reading.offered, None, "choose…")
    yield button("Leave it", loader.remove)


def reading_rows(loader: Loader, file: MeasurementFile, reading: Reading) -> Iterator[Row]:
    data, preview = reading.data, reading.preview
    if data is None:
        yield words(reading.refusal[0].upper() + reading.refusal[1:] + ".", "warning")
    heads = [_spelt("level_column", key) for key in preview.keys]
    yield table([row[:_MOST_PREVIEW_COLUMNS] for row in (heads, *preview.rows)])
    if data is None and len(preview.data_sets) > 1:
        yield _picker(loader, "data_set", preview.data_sets, file.keywords.get("data_set"), "first")
    # A publisher's layout leaves nothing to guess.
    if data is None or "abscissa_column" in data.chosen:
        yield from _guess_rows(loader, file, reading)
    yield from (words(guess, "note") for guess in (data.guesses if data else ()))
    copy = button(
        "Keep, and go on with a copy",
        loader.duplicate,
        help="To see this curve beside another frequency, view or file",
    )
    yield group(*[copy] * (data is not None), button("Remove", loader.remove))


def _guess_rows(loader: Loader, file: MeasurementFile, reading: Reading) -> Iterator[Row]:
    data, keys = reading.data, reading.preview.keys
    chosen = {"quantity": data.quantity, **data.chosen} if data else {}
    offers: dict[str, Sequence[Any]] = {}
    for column, (unit, units) in zip(COLUMN_KEYWORDS, UNIT_KEYWORDS.items(), strict=True):
        offers[column] = (*keys, NO_COLUMN) if column == "phase_column" else keys
        if data is None or unit in chosen:
            offers[unit] = units
    if not (data and holds_both_fields(data)):
        offers["quantity"] = QUANTITIES
    for keyword, offered in offers.items():
        given, found = file.keywords.get(keyword), chosen.get(keyword)
        unset = "auto" if given is not None or found is None else f"auto: {_spelt(keyword, found)}"
        yield _picker(loader, keyword, offered, given, unset)
