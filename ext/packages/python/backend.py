"""Lets pip install from a checkout or a git URL, by running `make dist`."""

import shutil
import subprocess
import tempfile
from pathlib import Path


class UnsupportedOperation(Exception):
    """What a build backend raises when it makes no source archive."""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    for tool in "go", "make":
        if not shutil.which(tool):
            raise SystemExit(f"building sqlite-fair needs Go, make and a C compiler, but {tool} is not on PATH")
    Path("dist").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir="dist") as out:
        # make cannot take a path with a space, which the checkout's own path may have.
        subprocess.run(["make", "dist", f"OUT=dist/{Path(out).name}"], check=True)
        (wheel,) = Path(out).glob("*.whl")
        shutil.copy(wheel, wheel_directory)
        return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("sqlite-fair has no source archive: install from its git repository")
