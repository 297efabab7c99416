"""Making marks."""

from __future__ import annotations

import os
from collections.abc import Iterable
from ctypes import byref, c_size_t
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Union

from . import _files
from ._calls import (
    Bytes,
    Progress,
    c_bytes,
    c_count,
    c_text,
    call,
    copy_bytes,
    copy_strings,
    run,
)
from ._errors import InvalidError
from ._files import PathName
from ._key import Key, as_key
from ._library import Owned, lib
from ._picture import Picture, Source, c_quality, format_name, format_number, format_of_path

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

Attacks = Union[str, Iterable[str], None]


@dataclass(frozen=True)
class Mark:
    """A marked file, which was proven to give its message back."""

    data: bytes = field(repr=False)
    """The file. The proof holds for these very bytes."""
    format: str
    survives: str
    """The attack list that was proven: as it was asked for, or the preset that was chosen."""
    psnr_db: float
    margin_db: float
    """How much more noise the mark would have stood after the worst chain."""
    layout: str
    layers: tuple[str, ...]
    """That layout, and then perhaps "scaled", and "colour"."""
    scheme: str
    notes: tuple[str, ...]
    """Sentences that the user should see, such as a change of colour type."""

    def __bytes__(self) -> bytes:
        return self.data

    def save(self, path: PathName) -> None:
        """Writes or replaces a file. Its name must not end in another format."""
        named = format_of_path(path)
        if named not in (None, self.format):
            call(lib.dp_format_can_write, format_number(named))
            raise InvalidError(
                f"{os.fspath(path)}: this mark was proven as {self.format}; "
                f'name the file so, or pass format="{named}" to embed'
            )
        _files.replace(path, self.data)

    def to_array(self) -> NDArray[Any]:
        """The marked pixels, as Picture.to_array gives them."""
        return self._decode().to_array()

    def to_pil(self) -> Image:
        """The marked pixels, as Picture.to_pil gives them."""
        return self._decode().to_pil()

    def _decode(self) -> Picture:
        return Picture(self.data, max_pixels=2**63)


@dataclass(frozen=True)
class _Recipe:
    """The options of one mark. Each call gets its own DpEmbedOptions, which hold its progress."""

    survive: str | None
    psnr: float | None
    scheme: str
    luma_only: bool
    format: str | None
    quality: int | None
    threads: int
    strip: bool = False

    def apply(self, function: Any, *before: object, after: Any = (), progress: Progress) -> Any:
        """Calls function with the options between the arguments before and after."""
        options = lib.dp_embed_options_new()
        if self.survive is not None:
            call(lib.dp_embed_options_set_survive, options, c_text("survive", self.survive))
        if self.psnr is not None:
            call(lib.dp_embed_options_set_psnr, options, float(self.psnr))
        call(lib.dp_embed_options_set_scheme, options, c_text("scheme", self.scheme))
        lib.dp_embed_options_set_luma_only(options, bool(self.luma_only))
        quality = c_quality(self.quality)
        lib.dp_embed_options_set_format(options, format_number(self.format), quality)
        lib.dp_embed_options_set_strip(options, bool(self.strip))
        lib.dp_embed_options_set_threads(options, c_count("threads", self.threads))

        def work(hear: object) -> Any:
            lib.dp_embed_options_set_progress(options, hear, None)
            return call(function, *before, options, *after)

        return run(work, progress)

    def embed(self, function: Any, *on: Owned, message: Bytes | str, progress: Progress) -> Mark:
        data = message.encode() if isinstance(message, str) else c_bytes("a message", message)
        mark = self.apply(function, *on, data, len(data), progress=progress)
        return Mark(
            data=copy_bytes(lib.dp_mark_get_file(mark)),
            format=format_name(lib.dp_image_get_format(lib.dp_mark_get_image(mark))),
            survives=lib.dp_mark_get_survives(mark).decode(),
            psnr_db=lib.dp_mark_get_psnr_db(mark),
            margin_db=lib.dp_mark_get_margin_db(mark),
            layout=lib.dp_mark_get_layout(mark).decode(),
            layers=copy_strings(lib.dp_mark_get_layers(mark)),
            scheme=lib.dp_mark_get_scheme(mark).decode(),
            notes=copy_strings(lib.dp_mark_get_notes(mark)),
        )

    def measure(self, function: Any, on: Owned, progress: Progress) -> int:
        size = c_size_t()
        self.apply(function, on, after=[byref(size)], progress=progress)
        return size.value


