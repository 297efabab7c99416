"""The exceptions, one for each kind of DpError."""

from __future__ import annotations

import enum


class Remedy(enum.IntFlag):
    """What a caller can change to get past an error."""

    SHORTER_MESSAGE = 1 << 0
    LOWER_PSNR = 1 << 1
    MILDER_ATTACKS = 1 << 2
    OTHER_SCHEME = 1 << 3
    HIGHER_QUALITY = 1 << 4
    LOSSLESS_FORMAT = 1 << 5
    UNMARKED_PICTURE = 1 << 6
    LARGER_PICTURE = 1 << 7
    MORE_MEMORY = 1 << 8
    HIGHER_MAX_PIXELS = 1 << 9


class Error(Exception):
    """The base of this package's exceptions. A failure of the file system is an OSError."""

    remedies: Remedy = Remedy(0)


class InvalidError(Error, ValueError):
    """An argument makes no sense."""


class CorruptError(Error):
    """The input is damaged or truncated."""


class UnsupportedError(Error):
    """The input is of a kind that is not handled."""


class LimitError(Error):
    """The work is past a stated limit, or there is too little memory for it."""

    needed: int | None = None
    """The bytes of memory, or the max_pixels, that it takes."""


class NoRoomError(Error):
    """The message does not fit."""

    capacity: int = 0
    """A size of message in bytes that would be accepted."""
    preset: str | None = None
    """The toughest milder preset that the whole message survives."""
