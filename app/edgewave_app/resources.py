"""The page's own files: every folder named `assets`, served under the path that it has here."""

import zlib
from pathlib import Path

_PACKAGE = Path(__file__).parent
_FOLDERS = sorted(_PACKAGE.rglob("assets"))
_CONTENT = b"".join(path.read_bytes() for folder in _FOLDERS for path in sorted(folder.iterdir()))
# New whenever a file is, so that no browser mixes old modules with new ones.
_ROUTE = f"assets/{zlib.crc32(_CONTENT):x}"
ASSETS = _PACKAGE / "ui" / "assets"


def asset_url(name: str, folder: str = "ui") -> str:
    """The address of a folder's asset; relative, for a server behind a path prefix."""
    return f"{_ROUTE}/{folder}/assets/{name}"


def asset_routes() -> dict[str, str]:
    return {f"{_ROUTE}/{each.relative_to(_PACKAGE).as_posix()}": str(each) for each in _FOLDERS}
