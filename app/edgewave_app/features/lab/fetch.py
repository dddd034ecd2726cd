"""Downloading the Austin plate from its publisher into the user's cache."""

import http.client
import io
import lzma
import os
import time
import urllib.error
import urllib.parse
import urllib.request
import zipfile
import zlib
from pathlib import Path

import platformdirs

from edgewave.case import read_bytes
from edgewave.errors import InputError
from edgewave.measurements import austin, read_table
from edgewave_app.cli.output import write_file

_REPOSITORY = "https://github.com/UTAustinCEMGroup/AustinCEMBenchmarks"
_SUITE = "a70a3dfd508360a04ae135fd6a8268bfad63d4b5/Austin-RCS-Benchmarks"
PLATE_URL = f"{_REPOSITORY}/raw/{_SUITE}/" + urllib.parse.quote(
    "Problem II-Plates/Problem Set IIB-Thin PEC Plates/IIB-Reference Data.zip"
)

MOST_ARCHIVE_BYTES = 100_000_000
MOST_MEMBER_BYTES = 1_000_000
MOST_MEMBERS = 20_000
MOST_COPIES = 8  # members of one name, in different folders
PATIENCE_SECONDS = 15.0  # for each answer of the server
DEADLINE_SECONDS = 300.0  # for the whole download

_CREDIT = f"""{austin.CREDIT}

The files in this folder are unchanged copies from {_REPOSITORY}
They are not part of edgewave. Their licence, which must go with any copy that you pass on, is at
{_REPOSITORY}/blob/{_SUITE}/LICENSE.txt
"""
_LICENCE = "LICENSE.txt"
# What zipfile lets through from a damaged, encrypted or oddly compressed archive.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)


def cache_folder() -> Path:
    cache = os.environ.get("EDGEWAVE_CACHE")
    return Path(cache).expanduser() if cache else platformdirs.user_cache_path("edgewave")


def plate_folder() -> Path:
    return cache_folder() / "austin-plate"


def plate_files() -> list[Path]:
    """The plate's files that are in the cache, by rising frequency."""
    paths = (plate_folder() / name for name in austin.PLATE_FILES)
    return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113 - never raises


def fetch_plate(url: str | None = None, folder: Path | None = None) -> list[Path]:
    """The plate's files, downloaded unless all are there and sound.

    `url` defaults to the variable EDGEWAVE_PLATE_URL, and then to the publisher's archive.
    Nothing is written unless every file matches its checksum.
    """
    folder = plate_folder() if folder is None else Path(folder)
    paths = [folder / name for name in austin.PLATE_FILES]
    if all(map(_is_sound, paths)):
        return paths
    contents = _unpack(_download(url or os.environ.get("EDGEWAVE_PLATE_URL") or PLATE_URL))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {str(folder)!r}: {error.strerror}; "
            "set EDGEWAVE_CACHE to a folder that you can write to"
        ) from error
    for name, content in {"CREDIT.txt": _CREDIT.encode(), **contents}.items():
        write_file(folder / name, [content])
    return paths


def _is_sound(path: Path) -> bool:
    try:
        return _matches_checksum(read_bytes(path, MOST_MEMBER_BYTES), path.name)
    except InputError:
        return False


def _matches_checksum(content: bytes, name: str) -> bool:
    try:
        return austin.plate_file_name(read_table(content, name)) == name
    except InputError:
        return False


def _download(url: str) -> bytes:
    if not url.lower().startswith(("http://", "https://")):
        raise InputError(f"the plate's address {url!r} must start with https:// or http://")
    deadline = time.monotonic() + DEADLINE_SECONDS
    content = bytearray()
    try:
        with urllib.request.urlopen(url, timeout=PATIENCE_SECONDS) as response:
            # read1 returns what has arrived, so a trickle cannot outlast the deadline.
            while chunk := response.read1(1 << 16):
                content += chunk
                if len(content) > MOST_ARCHIVE_BYTES:
                    raise ValueError(f"it is larger than {MOST_ARCHIVE_BYTES / 1e6:g} MB")
                if time.monotonic() > deadline:
                    raise TimeoutError(f"it took more than {DEADLINE_SECONDS:g} s")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(
            f"cannot download the Austin plate: {_reason(error)}; "
            "check the connection and try again"
        ) from error
    return bytes(content)


def _reason(error: object) -> str:
    if isinstance(error, urllib.error.HTTPError):
        error.close()
        return f"the server answered with status {error.code}"
    if isinstance(error, urllib.error.URLError):
        error = error.reason
    return " ".join(str(getattr(error, "strerror", None) or error).split())[:120]


def _unpack(content: bytes) -> dict[str, bytes]:
    """Takes the plate's files out of the publisher's archive.

    Members are found by base name, and never choose where they are written.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            copies = {name: _copies(archive, name) for name in (_LICENCE, *austin.PLATE_FILES)}
    except _DAMAGE as error:
        raise InputError(
            "the download of the Austin plate is damaged or is not its archive; try again"
        ) from error
    found = {_LICENCE: licences[0]} if (licences := copies.pop(_LICENCE)) else {}
    for name, candidates in copies.items():
        sound = [copy for copy in candidates if _matches_checksum(copy, name)]
        if not sound:
            fault = "does not match its checksum" if candidates else "is missing"
            raise InputError(f"{name} {fault} in the downloaded archive, so nothing was kept")
        found[name] = sound[0]
    return found


def _copies(archive: zipfile.ZipFile, name: str) -> list[bytes]:
    members = [
        member
        for member in archive.infolist()[:MOST_MEMBERS]
        if member.filename.replace("\\", "/").rpartition("/")[2] == name
    ]
    contents = []
    for member in members[:MOST_COPIES]:
        with archive.open(member) as file:
            contents.append(file.read(MOST_MEMBER_BYTES))
    return contents
