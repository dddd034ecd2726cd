"""The command that runs the dashboard."""

from argparse import Namespace
from dataclasses import fields

from edgewave_app.cli.common import AddCommand
from edgewave_app.jobs import cluster, process
from edgewave_app.server.options import ServerOptions, flag_of


def register(command: AddCommand) -> None:
    """Add the command serve, with a flag for each of the server's options."""
    parser = command(serve, "run the dashboard")
    parser.epilog = "Each option can also be a variable, as in EDGEWAVE_PORT=8080."
    for option in fields(ServerOptions):
        flag, value, meaning = (
            flag_of(option.name),
            option.metadata["value"],
            option.metadata["help"],
        )
        if value is None:
            parser.add_argument(flag, action="append_const", const="1", help=meaning)
        else:
            parser.add_argument(flag, action="append", metavar=value, help=meaning)


def serve(arguments: Namespace) -> None:
    """Run the dashboard until it is stopped."""
    given = {option.name: getattr(arguments, option.name) for option in fields(ServerOptions)}
    flags = {name: texts[-1] for name, texts in given.items() if texts}
    if origins := given["allow_origin"]:
        flags["allow_origin"] = ",".join(origins)
    options = ServerOptions.read(flags)
    if options.scheduler:
        cluster.connect(options.scheduler).close()  # a wrong address is told before the long start
    if options.processes > 1:
        from edgewave_app.server import front

        front.serve(options)
        return
    process.start_early()
    # Panel takes seconds to import, which no other command should pay.
    from edgewave_app.server import running

    running.serve(options)
