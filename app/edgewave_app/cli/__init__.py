"""The command line. Each module here that has a `register` adds its commands.

Numbers go to standard output, and sentences to standard error.
"""

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import NoReturn

from edgewave.errors import InputError
from edgewave_app.cli.output import tell

MISTAKE, INTERRUPTED = 2, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def main(argv: Sequence[str] | None = None) -> int:
    try:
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
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _drop_unwritten_output() -> None:
    """Or Python would try again on its way out, and complain."""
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