def _join(attacks: Attacks) -> str | None:
    if attacks is None or isinstance(attacks, str):
        return attacks
    if not isinstance(attacks, Iterable):
        raise TypeError(f"survive must be a str or a list of them, not {type(attacks).__name__}")
    return ",".join(attacks)


def embed(
    image: Source,
    message: Bytes | str,
    key: Key | None = None,
    *,
    survive: Attacks = None,
    psnr: float | None = None,
    scheme: str = "auto",
    luma_only: bool = False,
    format: str | None = None,
    quality: int | None = None,
    strip: bool = False,
    threads: int = 0,
    progress: Progress = None,
) -> Mark:
    """Marks a picture, and proves the mark. Raises NoRoomError if that cannot be done.

    Args:
        image: A path, a file's bytes, a binary file, a PIL image, an array or a Picture.
        message: Bytes, or text, which is stored as UTF-8.
        key: By default the published key, whose marks anyone can read and forge.
        survive: Presets and chains, such as "social" or ["jpeg", "fit:800+jpeg:60"]. By default
            the toughest preset that the message passes.
        psnr: The strength, from 20 to 70 dB. By default 40 or more, as the attacks need.
        scheme: "auto", "tcq-ira", "nested-turbo" or "binary".
        luma_only: Leaves the colours alone.
        format: That of the marked file, such as "jpeg". By default the input's; PNG for pixels.
        quality: From 1 to 100, for a lossy format.
        strip: Drops the metadata that is not needed to show the picture.
        threads: 0 means all cores. The result does not depend on it.
        progress: Called on this thread with the share done and the stage. It raises to cancel.
    """
    recipe = _Recipe(_join(survive), psnr, scheme, luma_only, format, quality, threads, strip)
    handles = Picture(image)._handle, as_key(key)._handle
    return recipe.embed(lib.dp_embed, *handles, message=message, progress=progress)


def capacity(
    image: Source,
    survive: Attacks = None,
    *,
    psnr: float | None = None,
    scheme: str = "auto",
    luma_only: bool = False,
    format: str | None = None,
    quality: int | None = None,
    threads: int = 0,
    progress: Progress = None,
) -> int:
    """A size of message in bytes that embed accepts with these options; 0 if there is none.

    Without survive, it is the size for "lossless".
    """
    recipe = _Recipe(_join(survive), psnr, scheme, luma_only, format, quality, threads)
    return recipe.measure(lib.dp_capacity, Picture(image)._handle, progress)


class Canvas:
    """A picture made ready to be marked many times. It takes the options of embed."""

    def __init__(
        self,
        image: Source,
        key: Key | None = None,
        *,
        survive: Attacks = None,
        psnr: float | None = None,
        scheme: str = "auto",
        luma_only: bool = False,
        format: str | None = None,
        quality: int | None = None,
        strip: bool = False,
        threads: int = 0,
        progress: Progress = None,
    ) -> None:
        self._recipe = _Recipe(
            _join(survive), psnr, scheme, luma_only, format, quality, threads, strip
        )
        handles = Picture(image)._handle, as_key(key)._handle
        self._handle: Owned = self._recipe.apply(lib.dp_canvas_new, *handles, progress=progress)

    def embed(self, message: Bytes | str, *, progress: Progress = None) -> Mark:
        """Makes the very mark that dirtypaper.embed would."""
        function = lib.dp_canvas_embed
        return self._recipe.embed(function, self._handle, message=message, progress=progress)

    def capacity(self, *, progress: Progress = None) -> int:
        """As dirtypaper.capacity, under this canvas's key."""
        return self._recipe.measure(lib.dp_canvas_capacity, self._handle, progress)
