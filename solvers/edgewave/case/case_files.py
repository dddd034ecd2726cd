"""Cases on disk, as TOML or JSON."""

import json
import os
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import tomli_w

from edgewave.case.case import Case, check_is_case
from edgewave.case.files import decode_text, read_bytes, replacing
from edgewave.case.limits import MOST_CASE_BYTES
from edgewave.errors import InputError, shown

# Text pasted from a page or a word processor brings spaces and signs that only look plain.
_ODD_SPACES = str.maketrans("\u00a0\u202f\u2212", "  -")
_LOOK_ALIKES = _ODD_SPACES | str.maketrans("“”‘’", "\"\"''")


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read a case from a TOML or JSON file.

    Examples:
        >>> ew.save_case(case, "strip.toml")
        >>> ew.load_case("strip.toml") == case
        True
    """
    return parse_case(read_bytes(path, MOST_CASE_BYTES), Path(path).name)


def save_case(case: Case, path: str | os.PathLike[str]) -> None:
    """Write a case as TOML or JSON, by the file's extension. A failure leaves the old file.

    Examples:
        >>> ew.save_case(case, "strip.json")
    """
    check_is_case(case)
    text = format_case(case, Path(path).suffix)
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def format_case(case: Case, extension: str) -> str:
    """The text of a case file, for the extension .toml or .json."""
    match extension.lower():
        case ".toml":
            return tomli_w.dumps(case.to_dict())
        case ".json":
            return json.dumps(case.to_dict(), indent=2, ensure_ascii=False) + "\n"
    raise InputError(f"a case cannot be saved as {shown(extension)}; use .toml or .json")


def parse_case(content: bytes, name: str) -> Case:
    """The case in a file's content. The text decides the format, since files get renamed."""
    text = decode_text(content, name).translate(_LOOK_ALIKES)
    if not text.strip():
        raise InputError(f"{shown(name)} is empty; a case has a wavelength, scene, source and scan")
    is_json = text.lstrip().startswith("{") or (name.lower().endswith(".json") and "=" not in text)
    if not is_json:
        return Case.from_dict(parse_toml(text, name, "case"))
    with _refusing(name, "JSON", "case"):
        table = json.loads(text, object_pairs_hook=_unique)
    return Case.from_dict(table)


def parse_toml(text: str, name: str, holding: str) -> dict[str, Any]:
    """The table in a TOML text, or an InputError that calls it a `holding`.

    Curly quotes are straightened only if need be, since in a sentence they are meant.
    """
    with _refusing(name, "TOML", holding):
        *gentler, plainest = dict.fromkeys(map(text.translate, ({}, _ODD_SPACES, _LOOK_ALIKES)))
        for attempt in gentler:
            with suppress(tomllib.TOMLDecodeError):
                return tomllib.loads(attempt)
        return tomllib.loads(plainest)


@contextmanager
def _refusing(name: str, language: str, holding: str) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError(f"{shown(name)} is nested too deeply to be a {holding}") from None
    except ValueError as error:
        raise InputError(f"{shown(name)} is not a valid {language} {holding}: {error}") from error


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object as a dict. A key that stands twice is an error, where JSON keeps the last."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {shown(key)} stands twice")
        table[key] = value
    return table
