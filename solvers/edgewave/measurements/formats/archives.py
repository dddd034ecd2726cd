"""Files as they come: alone, in a folder or in a zip. Nothing is ever unpacked to the disk."""

import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import NamedTuple, TypeGuard

from edgewave.case.files import read_bytes, read_path
from edgewave.errors import InputError, shown
from edgewave.measurements.limits import MOST_MEASUREMENT_BYTES, MOST_MEMBERS, MOST_UNPACKED_BYTES

PathLike = str | os.PathLike[str]

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_MEMBER_MARK = b"PK\x01\x02"
_LITTER = ("__macosx", "thumbs.db", "desktop.ini")
_EMPTY_ROOM = re.compile(
    r"(?<![a-z])(empty|background|incident|leer|(no|without)[-_ ]?(target|body|object|sample))",
    re.IGNORECASE,
)
_CORRECTED = re.compile("subtracted|removed|corrected|minus(?![-_ ]?[0-9])", re.IGNORECASE)


class File(NamedTuple):
    """A file in memory. The name of a member of a zip or a folder includes its subfolder."""

    name: str
    content: bytes


@contextmanager
def damage_refused(name: str, kind: str) -> Iterator[None]:
    """Turn whatever another library's parser raises for a damaged file into an InputError."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"{shown(name)} cannot be read as {kind}: {reason}") from error


def paths_in(paths: PathLike | Sequence[PathLike]) -> list[Path]:
    """The files that `read_files` would open for a file, a folder or a list of files.

    A folder's subfolders count only if it has no files of its own, or if one is an empty room.
    """
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths
    if not isinstance(listed, list | tuple):
        raise InputError(f"path = {shown(paths)} is not the name of a file, or a list of names")
    _check_count(len(listed), "the scan")
    found = [read_path("path", path) for path in listed]
    if not _is_folder(paths):
        return found
    with damage_refused(str(found[0]), "a folder"):
        files, folders = (_entries(found[0], kind) for kind in (Path.is_file, Path.is_dir))
        if not files or any(names_empty_room(folder.name) for folder in folders):
            inner = (path for folder in folders for path in _entries(folder, Path.is_file))
            files += islice(inner, MOST_MEMBERS + 1)
    _check_count(len(files), "the scan")
    return files


def _is_folder(paths: object) -> TypeGuard[PathLike]:
    return isinstance(paths, str | os.PathLike) and os.path.isdir(paths)  # noqa: PTH112


def _entries(folder: Path, is_wanted: Callable[[Path], bool]) -> list[Path]:
    inside = (path for path in folder.iterdir() if is_wanted(path) and not _is_litter(path.name))
    return sorted(islice(inside, MOST_MEMBERS + 1))


def names_empty_room(name: str) -> bool:
    """Whether the name of a file, folder or sheet says that it was taken without the body."""
    return bool(_EMPTY_ROOM.search(name)) and not _CORRECTED.search(name)


def read_files(paths: PathLike | Sequence[PathLike]) -> tuple[File, ...]:
    """The names and contents of a file, of a folder's files, or of a list of files."""
    files: list[File] = []
    size = 0
    for path in paths_in(paths):
        name = path.relative_to(paths).as_posix() if _is_folder(paths) else path.name
        content = read_bytes(path, MOST_MEASUREMENT_BYTES)
        files.append(File(name.encode(errors="replace").decode(), content))
        if (size := size + len(content)) > MOST_MEASUREMENT_BYTES:
            break
    check_sizes(files)
    return tuple(files)


def check_sizes(files: Sequence[File]) -> None:
    """Refuse files that are too many, or together too large."""
    if not files:
        raise InputError("there is no file to read")
    _check_count(len(files), "the scan")
    if sum(len(file.content) for file in files) > MOST_MEASUREMENT_BYTES:
        what = f"{shown(files[0].name)} is" if len(files) == 1 else "the files together are"
        raise InputError(f"{what} larger than the limit of {MOST_MEASUREMENT_BYTES / 1e6:g} MB")


def _check_count(count: int, what: str, most: int = MOST_MEMBERS) -> None:
    if count > most:
        raise InputError(f"{what} has more files than the limit of {most:,}")


def check_unpacked(size: int, name: str) -> None:
    """Refuse a file that holds too many bytes once it is unpacked."""
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{shown(name)} unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e6:g} MB"
        )


def open_zip(file: File, most_members: int = MOST_MEMBERS) -> zipfile.ZipFile:
    """A zip, if its members' number and declared sizes are within the limits."""
    # Counted before the list of members is built, which for a million takes many seconds.
    _check_count(file.content.count(_MEMBER_MARK) // 4, shown(file.name), most_members)
    with damage_refused(file.name, "a zip"):
        archive = zipfile.ZipFile(io.BytesIO(file.content))
    members = archive.infolist()
    _check_count(sum(not _is_litter(m.filename) for m in members), shown(file.name), most_members)
    check_unpacked(sum(member.file_size for member in members), file.name)
    # The other methods unpack a whole block at once, whatever its size.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError(f"{shown(file.name)} has an unusual compression; zip it with deflate")
    return archive


def read_member(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    """One member's bytes, and never more than it declares."""
    with damage_refused(name, "a zip"), archive.open(member) as stream:
        return stream.read(archive.getinfo(member).file_size)


def unzip(file: File) -> tuple[File, ...]:
    """The files in a zip, by their names."""
    archive = open_zip(file)
    names = sorted({name for name in archive.namelist() if not _is_litter(name)})
    if not names:
        raise InputError(f"{shown(file.name)} holds no files")
    return tuple(File(name, read_member(archive, name, file.name)) for name in names)


def _is_litter(name: str) -> bool:
    """Whether a name is a folder's own entry, or something that a desktop leaves behind."""
    parts = PurePosixPath(name.replace("\\", "/").lower()).parts
    hidden = any(part in _LITTER or (part[0] == "." and part != "..") for part in parts)
    return hidden or name.endswith("/")
