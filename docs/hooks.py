"""Fills the pages of the site that are made from the code: MkDocs calls `on_page_markdown`."""

from collections.abc import Iterator
from typing import Any

import edgewave as ew
from edgewave.case import Component
from edgewave.case.materials import in_hertz
from edgewave.method import METHODS
from edgewave.method.registry import theories
from edgewave.physics import MATERIALS


def on_page_markdown(markdown: str, **_: Any) -> str:
    """A page with each comment such as <!-- methods --> replaced by what it stands for."""
    for write in (names, methods, materials):
        if (marker := f"<!-- {write.__name__} -->") in markdown:
            markdown = markdown.replace(marker, "\n".join(write()))
    return markdown


def names() -> Iterator[str]:
    """The docstring of every public name, and the fields of each part of a case."""
    for name in sorted(ew.__all__, key=lambda name: name[0].isupper()):
        thing = getattr(ew, name)
        yield f"::: {thing.__module__}.{name}"
        if isinstance(thing, type) and issubclass(thing, Component):
            yield "    options: { members: false }\n\n| Field | Is | |\n| --- | --- | --- |"
            yield from (
                f"| `{key}` | {each.label} | {each.help} |" for key, each in thing.fields().items()
            )
        yield ""


def methods() -> Iterator[str]:
    """Every method of the registry, with what each of its solvers does."""
    for method in METHODS.values():
        yield f"### `{method.name}`: {method.label}\n\n{method.description}.\n"
        for name in dict.fromkeys(
            each.theory for each in method.solvers if isinstance(each.theory, str)
        ):
            theory = theories()[name]
            yield f"**{theory.title}.** {theory.words} *{theory.valid}* Source: {theory.source}\n"


def materials() -> Iterator[str]:
    """The table of named materials."""
    yield "| Material | From | To | Source |\n| --- | --- | --- | --- |"
    for name, entry in MATERIALS.items():
        yield f"| `{name}` | {in_hertz(entry.low)} | {in_hertz(entry.high)} | {entry.source} |"
