"""The one exception that a user's mistake raises, and help with wording it."""

import difflib
import reprlib
from collections.abc import Iterable, Sequence

_short = reprlib.Repr()
_short.maxlevel, _short.maxlist, _short.maxtuple, _short.maxdict = 2, 4, 4, 3
_short.maxstring = _short.maxother = 48


class InputError(ValueError):
    """A mistake in a case or a file, as one sentence: the field, the value and what is allowed."""


def shown(value: object) -> str:
    """A user's value as an error shows it: short, and on one line."""
    if isinstance(value, float):
        return f"{value:.12g}"
    try:
        return _short.repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a huge number"


def listed(words: Iterable[str], joint: str = "or") -> str:
    """Words joined as in a sentence: "a, b or c"."""
    *first, last = list(words) or ["nothing"]
    return f"{', '.join(first)} {joint} {last}" if first else last


def advice(wrong: object, allowed: Sequence[str]) -> str:
    """The end of a sentence that lists the allowed words, led by the likely one."""
    close = isinstance(wrong, str) and difflib.get_close_matches(wrong[:80].lower(), allowed, n=1)
    if close and len(allowed) > 1:
        return f"did you mean {close[0]!r} (one of {', '.join(allowed)})?"
    return f"use {listed(allowed)}"
