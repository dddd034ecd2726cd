"""The part of the page's address after "#": a format's number, a dot, and compressed JSON.

It never reaches a proxy or a log, and its checksum tells a damaged link from a different case.
"""

import base64
import json
import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from edgewave import InputError
from edgewave.case import check_keys, read_table
from edgewave_app.session.scanning import point_count
from edgewave_app.session.snapshot import KEYS, Snapshot

FORMAT = 2
MOST_CHARACTERS = 60_000
MOST_UNPACKED_BYTES = 500_000
MOST_POINTS = 20_000


def write_link(snapshot: Snapshot) -> str | None:
    """None where the case is too large for one."""
    if snapshot.case.scan.kind == "points" and point_count(snapshot.case.scan) > MOST_POINTS:
        return None  # found without the time that writing them out would take
    content = json.dumps(snapshot.to_dict(), separators=(",", ":")).encode()
    if len(content) > MOST_UNPACKED_BYTES:
        return None
    link = f"{FORMAT}.{base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip('=')}"
    return link if len(link) <= MOST_CHARACTERS else None


def read_link(address: str) -> Mapping[str, Any]:
    """Takes a whole address or its end, with any spaces or full stop that a message added."""
    if len(address) > 2 * MOST_CHARACTERS:
        raise InputError(f"the link is longer than the limit of {MOST_CHARACTERS:,} characters")
    link = re.sub(r"\s|%20|%0A", "", address.rpartition("#")[2]).rstrip(".,;:!?)]>'\"")
    if not (match := re.fullmatch(r"([0-9]{1,6})\.([A-Za-z0-9_-]+)", link)):
        raise InputError("the link is damaged: it should end in # and a code such as 2.eJy…")
    if not 1 <= int(match[1]) <= FORMAT:
        raise InputError(
            f"the link is of format {match[1]}, and this edgewave reads up to {FORMAT}; "
            "a later release may read it"
        )
    table = read_table("the link", _unpack(match[2]))
    if match[1] == "1":  # which kept the lesson's step outside `view`
        place = {key: table[key] for key in ("lesson", "step") if key in table}
        view = {**read_table("view", table.get("view", {})), **place}
        table = {key: table[key] for key in table.keys() - place.keys()} | {"view": view}
    check_keys("the link", table, KEYS, ["case"])
    return table


def _unpack(code: str) -> object:
    unpacker, content = zlib.decompressobj(), b""
    with suppress(ValueError, zlib.error, RecursionError):
        content = unpacker.decompress(
            base64.urlsafe_b64decode(code + "=="), MOST_UNPACKED_BYTES + 1
        )
        if unpacker.eof:
            return json.loads(content)
    if len(content) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"the link unpacks to more than the limit of {MOST_UNPACKED_BYTES:,} bytes"
        )
    raise InputError("the link is damaged or cut short; copy all of it again")
