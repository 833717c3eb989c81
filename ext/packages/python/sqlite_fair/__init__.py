"""Loads sqlite-fair, which finds the nearest ranking weights that meet a fairness rule."""

import sqlite3
import sys
from pathlib import Path

__all__ = ["load", "loadable_path"]


def loadable_path() -> str:
    """Return the path of the extension's library."""
    suffix = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
    return str(Path(__file__).with_name(f"fair.{suffix}"))


def load(connection: sqlite3.Connection) -> None:
    """Add the extension to a connection. Extension loading is left on or off, as it was."""
    if not hasattr(connection, "load_extension"):
        raise sqlite3.NotSupportedError(
            "this Python's sqlite3 module was built without extension loading: use the Python of your "
            "Linux distribution or of Homebrew, or build one with --enable-loadable-sqlite-extensions"
        )
    try:
        connection.load_extension(loadable_path())
    except sqlite3.OperationalError as error:
        if "not authorized" not in str(error):
            raise
        connection.enable_load_extension(True)
        try:
            connection.load_extension(loadable_path())
        finally:
            connection.enable_load_extension(False)
