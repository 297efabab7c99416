"""Finding marks."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Union

from ._calls import Progress, c_count, call, copy_bytes, run
from ._errors import InvalidError
from ._key import Key, as_key
from ._library import lib
from ._picture import Picture, Source, load_found

Keys = Union[Key, Iterable[Key], None]

# From _search, past extract or extract_all, to their caller.
_CALLER = 3


class Region(NamedTuple):
    """In pixels, from the top left corner of the picture as it is stored."""

    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Reading:
    """An authenticated message, and how it was found."""

    message: bytes
    key: Key
    """The key that read it."""
    region: Region
    """The part of the picture in which the mark was seen."""
    correction: str
    """What the reader had to undo, such as "mirrored, gain 0.90"; or "none"."""
    margin_db: float
    """How much more noise the mark would have stood."""
    layout: str
    scheme: str
    format_version: int
    """That of the mark's format: 2 if its layer in colour was needed."""

    @property
    def text(self) -> str:
        """The message as UTF-8. Raises UnicodeDecodeError if it is not."""
        return self.message.decode()


def extract(
    image: Source,
    key: Keys = None,
    *,
    original: Source | None = None,
    quick: bool = False,
    threads: int = 0,
    progress: Progress = None,
) -> Reading | None:
    """Reads the message in a picture, or gives None if there is no mark.

    Args:
        image: A path, a file's bytes, a binary file, a PIL image, an array or a Picture. Of a
            damaged file, what is readable is searched, with a warning.
        key: One key, or several to try in turn. By default the published key.
        original: The unmarked picture, with which a much smaller or more damaged part reads.
        quick: Leaves out the costly searches, for scanning many pictures.
        threads: 0 means all cores. The result does not depend on it.
        progress: As in embed. Each key's search runs from 0 to 1.
    """
    readings = _search(image, key, original, quick, threads, progress, find_all=False)
    return readings[0] if readings else None


def extract_all(
    image: Source,
    key: Keys = None,
    *,
    original: Source | None = None,
    quick: bool = False,
    threads: int = 0,
    progress: Progress = None,
) -> list[Reading]:
    """As extract, but gives every different message under every key, as in a collage."""
    return _search(image, key, original, quick, threads, progress, find_all=True)


def _list_keys(keys: Keys) -> list[Key]:
    given: Any = keys
    is_several = isinstance(given, Iterable) and not isinstance(given, (str, bytes))
    listed = [as_key(key) for key in (given if is_several else [given])]
    if not listed:
        raise InvalidError("the list of keys is empty")
    return list(dict.fromkeys(listed))


def _copy_readings(first: object, key: Key) -> Iterator[Reading]:
    reading = first
    while reading and lib.dp_reading_get_message(reading):
        region = lib.dp_reading_get_region(reading)
        yield Reading(
            message=copy_bytes(lib.dp_reading_get_message(reading)),
            key=key,
            region=Region(region.x, region.y, region.width, region.height),
            correction=lib.dp_reading_get_correction(reading).decode(),
            margin_db=lib.dp_reading_get_margin_db(reading),
            layout=lib.dp_reading_get_layout(reading).decode(),
            scheme=lib.dp_reading_get_scheme(reading).decode(),
            format_version=lib.dp_reading_get_format(reading),
        )
        reading = lib.dp_reading_get_next(reading)


def _search(
    image: Source,
    key: Keys,
    original: Source | None,
    quick: bool,
    threads: int,
    progress: Progress,
    find_all: bool,
) -> list[Reading]:
    keys = _list_keys(key)
    options = lib.dp_extract_options_new()
    lib.dp_extract_options_set_threads(options, c_count("threads", threads))
    lib.dp_extract_options_set_quick(options, bool(quick))
    lib.dp_extract_options_set_all(options, find_all)
    found = load_found(image, _CALLER)
    unmarked = None if original is None else Picture(original)
    notes: list[str] = []

    def work(hear: object) -> list[Reading]:
        lib.dp_extract_options_set_progress(options, hear, None)
        extractor = call(lib.dp_extractor_new, found._handle, options)
        if unmarked:
            call(lib.dp_extractor_set_original, extractor, unmarked._handle)
            if not lib.dp_extractor_is_lined_up(extractor):
                notes.append("the picture does not line up with the original, so it was not used")
        readings: list[Reading] = []
        for each in keys:
            first = call(lib.dp_extractor_read, extractor, each._handle)
            version = lib.dp_reading_get_format(first)
            if version and not lib.dp_reading_get_message(first):
                notes.append(f"there is a mark of format {version}; a newer dirtypaper reads it")
            readings += _copy_readings(first, each)
            if readings and not find_all:
                break
        return readings

    readings = run(work, progress)
    for note in notes:
        warnings.warn(note, stacklevel=_CALLER)
    return readings
