"""The page's own files."""

import zlib
from pathlib import Path

ASSETS = Path(__file__).with_name("assets")
_CONTENT = b"".join(path.read_bytes() for path in sorted(ASSETS.rglob("*")) if path.is_file())
# New whenever a file is, so that no browser mixes old modules with new ones.
ASSET_ROUTE = f"assets/{zlib.crc32(_CONTENT):x}"


def asset_url(name: str) -> str:
    """Relative, for a server behind a path prefix."""
    return f"{ASSET_ROUTE}/{name}"
