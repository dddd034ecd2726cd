"""The command line. Each module here that has a `register` adds its commands.

Numbers go to standard output, and sentences to standard error.
"""

import argparse
import importlib
import os
import pkgutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from typing import NoReturn

from edgewave.errors import InputError
from edgewave_app.cli.output import spell_out_unprintable, tell

MISTAKE = 2
_KILLED_BY = 128  # plus the signal's number, as shells report it


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    spell_out_unprintable()
    try:
        with _signals_as_interrupts():
            arguments = _parser().parse_args(argv)
            arguments.run(arguments)
    except BrokenPipeError:
        _drop_unwritten_output()
    except InputError as error:
        tell(f"edgewave: {error}")
        return MISTAKE
    except OSError as error:  # a full disk, a forbidden folder, a port in use
        tell(f"edgewave: {error}")
        _drop_unwritten_output()
        return MISTAKE
    except KeyboardInterrupt as interrupt:
        return _KILLED_BY + getattr(interrupt, "number", signal.SIGINT)
    return 0


class _Terminated(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """Make SIGTERM and SIGHUP unwind the stack as Ctrl+C does, so that workers and drafts go."""

    def interrupt(number: int, frame: object) -> None:
        raise _Terminated(number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so.
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _drop_unwritten_output() -> None:
    """Discard what standard output refuses, or Python would retry at exit and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser() -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a later release adds an option.
    parser = _Parser(
        prog="edgewave",
        description="What an edge does to a wave: exact, UTD and measured diffraction curves.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"edgewave {version('edgewave')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Callable[[argparse.Namespace], None], summary: str) -> argparse.ArgumentParser:
        name = run.__name__.replace("_", "-")
        sub = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=run)
        return sub

    for group in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{group.name}")
        if hasattr(module, "register"):
            module.register(command)
    return parser
