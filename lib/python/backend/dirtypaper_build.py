"""Builds the wheel. The package has no extension module, so one wheel serves every Python.

pip calls build_wheel (PEP 517), whose library links this system's GLib and codecs. As a program,
this builds a wheel that carries those too.
"""

from __future__ import annotations

import argparse
import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

import dirtypaper_bundle

BACKEND = Path(__file__).resolve().parent
ROOT = BACKEND.parents[2]
SONAME = "libdirtypaper.so.0"


class UnsupportedOperation(Exception):
    """PEP 517's name for a hook that a backend does not have."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation('the source archive is that of "make dist"; ask for a wheel alone')


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    return build(Path(wheel_directory), library=None, bundle=False).name


def compile_library(folder: Path) -> Path:
    """GLPK is left out, as it brings six libraries and serves only the designer."""
    if not (ROOT / "configure.ac").exists():
        sys.exit("dirtypaper: lib/python builds only inside the whole source tree")
    commands = [
        [str(ROOT / "configure"), "--quiet", "--disable-program", "--without-glpk"],
        ["make", "-s", f"-j{len(os.sched_getaffinity(0))}", "lib/libdirtypaper.la"],
    ]
    if not (ROOT / "configure").exists():
        (ROOT / ".build-aux/m4").mkdir(parents=True, exist_ok=True)
        commands.insert(0, ["autoreconf", "--install", str(ROOT)])
    environment = {"CFLAGS": "-O2", **os.environ}
    try:
        for command in commands:
            subprocess.run(command, cwd=folder, env=environment, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"dirtypaper: the library did not build: {error}\n"
            '"./bootstrap deps" in the source tree installs what it needs.'
        )
    return folder / "lib/.libs" / SONAME


def write_wheel(path: Path, files: dict[str, bytes], record_name: str) -> None:
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        record += f"{name},sha256={digest},{len(content)}\n"
    record += f"{record_name},,\n"
    draft = path.with_suffix(".part")
    with zipfile.ZipFile(draft, "w") as wheel:
        for name, content in {**files, record_name: record.encode()}.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    draft.replace(path)


def build(folder: Path, library: Path | None, bundle: bool) -> Path:
    platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
    licences: dict[str, bytes] = {}
    with tempfile.TemporaryDirectory() as work:
        library = library or compile_library(Path(work))
        carried = Path(work, "libs", SONAME)
        carried.parent.mkdir()
        subprocess.run(["strip", "--strip-unneeded", "-o", carried, library], check=True)
        if bundle:
            licences = dirtypaper_bundle.read_licences(dirtypaper_bundle.bundle(carried))
            glibc = dirtypaper_bundle.find_oldest_glibc(carried.parent)
            platform = platform.replace("linux", f"manylinux_2_{glibc}")
        libraries = {path.name: path.read_bytes() for path in sorted(carried.parent.iterdir())}
    licences["COPYING"] = (ROOT / "COPYING").read_bytes()

    [version] = re.findall(r"AC_INIT\(\[\w+\], \[(.*?)\]", (ROOT / "configure.ac").read_text())
    info, tag = f"dirtypaper-{version}.dist-info", f"py3-none-{platform}"
    package = BACKEND.parent / "dirtypaper"
    sources = sorted([*package.glob("*.py"), package / "py.typed"])
    metadata = (BACKEND / "METADATA.in").read_bytes().replace(b"@VERSION@", version.encode())
    files = {
        **{f"dirtypaper/{path.name}": path.read_bytes() for path in sources},
        **{f"dirtypaper/libs/{name}": content for name, content in libraries.items()},
        **{f"{info}/licenses/{name}": content for name, content in licences.items()},
        f"{info}/METADATA": metadata + (ROOT / "docs/python.md").read_bytes(),
        f"{info}/WHEEL": (
            f"Wheel-Version: 1.0\nGenerator: dirtypaper\nRoot-Is-Purelib: false\nTag: {tag}\n"
        ).encode(),
    }
    path = folder / f"dirtypaper-{version}-{tag}.whl"
    write_wheel(path, files, f"{info}/RECORD")
    return path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Builds a wheel that carries all its libraries.")
    parser.add_argument("folder", type=Path, help="where to leave the wheel")
    parser.add_argument("--library", type=Path, help="a libdirtypaper that is built already")
    arguments = parser.parse_args()
    print(build(arguments.folder, arguments.library, bundle=True))
