"""What programs and stored files rely on. A release may add to the list, but not take from it.

To add today's names, run `python -m tests.test_public`.
"""

import argparse
import dataclasses
import inspect
from pathlib import Path

import numpy as np

import edgewave as ew
from edgewave.case.component import Component
from edgewave.scenes import SCENES
from edgewave_app import cli

FIXTURES = Path(__file__).with_name("fixtures")
PINNED = FIXTURES / "public.txt"


def arguments(name, function):
    """One line for each argument, so that a new optional one leaves the others alone."""
    yield name
    parameters = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self"
    ]
    for place, each in enumerate(parameters):
        where = place if each.kind is each.POSITIONAL_OR_KEYWORD else each.kind.name.lower()
        default = "" if each.default is each.empty else f" = {each.default!r}"
        yield f"{name}({where}: {each.name}{default})"
    required = [p for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"{name} requires {len(required)}"


def own_names(kind):
    """The members that a class has from this package, inherited ones too."""
    return [
        name
        for base in kind.__mro__
        if base.__module__.startswith("edgewave")
        for name in vars(base)
    ]


def is_part(kind):
    """A scene, source, scan or material, whose fields are public and whose workings are not."""
    return issubclass(kind, Component)


def library():
    for name in ew.__all__:
        thing = getattr(ew, name)
        if not inspect.isclass(thing):
            yield from arguments(name, thing)
            continue
        yield name
        if is_part(thing):
            yield from (line for line in arguments(name, thing) if line != name)
            continue
        fields = (
            [each.name for each in dataclasses.fields(thing)]
            if dataclasses.is_dataclass(thing)
            else []
        )
        for member in (each for each in {*fields, *own_names(thing)} if not each.startswith("_")):
            value = getattr(thing, member, None)
            is_method = inspect.isroutine(value) and inspect.isfunction(
                getattr(value, "__func__", value)
            )
            yield from arguments(f"{name}.{member}", value) if is_method else [f"{name}.{member}"]


def case_format():
    for scene in SCENES.values():
        for part in (scene, *scene.sources().values(), *scene.scans().values()):
            yield from (
                f"{part.section} {part.kind} {part.dimensions}-D: {name}" for name in part.fields()
            )


def command_line():
    [commands] = (
        each for each in cli._parser()._actions if isinstance(each, argparse._SubParsersAction)
    )
    for name, parser in commands.choices.items():
        for action in parser._actions:
            yield from (
                f"edgewave {name} {flag}" for flag in action.option_strings or [action.metavar]
            )


def present():
    return {*library(), *case_format(), *command_line()}


def test_nothing_public_has_gone_or_changed():
    assert set(PINNED.read_text(encoding="utf-8").splitlines()) - present() == set()


def test_everything_public_is_pinned():
    assert present() - set(PINNED.read_text(encoding="utf-8").splitlines()) == set()


def test_every_public_function_has_an_example():
    """They run as doctests."""
    things = [getattr(ew, name) for name in ew.__all__]
    assert [f for f in things if inspect.isfunction(f) and ">>>" not in f.__doc__] == []


def test_a_case_of_format_1_opens_whole():
    case = ew.load_case(FIXTURES / "case-1.toml")
    assert case.scene.boundary == ("soft", "hard", "black")
    assert np.isclose(case.frequency, 343 / 0.03)
    assert ew.solve(case, "utd").field.shape == (73,)


if __name__ == "__main__":
    old = PINNED.read_text(encoding="utf-8").splitlines() if PINNED.exists() else []
    PINNED.write_text("".join(f"{line}\n" for line in sorted({*old, *present()})), encoding="utf-8")
