"""The command that takes a case over a band of frequencies."""

import sys
from argparse import Namespace

import numpy as np

import edgewave as ew
from edgewave.case import FREQUENCY, MOST_FREQUENCIES, Count
from edgewave.numerics import FloatArray
from edgewave.sweeps import check_name, write_csv
from edgewave_app.cli import output
from edgewave_app.cli.common import AddCommand, case_options, check_outputs, output_option
from edgewave_app.cli.sweeping import executor_of, executor_options, remarks_on
from edgewave_app.cli.values import frequency

_COUNT = Count("", "", (2, 1000), low=2, high=MOST_FREQUENCIES)


def register(command: AddCommand) -> None:
    parser = command(spectrum, "solve a case over a band, and write its spectrum or its bands")
    case_options(parser)
    for flag, name, example in (("--from", "low", "50Hz"), ("--to", "high", "5kHz")):
        parser.add_argument(
            flag, dest=name, type=frequency, required=True, metavar="HERTZ", help=f"as {example}"
        )
    parser.add_argument("--count", type=int, default=500, help="of frequencies (default: 500)")
    parser.add_argument("--log", action="store_true", help="space them by equal ratios")
    parser.add_argument(
        "--method",
        default="exact",
        help="such as exact (the default), utd, or hybrid for both in turn",
    )
    parser.add_argument(
        "--crossover", type=frequency, metavar="HERTZ", help="where hybrid goes over to the rays"
    )
    output_option(parser)
    executor_options(parser)
    bands = parser.add_argument_group("bands")
    bands.add_argument(
        "--bands", choices=("octave", "third-octave"), help="write band levels instead, as CSV"
    )
    bands.add_argument("--source", choices=("flat", "pink", "road-traffic"), help="(default: flat)")
    bands.add_argument("--weighting", choices=("A",))
    bands.add_argument(
        "--air", type=float, nargs=2, metavar=("CELSIUS", "PERCENT"), help="count its absorption"
    )


def spectrum(arguments: Namespace) -> None:
    case, target = ew.load_case(arguments.case), arguments.output
    wishes = {name: getattr(arguments, name) for name in ("source", "weighting", "air")}
    wishes = {name: value for name, value in wishes.items() if value}
    if wishes and not arguments.bands:
        raise ew.InputError(f"--{next(iter(wishes))} is for band levels; add --bands")
    if target and not arguments.bands:
        check_name(target)
    check_outputs([target], [arguments.case])
    with executor_of(arguments) as executor:
        found = ew.spectrum(
            case,
            _frequencies(arguments),
            arguments.method,
            tolerance=arguments.tolerance,
            executor=executor,
            crossover=arguments.crossover,
        )
    if arguments.bands:
        _write_bands(found.bands(arguments.bands, **wishes), arguments)
    elif target:
        found.save(target)
    else:
        write_csv(found.to_xarray(), sys.stdout)
        sys.stdout.flush()
    output.tell(*dict.fromkeys([*remarks_on(found), *map(str, filter(None, [found.crossover]))]))


def _frequencies(arguments: Namespace) -> FloatArray:
    low, high = FREQUENCY.read("--from", arguments.low), FREQUENCY.read("--to", arguments.high)
    if low >= high:
        raise ew.InputError("--to must be a higher frequency than --from")
    spaced = np.geomspace if arguments.log or arguments.bands else np.linspace
    return np.asarray(spaced(low, high, _COUNT.read("--count", arguments.count)))


def _write_bands(bands: ew.Bands, arguments: Namespace) -> None:
    names = "level_db", "unobstructed_db", "insertion_loss_db"
    band, point = np.divmod(np.arange(bands.level_db.size), bands.level_db[0].size)
    levels = {name: getattr(bands, name).ravel() for name in names}
    output.write_csv({"band_hz": bands.centres[band], "index": point, **levels}, arguments.output)
    losses = bands.total_insertion_loss_db
    if (losses := losses[np.isfinite(losses)]).size:
        span = " to ".join(dict.fromkeys(f"{each:.1f}" for each in (losses.min(), losses.max())))
        unit = f"dB({bands.weighting})" if bands.weighting else "dB"
        output.tell(f"The insertion loss over all bands is {span} {unit}.")
    output.tell(*bands.notes)
