#!/usr/bin/env python3
"""Marks a picture and reads the message back, calling libdirtypaper through ctypes.

    python3 mark.py IN OUT MESSAGE

DIRTYPAPER_LIBRARY may give the path of a library that is not installed.
"""

import ctypes
import os
import sys
from contextlib import ExitStack
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any


class GError(ctypes.Structure):
    _fields_ = [("domain", c_uint32), ("code", c_int), ("message", c_char_p)]


class DirtypaperError(Exception):
    """What the library reported."""


ERROR_OUT = POINTER(POINTER(GError))
# The result, then the arguments. GLib's functions are found through the library, which links it.
PROTOTYPES: dict[str, list[Any]] = {
    "dp_image_new_from_data": [c_void_p, c_char_p, c_size_t, c_void_p, ERROR_OUT],
    "dp_image_free": [None, c_void_p],
    "dp_key_new_default": [c_void_p],
    "dp_key_free": [None, c_void_p],
    "dp_embed_options_new": [c_void_p],
    "dp_embed_options_set_survive": [c_int, c_void_p, c_char_p, ERROR_OUT],
    "dp_embed_options_free": [None, c_void_p],
    "dp_embed": [c_void_p, c_void_p, c_void_p, c_char_p, c_size_t, c_void_p, ERROR_OUT],
    "dp_mark_get_file": [c_void_p, c_void_p],
    "dp_mark_free": [None, c_void_p],
    "dp_extract": [c_void_p, c_void_p, c_void_p, c_void_p, ERROR_OUT],
    "dp_reading_get_message": [c_void_p, c_void_p],
    "dp_reading_free": [None, c_void_p],
    "g_bytes_get_data": [c_void_p, c_void_p, POINTER(c_size_t)],
    "g_error_free": [None, POINTER(GError)],
}

lib = ctypes.CDLL(os.environ.get("DIRTYPAPER_LIBRARY", "libdirtypaper.so.0"))
for name, (result_type, *argument_types) in PROTOTYPES.items():
    getattr(lib, name).restype = result_type
    getattr(lib, name).argtypes = argument_types


def call(function: Any, *arguments: object) -> int:
    """Calls a function whose last argument is a GError, and raises that if it is set."""
    error = POINTER(GError)()
    result: int = function(*arguments, byref(error))
    if error:
        text = error.contents.message.decode(errors="replace")
        lib.g_error_free(error)
        raise DirtypaperError(text)
    return result


def own(stack: ExitStack, pointer: int, free: Any) -> int:
    stack.callback(free, pointer)
    return pointer


def copy_bytes(gbytes: int) -> bytes:
    size = c_size_t()
    data = lib.g_bytes_get_data(gbytes, byref(size))
    return ctypes.string_at(data, size.value)


def load(stack: ExitStack, file: bytes) -> int:
    return own(stack, call(lib.dp_image_new_from_data, file, len(file), None), lib.dp_image_free)


def embed(file: bytes, key: int, message: bytes, survive: str) -> bytes:
    with ExitStack() as stack:
        options = own(stack, lib.dp_embed_options_new(), lib.dp_embed_options_free)
        call(lib.dp_embed_options_set_survive, options, survive.encode())
        mark = call(lib.dp_embed, load(stack, file), key, message, len(message), options)
        marked = copy_bytes(lib.dp_mark_get_file(own(stack, mark, lib.dp_mark_free)))
    return marked


def extract(file: bytes, key: int) -> bytes | None:
    with ExitStack() as stack:
        reading = call(lib.dp_extract, load(stack, file), key, None)
        message = lib.dp_reading_get_message(own(stack, reading, lib.dp_reading_free))
        found = copy_bytes(message) if message else None
    return found


def main(source: str, destination: str, message: str) -> None:
    with ExitStack() as stack:
        # Anyone can read this key's marks. dp_key_new_from_data takes a key file's content.
        key = own(stack, lib.dp_key_new_default(), lib.dp_key_free)
        marked = embed(Path(source).read_bytes(), key, os.fsencode(message), "jpeg")
        with open(destination, "xb") as output:
            output.write(marked)
        print("read back:", extract(marked, key))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("Usage: mark.py IN OUT MESSAGE")
    try:
        main(*sys.argv[1:])
    except (DirtypaperError, OSError) as failure:
        sys.exit(f"mark.py: {failure}")
