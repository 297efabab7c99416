"""Hides a message in a picture, and reads it back from a damaged copy.

    key = dirtypaper.Key.generate()
    mark = dirtypaper.embed("photo.jpg", b"Copy 17", key=key)
    mark.save("marked.jpg")
    reading = dirtypaper.extract("marked.jpg", key=key)  # None if there is no mark

A picture is a path, a file's bytes, a binary file, a PIL image or a NumPy array.
"""

from ._attack import attack, expand_attacks
from ._codec import BinaryCodec, Codec, Decoding, Trial, codes
from ._embed import Canvas, Mark, capacity, embed
from ._errors import (
    CorruptError,
    Error,
    InvalidError,
    LimitError,
    NoRoomError,
    Remedy,
    UnsupportedError,
)
from ._extract import Reading, Region, extract, extract_all
from ._key import Key
from ._library import lib as _lib
from ._picture import Picture, Similarity, compare
from ._trace import Suspect, Trace, trace

__version__: str = _lib.dp_version().decode()

__all__ = [
    "BinaryCodec",
    "Canvas",
    "Codec",
    "CorruptError",
    "Decoding",
    "Error",
    "InvalidError",
    "Key",
    "LimitError",
    "Mark",
    "NoRoomError",
    "Picture",
    "Reading",
    "Region",
    "Remedy",
    "Similarity",
    "Suspect",
    "Trace",
    "Trial",
    "UnsupportedError",
    "attack",
    "capacity",
    "codes",
    "compare",
    "embed",
    "expand_attacks",
    "extract",
    "extract_all",
    "trace",
]
