"""A lesson, and how one is read and checked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import edgewave as ew
from edgewave.case import (
    SCENES,
    Choice,
    check_keys,
    decode_text,
    parse_toml,
    read_list,
    read_number,
    read_table,
)
from edgewave.errors import advice, shown
from edgewave_app.features.lessons.numbers import check_placeholders
from edgewave_app.session.case_values import case_values
from edgewave_app.session.links import read_link
from edgewave_app.session.settings import Settings, read_view
from edgewave_app.session.snapshot import KEYS, Snapshot
from edgewave_app.session.view import View
from edgewave_app.style import FIRST_TICKED, MEASURED

FORMAT = 1
MOST_BYTES, MOST_STEPS, MOST_CONTROLS = 200_000, 50, 8
LONGEST_TITLE, LONGEST_TEXT = 80, 3000


@dataclass(frozen=True)
class Step:
    """One step of a lesson: its words, its controls and the page that it sets up.

    `controls` are dotted names, such as scene.width.
    """

    title: str
    text: str
    controls: tuple[str, ...]
    snapshot: Snapshot


@dataclass(frozen=True)
class Lesson:
    title: str
    source: str
    steps: tuple[Step, ...]


@cache
def shipped_lessons() -> Mapping[str, Lesson]:
    """The lessons that come with edgewave, by name, in the order of their files' numbers."""
    lessons = {}
    for path in sorted(
        Path(__file__).parent.glob("*.toml"), key=lambda each: int(each.stem.split("-")[0])
    ):
        name = path.stem.partition("-")[2]
        lessons[name] = parse_lesson(path.read_bytes(), path.name)
    return lessons


def parse_lesson(content: bytes, name: str, branches: Sequence[type[Settings]] = ()) -> Lesson:
    """The lesson in a TOML file, or an InputError that names the faulty step.

    With the `branches` of a session, each step's view is checked against their settings.
    """
    if len(content) > MOST_BYTES:
        raise ew.InputError(f"{shown(name)} is larger than the limit of {MOST_BYTES // 1000} kB")
    table = parse_toml(decode_text(content, name), name, "lesson")
    with _naming(shown(name)):
        if (version := read_number("format", table.get("format", FORMAT))) != FORMAT:
            raise ew.InputError(
                f"format = {shown(version)} is unknown; this edgewave reads {FORMAT}"
            )
        check_keys(
            "the lesson", table, ["format", "title", "source", "step", *KEYS], ["title", "step"]
        )
        title = _read_text("title", table["title"], LONGEST_TITLE)
        source = _read_text("source", table.get("source", ""), LONGEST_TEXT)
        listed = read_list("step", table["step"], "[[step]] tables", 1, MOST_STEPS)
    shared, steps = {key: table[key] for key in KEYS if key in table}, []
    for number, each in enumerate(listed, 1):
        with _naming(f"{shown(name)}, step {number}"):
            steps.append(_read_step(read_table("the step", each), shared, branches))
    return Lesson(title, source, tuple(steps))


@contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except ew.InputError as error:
        raise ew.InputError(f"in {place}, {error}") from error


def _read_step(
    table: Mapping[str, Any], shared: Mapping[str, Any], branches: Sequence[type[Settings]]
) -> Step:
    check_keys("the step", table, ["title", "text", "controls", "link", *KEYS], ["title", "text"])
    linked = "link" in table
    base = read_link(_read_text("link", table["link"], MOST_BYTES)) if linked else shared
    own = {key: table[key] for key in KEYS if key in table}
    merged = _merged(_without_other_dimensions(base, own), own, depth=3)
    if "case" not in merged:
        raise ew.InputError("there is no case; give a link, or a case here or for the whole lesson")
    if "pinned" in merged:
        merged["pinned"] = _merged(merged["case"], merged["pinned"], depth=2)
    snapshot = Snapshot.from_dict(merged)
    case, methods = snapshot.case, ew.methods(snapshot.case)
    view, curves = snapshot.view, View.read(snapshot.view)["curves"]
    if branches:
        read_view(view, branches, strict=not linked)
    if not linked:  # the page keeps ticks on methods of other scenes, and its links hold them
        for name in sorted(set(curves) - FIRST_TICKED):
            Choice("", "", (*methods, MEASURED)).read("view.curves", name)
        Choice("", "", methods).read("view.map_method", view.get("map_method", "exact"))
        if titles := tuple(filter(None, (getattr(kind, "title", None) for kind in branches))):
            Choice("", "", titles).read("view.tab", view.get("tab", "Curves"))
    paths = [each.path for each in case_values(case)]
    known = list(dict.fromkeys([*(".".join(path.split(".")[:2]) for path in paths), *paths]))
    controls = read_list("controls", table.get("controls", []), "names", 0, MOST_CONTROLS)
    for control in controls:
        if control not in known:
            raise ew.InputError(
                f"the control {shown(control)} is unknown; {advice(control, known)}"
            )
    text = _read_text("text", table["text"], LONGEST_TEXT)
    check_placeholders(text, snapshot, curves)
    title = _read_text("title", table["title"], LONGEST_TITLE)
    return Step(title, text, tuple(dict.fromkeys(map(str, controls))), snapshot)


def _without_other_dimensions(base: Mapping[str, Any], own: Mapping[str, Any]) -> Mapping[str, Any]:
    """A 2-D scene's source and scan are no start for a 3-D one's, although their kinds agree."""

    def dimensions(table: Any) -> int | None:
        for key in ("case", "scene", "kind"):
            table = table.get(key) if isinstance(table, Mapping) else None
        return SCENES[table].dimensions if isinstance(table, str) and table in SCENES else None

    if {dimensions(base), dimensions(own)} != {2, 3}:
        return base
    named = (
        key for key in ("source", "scan") if "kind" in read_table(key, own["case"].get(key, {}))
    )
    return {**base, "case": {**base["case"], **dict.fromkeys(named)}}


def _merged(base: Any, changes: Any, depth: int) -> Any:
    """A step's table laid over the lesson's.

    Tables merge key by key, but one that names another kind replaces the old.
    """
    if not (depth and isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    if changes.get("kind", base.get("kind")) != base.get("kind"):
        return changes
    return {**base, **{key: _merged(base.get(key), new, depth - 1) for key, new in changes.items()}}


def _read_text(name: str, value: object, longest: int) -> str:
    if not isinstance(value, str):
        raise ew.InputError(f"{name} = {shown(value)} is not text; put it in quotes")
    if len(value) > longest:
        raise ew.InputError(f"{name} has {len(value):,} characters; keep it to {longest:,}")
    return value.strip()
