"""Opening a file that is either a case or saved work."""

from edgewave import Case, InputError
from edgewave.case.case_files import parse_case
from edgewave.case.limits import MOST_CASE_BYTES
from edgewave.errors import shown
from edgewave.measurements.formats.archives import File
from edgewave_app.exports.export import Opened
from edgewave_app.exports.work import is_work, parse_work


def open_file(file: File) -> Case | Opened:
    """Work comes with everything read, so that it opens whole or not at all."""
    if is_work(file.content):
        opened = Opened(parse_work(file.content, file.name))
        _ = opened.loaded, opened.pinned
        return opened
    if len(file.content) > MOST_CASE_BYTES:
        raise InputError(
            f"{shown(file.name)} is larger than a case's limit of {MOST_CASE_BYTES / 1e6:g} MB"
        )
    return parse_case(file.content, file.name)
