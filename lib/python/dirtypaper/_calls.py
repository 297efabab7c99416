"""Passes values to and from the library, raises its errors, and runs its long calls."""

from __future__ import annotations

import ctypes
import operator
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from ctypes import POINTER, byref, c_char_p, c_size_t
from typing import Any, Optional, TypeVar, Union

from ._errors import (
    CorruptError,
    Error,
    InvalidError,
    LimitError,
    NoRoomError,
    Remedy,
    UnsupportedError,
)
from ._library import GError, ProgressFunc, lib

T = TypeVar("T")
Bytes = Union[bytes, bytearray, memoryview]
Progress = Optional[Callable[[float, str], object]]

_EXCEPTIONS: dict[int, type[Error]] = {
    1: InvalidError,
    2: CorruptError,
    3: UnsupportedError,
    4: LimitError,
    5: NoRoomError,
}
# A signal that lands on another thread does not wake this one, so waits are cut into pieces.
_WAIT_SECONDS = 0.1


def c_text(name: str, value: str) -> bytes:
    """Encodes a string, which C would silently cut at a NUL."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    if "\0" in value:
        raise InvalidError(f"{name} holds a NUL character")
    return value.encode()


def c_count(name: str, value: int, least: int = 0, most: int = 2**31 - 1) -> int:
    """Checks a whole number, which ctypes would silently wrap."""
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if not least <= value <= most:
        raise InvalidError(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(value)


def c_count64(name: str, value: int) -> int:
    return c_count(name, value, most=2**64 - 1)


def c_bytes(name: str, value: Bytes) -> bytes:
    """Takes bytes and their kin, but no number, of which bytes() would make zeros."""
    if not isinstance(value, (bytes, bytearray, memoryview)):
        raise TypeError(f"{name} must be bytes, not {type(value).__name__}")
    return bytes(value)


def view_bytes(gbytes: object) -> memoryview:
    """The content of a GBytes, for as long as that lives."""
    size = c_size_t()
    data = lib.g_bytes_get_data(gbytes, byref(size))
    return memoryview((ctypes.c_char * size.value).from_address(data) if data else b"")


def copy_bytes(gbytes: object) -> bytes:
    return view_bytes(gbytes).tobytes()


def copy_strings(vector: Any) -> tuple[str, ...]:
    """The content of a NULL-terminated array of strings."""
    items = ctypes.cast(vector, POINTER(c_char_p))
    strings: list[str] = []
    while items[len(strings)] is not None:
        strings.append(items[len(strings)].decode(errors="replace"))
    return tuple(strings)


def _to_exception(error: Any) -> Exception:
    text = error.contents.message.decode(errors="replace")
    if error.contents.domain != lib.dp_error_quark():
        return OSError(text)
    exception = _EXCEPTIONS.get(error.contents.code, Error)(text)
    exception.remedies = Remedy(lib.dp_error_get_remedies(error))
    if isinstance(exception, NoRoomError):
        exception.capacity = lib.dp_error_get_capacity(error)
        exception.preset = (lib.dp_error_get_preset(error) or b"").decode() or None
    elif isinstance(exception, LimitError):
        exception.needed = lib.dp_error_get_needed(error) or None
    return exception


def call(function: Any, *arguments: object) -> Any:
    """Calls a function whose last argument is a GError, and raises that if it is set."""
    error = POINTER(GError)()
    try:
        result = function(*arguments, byref(error))
        if error:
            raise _to_exception(error)
        return result
    finally:
        if error:
            lib.g_error_free(error)


def run(work: Callable[[Any], T], progress: Progress = None) -> T:
    """Runs work on another thread, so that this one can take Ctrl-C and call progress.

    The work is given a DpProgressFunc, which cancels it once this call has been left. Until it
    ends, it holds all that the library is using; so it must refer to those objects itself.
    """
    reports: queue.SimpleQueue[tuple[float, str] | None] = queue.SimpleQueue()
    outcome: Future[T] = Future()
    is_wanted = True

    def hear(done: float, stage: bytes, _data: object) -> bool:
        if progress is not None:
            reports.put((done, stage.decode()))
        return is_wanted

    if progress is None and threading.current_thread() is not threading.main_thread():
        return work(ProgressFunc(hear))  # Only the main thread takes signals.

    def finish(future: Future[T]) -> None:
        try:
            future.set_result(work(ProgressFunc(hear)))
        except BaseException as error:
            future.set_exception(error)
        del future  # The traceback holds this frame, and a cycle would keep pictures in memory.
        reports.put(None)

    try:
        threading.Thread(target=finish, args=(outcome,), name="dirtypaper", daemon=True).start()
        while True:
            try:
                report = reports.get(timeout=_WAIT_SECONDS)
            except queue.Empty:
                continue
            if report is None:
                return outcome.result()
            if progress is not None:
                progress(*report)
    finally:
        is_wanted = False
        del outcome


def call_long(function: Any, *arguments: object) -> Any:
    """As call, for a slow function that cannot be cancelled. After Ctrl-C it ends unobserved."""

    def work(_hear: object) -> Any:
        return call(function, *arguments)

    return run(work)
