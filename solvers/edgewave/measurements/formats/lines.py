"""The lines of a text, each with its number in the file."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, overload

from edgewave.errors import InputError, shown
from edgewave.measurements.limits import MOST_HEADER_LINES, MOST_LINE_LENGTH, MOST_ROWS

_HEAD = 200
_FILLER = ' \t\u00a0,;|"-=+:_*#%!\x1a'  # all that an empty row or a ruled line holds


class Line(NamedTuple):
    """A line of text, and its number in the file from 1."""

    number: int
    text: str


@dataclass(frozen=True)
class Lines(Sequence[Line]):
    """A sequence of `Line`s.

    It is kept as two lists, since the garbage collector would walk a million pairs again and again.
    """

    numbers: Sequence[int]
    texts: Sequence[str]

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[Line]:
        return map(Line, self.numbers, self.texts)

    @overload
    def __getitem__(self, index: int) -> Line: ...
    @overload
    def __getitem__(self, index: slice) -> "Lines": ...
    def __getitem__(self, index: int | slice) -> "Line | Lines":
        if isinstance(index, slice):
            return Lines(self.numbers[index], self.texts[index])
        return Line(self.numbers[index], self.texts[index])

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Lines":
        """The same lines, in this form."""
        return cls([line.number for line in lines], [line.text for line in lines])

    def matching(self, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
        """By their indices, the lines that start with a pattern."""
        return {i: match for i, match in enumerate(map(pattern.match, self.texts)) if match}

    def head_has(self, pattern: re.Pattern[str]) -> bool:
        """Whether one of the first lines starts with a pattern."""
        return any(pattern.match(text[:1000]) for text in self.texts[:_HEAD])

    def without(self, unwanted: Callable[[str], object]) -> "Lines":
        """The lines for whose text `unwanted` is false."""
        kept = [not unwanted(text) for text in self.texts]
        if all(kept):
            return self
        return Lines(list(compress(self.numbers, kept)), list(compress(self.texts, kept)))


def text_lines(text: str, name: str) -> Lines:
    """The lines of a text that hold more than delimiters or a rule."""
    # Headers, comments and empty lines are no rows; the rows are counted once they are found.
    if text.count("\n") > 2 * MOST_ROWS + MOST_HEADER_LINES:
        raise InputError(f"{shown(name)} has more rows than the limit of {MOST_ROWS:,}; split it")
    texts = text.removesuffix("\n").split("\n")
    lines = Lines(range(1, len(texts) + 1), texts).without(lambda line: not line.strip(_FILLER))
    if not lines:
        raise InputError(f"{shown(name)} is empty; a measurement has rows of angle and level")
    return lines


def check_lengths(lines: Lines, name: str) -> None:
    """Refuse a line that is too long for a row of a table."""
    if max(map(len, lines.texts)) > MOST_LINE_LENGTH:
        number = next(line.number for line in lines if len(line.text) > MOST_LINE_LENGTH)
        raise InputError(
            f"line {number} of {shown(name)} is longer than the limit of "
            f"{MOST_LINE_LENGTH:,} characters; give each angle a row of its own"
        )
