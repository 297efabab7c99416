"""Puts beside a library all that it links, but for the C library.

auditwheel would leave GLib and zlib to the system, and slim containers have no GLib.
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

GLIBC = re.compile(r"ld[-0-9].*|lib(c|m|mvec|dl|pthread|resolv|rt|util)\.so\..*")


def run(*command: str | Path) -> str:
    environment = {**os.environ, "LC_ALL": "C"}
    return subprocess.check_output(command, env=environment, text=True)


def bundle(library: Path) -> list[Path]:
    """Returns the originals of the copies.

    Each copy gets a name of its own, so that the loader never takes it for the GLib or libjpeg of
    another module in the process, or that one for it.
    """
    originals = {
        soname: Path(path)
        for soname, path in re.findall(r"(\S+) => (.+?)(?: \(0x\w+\))?$", run("ldd", library), re.M)
        if not GLIBC.fullmatch(Path(soname).name)
    }
    names = {}
    for soname, path in originals.items():
        if not path.is_absolute():
            sys.exit(f"dirtypaper: the library links {soname}, which was not found")
        digest = hashlib.sha256(path.read_bytes()).hexdigest()[:8]
        names[soname] = soname.replace(".so", f"-{digest}.so", 1)
        shutil.copyfile(path, library.with_name(names[soname]))
    renames = [word for pair in names.items() for word in ("--replace-needed", *pair)]
    for path in library.parent.iterdir():
        # Older versions of patchelf spoil a file when they make several kinds of change at once.
        run("patchelf", "--set-soname", path.name, path)
        run("patchelf", *renames, path)
        # Unlike a RUNPATH, an RPATH comes before LD_LIBRARY_PATH.
        run("patchelf", "--force-rpath", "--set-rpath", "$ORIGIN", path)
    return list(originals.values())


def find_oldest_glibc(folder: Path) -> int:
    """The minor version of the oldest glibc that runs all the libraries in a folder."""
    headers = run("objdump", "--private-headers", *folder.iterdir())
    headers = headers.replace("GLIBC_ABI_DT_RELR", "GLIBC_2.36")
    return max(int(minor) for minor in re.findall(r"\bGLIBC_2\.(\d+)", headers))


def read_licences(libraries: list[Path]) -> dict[str, bytes]:
    """The copyright file of each Debian package that one of the libraries came from."""
    licences = {}
    for library in libraries:
        try:
            owner = run("dpkg-query", "--search", f"*/{library.resolve().name}").split(":")[0]
            licences[owner] = Path("/usr/share/doc", owner, "copyright").read_bytes()
        except (OSError, subprocess.CalledProcessError):
            print(f"dirtypaper: the wheel lacks the licence of {library}", file=sys.stderr)
    return licences
