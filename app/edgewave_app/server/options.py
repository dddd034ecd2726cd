"""The server's settings, each from a flag or else from its EDGEWAVE_ variable."""

import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from edgewave import InputError
from edgewave.case import decode_text, read_bytes
from edgewave.errors import shown

LOG_LEVELS = ("debug", "info", "warning", "error")
MOST_WORKERS = 64


def _whole(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,6}", text) or not low <= int(text) <= high:
            raise InputError(f"{shown(text)} is not a whole number from {low} to {high}")
        return int(text)

    return read


def _folder(text: str) -> Path:
    if not os.path.isdir(text):  # noqa: PTH112 - Path's raises on a name that is too long
        raise InputError(f"{text!r} is not a folder")
    return Path(text)


def _switch(text: str) -> bool:
    if text.lower() not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise InputError(f"{shown(text)} is neither 1 nor 0")
    return text.lower() in ("1", "true", "yes", "on")


def _origins(text: str) -> tuple[str, ...]:
    """Each is a host with or without its port, or an address as copied from a browser."""
    found = []
    for word in text.lower().replace(",", " ").split():
        match = re.fullmatch(r"(?:https?://)?([\w.*-]+(?::([0-9]{1,5}))?)(?:/.*)?", word)
        if match is None or int(match[2] or 0) > 65535:
            raise InputError(f"{shown(word)} is not a host such as lab.example:5006")
        found.append(match[1])
    return tuple(found)


def _prefix(text: str) -> str:
    if not re.fullmatch(r"(/[\w~-]+)*", prefix := f"/{text.strip('/')}".rstrip("/"), re.ASCII):
        raise InputError(f"{shown(text)} is not a path such as /edgewave")
    return prefix


def _secret(text: str) -> str:
    if not text:
        raise InputError("it is empty")
    return text


def _users(text: str) -> Mapping[str, str]:
    try:
        users = json.loads(decode_text(read_bytes(text, 1_000_000), text))
    except (json.JSONDecodeError, RecursionError):
        users = None
    if not (
        users and isinstance(users, dict) and all(p and isinstance(p, str) for p in users.values())
    ):
        raise InputError(f'{text!r} must be JSON such as {{"name": "password"}}')
    return users


def _log_level(text: str) -> str:
    if text.lower() not in LOG_LEVELS:
        raise InputError(f"{shown(text)} is not one of {', '.join(LOG_LEVELS)}")
    return text.lower()


def _option(default: Any, read: Callable[[str], Any], value: str | None, meaning: str) -> Any:
    """`value` names the flag's argument in the help; a switch has none."""
    return field(default=default, metadata={"read": read, "value": value, "help": meaning})


@dataclass(frozen=True, kw_only=True, repr=False)
class ServerOptions:
    address: str = _option(
        "127.0.0.1", str, "ADDRESS", "where to listen; 0.0.0.0 serves the network"
    )
    port: int = _option(5006, _whole(0, 65535), "PORT", "5006 by default; 0 takes any free one")
    prefix: str = _option("", _prefix, "PATH", "serve under this path, as behind a proxy")
    allow_origin: tuple[str, ...] = _option(
        (), _origins, "HOST[:PORT]", "a name by which visitors reach the page; may be repeated"
    )
    data: Path | None = _option(None, _folder, "DIR", "offer the measurements in this folder")
    fetch_data: bool = _option(False, _switch, None, "download the Austin plate in the background")
    show: bool = _option(False, _switch, None, "open the page in a browser")
    password: str | None = _option(
        None, _secret, "WORD", "ask for this one password, with any name"
    )
    users: Mapping[str, str] | None = _option(
        None, _users, "FILE", "ask for a name and password from this JSON file"
    )
    cookie_secret: str | None = _option(
        None, _secret, "TEXT", "keeps visitors signed in over a restart"
    )
    workers: int | None = _option(
        None,
        _whole(2, MOST_WORKERS),
        "N",
        "processes for each kind of job; by default one a core, up to 8",
    )
    processes: int = _option(
        1, _whole(1, MOST_WORKERS), "N", "server processes that share the visitors; 1 by default"
    )
    scheduler: str | None = _option(
        None, str, "ADDRESS", "send heavy jobs to this Dask scheduler, as tcp://host:8786"
    )
    log_level: str = _option(
        "info", _log_level, "LEVEL", "debug, info (the default), warning or error"
    )

    def __post_init__(self) -> None:
        if self.password and self.users:
            raise InputError("give --password or --users, not both")

    @classmethod
    def read(cls, flags: Mapping[str, str | None]) -> Self:
        """An empty variable counts as unset, since that is how a compose file leaves one out."""
        values: dict[str, Any] = {}
        for each in fields(cls):
            source, text = flag_of(each.name), flags.get(each.name)
            if text is None:
                source = f"EDGEWAVE_{each.name.upper()}"
                text = os.environ.get(source) or None
            try:
                values[each.name] = each.default if text is None else each.metadata["read"](text)
            except InputError as error:
                raise InputError(f"{source}: {error}") from error
        return cls(**values)


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"
