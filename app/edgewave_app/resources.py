"""The page's own files, which the server offers under /assets."""

import zlib
from pathlib import Path

ASSETS = Path(__file__).with_name("assets")


def asset_url(name: str) -> str:
    """Relative, for a server behind a path prefix; and new whenever the file is."""
    return f"assets/{name}?v={zlib.crc32((ASSETS / name).read_bytes()):x}"
