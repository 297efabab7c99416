"""Writes files whole or not at all."""

from __future__ import annotations

import os
import shutil
from pathlib import Path
from typing import Union

PathName = Union[str, "os.PathLike[str]"]


def create(path: PathName, data: bytes, mode: int = 0o666) -> None:
    """Writes a file that does not exist yet."""
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
    except BaseException:
        os.unlink(path)
        raise


def replace(path: PathName, data: bytes) -> None:
    """Writes a file, and leaves an earlier one as it was if that fails."""
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_bytes(data)  # A pipe or a device must stay one.
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".dirtypaper-{os.urandom(8).hex()}")
    try:
        create(draft, data)
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if os.path.exists(draft):
            draft.unlink()
