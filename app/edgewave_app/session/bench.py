"""A visitor's measurements and fit, as one value that undo can put back."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Self

from edgewave import InputError
from edgewave.case import Case
from edgewave.measurements import MOST_MEASUREMENT_BYTES, File, scaled_lengths
from edgewave_app.session.fits import FitRecord
from edgewave_app.session.measurement_files import Loaded
from edgewave_app.session.snapshot import UPLOAD, DataName
from edgewave_app.session.switching import length_factor

MOST_DRAWN_FILES = 8
# With those that are set aside.
MOST_FILES = 40


@dataclass(frozen=True)
class Bench:
    """`loaded` are known by their labels. Those not set aside are drawn beside the active one."""

    loaded: tuple[Loaded, ...] = ()
    active_label: str | None = None
    fit: FitRecord | None = None

    def find(self, label: str | None) -> Loaded | None:
        return next((each for each in self.loaded if each.file.label == label), None)

    @property
    def active(self) -> Loaded | None:
        return self.find(self.active_label)

    @property
    def drawn(self) -> tuple[Loaded, ...]:
        """The active one first; none without it."""
        if (active := self.active) is None:
            return ()
        return active, *(each for each in self.loaded if each is not active and not each.file.aside)

    @property
    def name(self) -> DataName | None:
        """How a link names the active one."""
        if self.active is None:
            return None
        file = self.active.file
        if isinstance(file.source, tuple):
            return UPLOAD
        return DataName(file.source.label, dict(file.keywords))

    def uploads(self) -> Iterator[File]:
        """The files that it holds in memory."""
        files = [each.file for each in self.loaded] + list(
            self.fit.fitted.files if self.fit else ()
        )
        return (upload for file in files for upload in file.uploads)

    @property
    def size(self) -> int:
        """The bytes of those files."""
        return sum({id(file.content): len(file.content) for file in self.uploads()}.values())

    def free_label(self, label: str) -> str:
        labels = (label if number == 1 else f"{label} ({number})" for number in count(1))
        return next(each for each in labels if self.find(each) is None)

    def holding(self, loaded: Loaded) -> Self:
        """With this one in place of any that has its label."""
        if (old := self.find(loaded.file.label)) is None:
            return replace(self, loaded=(*self.loaded, loaded))
        return replace(self, loaded=tuple(loaded if each is old else each for each in self.loaded))

    def showing(self, loaded: Loaded | None) -> Self:
        """With another one active, or none. The last one goes unless it is kept."""
        label, last, bench = loaded.file.label if loaded else None, self.active, self
        if last and not last.file.kept and last.file.label != label:
            bench = self.without(last)
        if loaded:
            bench = bench.holding(loaded.changed(aside=False) if loaded.file.aside else loaded)
        return replace(bench, active_label=label)

    def without(self, loaded: Loaded) -> Self:
        rest = tuple(each for each in self.loaded if each is not loaded)
        drawn = (each.file.label for each in reversed(rest) if not each.file.aside)
        label = next(drawn, None) if loaded is self.active else self.active_label
        return replace(self, loaded=rest, active_label=label)

    def with_uploads_of(self, other: "Bench") -> Self:
        """With the other's uploads that this one lacks, set aside."""
        bench = self
        for each in other.loaded:
            own = isinstance(each.file.source, tuple)
            if own and not any(each.file.source == loaded.file.source for loaded in self.loaded):
                bench = bench.holding(
                    each.changed(label=bench.free_label(each.file.label), aside=True)
                )
        return bench

    def converted(self, old: Case, new: Case) -> Self:
        """With each calibration's lengths in the new case's unit: 5 mm must not become 5 cm."""
        if old.unit == new.unit:
            return self
        bench, factor = self, length_factor(old, new)
        for each in self.loaded:
            if lengths := scaled_lengths(each.data, factor, on_a_line=old.scan.axis == "distance"):
                bench = bench.holding(each.calibrated(**lengths))
        return bench

    def check_room(self) -> None:
        drawn = sum(not each.file.aside for each in self.loaded)
        if (
            drawn > MOST_DRAWN_FILES
            or len(self.loaded) > MOST_FILES
            or self.size > MOST_MEASUREMENT_BYTES
        ):
            raise InputError(
                f"the page holds up to {MOST_DRAWN_FILES} measurements, of "
                f"{MOST_MEASUREMENT_BYTES / 1e6:g} MB in all; remove one in the Lab tab"
            )
