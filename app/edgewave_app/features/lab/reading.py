"""What the reader made of a file, with a control for each of its choices and guesses."""

from collections.abc import Iterator, Sequence
from typing import Any

import param

from edgewave import Measurement
from edgewave.measurements import COLUMN_KEYWORDS, NO_COLUMN, QUANTITIES, UNIT_KEYWORDS, spell
from edgewave_app.features.lab.loader import Loader
from edgewave_app.session.measurement_files import PREVIEW_COLUMNS
from edgewave_app.ui.parameters import Mirror, action
from edgewave_app.ui.widgets import Widget, group, table, words

LABELS = {
    "data_set": "Data set",
    "frequency": "Measured at",
    "angle": "Sweep at",
    "view": "View",
    "cut": "Cut",
    "name_field": "Number in name",
    "model": "Model",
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
    "strip": "2-D strip",
    "plate": "3-D plate",
    "magnitude": "linear magnitude",
    "power": "linear power",
    "real-imaginary": "real and imaginary",
}
_MOST_OPTIONS = 2000

_Keywords: Any = Mirror.declaring(
    "Keywords", {keyword: param.Parameter(label=label) for keyword, label in LABELS.items()}
)


class ReadingChoices(_Keywords):  # type: ignore[misc]
    """The reader's keywords for the file in hand. Setting one reads the file again."""

    def __init__(self, loader: Loader) -> None:
        super().__init__(loader.choose)
        assert loader.in_hand
        self._loader, (self._file, self._reading) = loader, loader.in_hand

    @action("Keep, and go on with a copy", "To see this curve beside another frequency or view")
    def duplicate(self) -> None:
        self._loader.duplicate()

    @action("Remove")
    def remove(self) -> None:
        self._loader.remove()

    def beside_the_file(self) -> Iterator[Any]:
        """The reader's question, or else which of the file's curves is on show."""
        reading, data = self._reading, self._reading.data
        if data is None:
            yield self._refusal()
            if reading.keyword:
                yield self._picker(reading.keyword, reading.offered, None, "choose…")
            yield Widget(self.param.remove, label="Leave it")
            return
        for keyword, values in data.choices.items():
            if len(values) > 1 and keyword != "quantity":
                unset = "no: all angles" if keyword == "angle" else None
                yield self._picker(keyword, values, data.chosen.get(keyword), unset, short=True)
        if data.origin != "measured":
            yield words(f"{data.origin.capitalize()}: computed, not measured.", "quiet")
        if data.credit:
            yield words(data.credit, "quiet")

    def in_full(self) -> Iterator[Any]:
        data, preview = self._reading.data, self._reading.preview
        if data is None:
            yield self._refusal()
        heads = [_spelt("level_column", key) for key in preview.keys[:PREVIEW_COLUMNS]]
        yield table([heads, *preview.rows])
        if data is None and len(preview.data_sets) > 1:
            picked = self._file.keywords.get("data_set")
            yield self._picker("data_set", preview.data_sets, picked, "first")
        # A publisher's layout leaves nothing to guess.
        if data is None or "abscissa_column" in data.chosen:
            yield from self._guesses()
        yield from (words(guess, "note") for guess in (data.guesses if data else ()))
        yield group(*[self.param.duplicate] * (data is not None), self.param.remove)

    def _refusal(self) -> dict[str, Any]:
        refusal = self._reading.refusal
        return words(f"{refusal[0].upper()}{refusal[1:]}.", "warning")

    def _guesses(self) -> Iterator[Widget]:
        data, keys = self._reading.data, self._reading.preview.keys
        chosen = {"quantity": data.quantity, **data.chosen} if data else {}
        offers: dict[str, Sequence[Any]] = {}
        for column, (unit, units) in zip(COLUMN_KEYWORDS, UNIT_KEYWORDS.items(), strict=True):
            offers[column] = (*keys, NO_COLUMN) if column == "phase_column" else keys
            if data is None or unit in chosen:
                offers[unit] = units
        if not (data and holds_both_fields(data)):
            offers["quantity"] = QUANTITIES
        for keyword, offered in offers.items():
            given, found = self._file.keywords.get(keyword), chosen.get(keyword)
            is_open = given is not None or found is None
            yield self._picker(
                keyword, offered, given, "auto" if is_open else f"auto: {_spelt(keyword, found)}"
            )

    def _picker(
        self,
        keyword: str,
        offered: Sequence[Any],
        picked: Any,
        unset: str | None,
        short: bool = False,
    ) -> Widget:
        """The list for one keyword of the reader.

        `unset` is the option that leaves the keyword to the reader.
        """
        step = len(offered) // _MOST_OPTIONS + 1
        kept = [value for i, value in enumerate(offered) if i % step == 0 or value == picked]
        options = ({unset: None} if unset else {}) | {_spelt(keyword, each): each for each in kept}
        if short and keyword == "level_column":  # which takes the imaginary part along
            options = {option.removesuffix(" re"): value for option, value in options.items()}
            return Widget(self.param[keyword], options=options, value=picked, label="Curve")
        return Widget(self.param[keyword], options=options, value=picked)


def holds_both_fields(data: Measurement) -> bool:
    return set(data.choices.get("quantity", ())) == {"total", "scattered"}


def _spelt(keyword: str, value: Any) -> str:
    if keyword in ("frequency", "angle"):
        return spell(value, "Hz" if keyword == "frequency" else "deg")
    if keyword in COLUMN_KEYWORDS:
        return f"column {value}" if isinstance(value, int) else str(value)
    return str(value) if keyword == "data_set" else _WORDS.get(value, str(value))
