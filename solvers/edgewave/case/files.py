"""Users' files: reading them however they were saved, and writing them whole or not at all."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from edgewave.errors import InputError, shown


def read_path(name: str, value: object) -> Path:
    """The value of the argument `name` as a path, or an InputError if it cannot name a file."""
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(text, str) or "\0" in text:
        raise InputError(f"{name} = {shown(value)} is not a file name; give one")
    return Path(text)


def read_bytes(path: str | os.PathLike[str], most: int) -> bytes:
    """A file's content. One of more than `most` bytes is refused without being read whole."""
    file_path = read_path("path", path)
    try:
        with file_path.open("rb") as file:
            content = file.read(most + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot read {os.fspath(path)!r}: {reason}") from error
    if len(content) > most:
        raise InputError(f"{shown(Path(path).name)} is larger than the limit of {most / 1e6:g} MB")
    return content


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise InputError if the path is a folder, lies in no folder, or is a read-only file."""
    target = read_path("path", path)
    try:
        if target.is_dir():
            problem = "it is a folder"
        elif not target.parent.is_dir():
            problem = "its folder does not exist"
        # Replacing a file needs no right to write it, and root has every right.
        elif target.is_file() and not (
            target.stat().st_mode & 0o222 and os.access(target, os.W_OK)
        ):
            problem = "it is read-only"
        else:
            return
    except OSError as error:
        raise cannot_write(path, error) from error
    raise InputError(f"cannot write {os.fspath(path)!r}: {problem}")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields an empty draft, which takes the file's place once it is written."""
    check_writable(path)
    try:
        target = Path(path).resolve()
        draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
        draft.touch(exist_ok=False)
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: str | os.PathLike[str], error: OSError) -> InputError:
    """The one-line error for a write that the system refused."""
    return InputError(f"cannot write {os.fspath(path)!r}: {error.strerror or error}")


def decode_text(content: bytes, name: str) -> str:
    """The text of UTF-8, UTF-16 or Windows-1252 bytes, with every line end turned into \\n."""
    head = content[:400]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif head[1::2].count(0) > len(head) / 4:
        encodings = ["utf-16-le"]
    elif head[::2].count(0) > len(head) / 4:
        encodings = ["utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{shown(name)} is not a text file; save it as UTF-8 text")
