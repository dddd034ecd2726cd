"""The command that runs the dashboard."""

import argparse
import re
from argparse import Namespace
from pathlib import Path

import edgewave as ew
from edgewave.model.errors import shown
from edgewave_app.commands.common import AddCommand


def register(command: AddCommand) -> None:
    _serve_options(command(serve, "run the dashboard"))


def _serve_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--address", default="127.0.0.1", help="where to listen (default: %(default)s)")
    add("--port", type=_port, default=5006, help="(default: %(default)s)")
    add("--data", type=Path, metavar="DIR", help="offer the measurements in this folder")
    add("--fetch-data", action="store_true", help="download the Austin plate in the background")
    add("--show", action="store_true", help="open the page in a browser")
    add(
        "--allow-origin",
        type=_origin,
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="another name under which visitors reach the page; may be repeated",
    )


def _port(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,5}", text) or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a port from 0 to 65535")
    return int(text)


def _origin(text: str) -> str:
    match = re.fullmatch(r"(?:[\w.*-]+|\[[0-9a-fA-F:]+\])(?::(?P<port>\w+))?", text)
    if match is None:
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a host such as lab.example:5006")
    if match["port"]:
        _port(match["port"])
    return text


def serve(arguments: Namespace) -> None:
    if arguments.data is not None and not arguments.data.is_dir():
        raise ew.InputError(f"--data {str(arguments.data)!r} is not a folder")
    # Panel takes seconds to import, which no other command should pay.
    from edgewave_app import server

    server.serve(
        address=arguments.address,
        port=arguments.port,
        data=arguments.data,
        fetch=arguments.fetch_data,
        show=arguments.show,
        origins=arguments.allow_origin,
    )
