"""Carries pictures to and from Pillow as PNG files, which hold their depth, alpha and metadata."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, Any

from ._errors import UnsupportedError

if TYPE_CHECKING:
    from PIL.Image import Image

_PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I;16")
_NEAREST_MODES = {"I": "I;16", "La": "LA", "PA": "RGBA", "RGBa": "RGBA"}


def to_png(image: Any) -> bytes:
    from PIL.PngImagePlugin import PngInfo

    if image.mode == "F":
        raise UnsupportedError('a PIL image of mode "F" has no fixed range; convert it to "L"')
    if 0 in image.size:
        raise UnsupportedError("the PIL image has no pixels")
    image.load()
    kept = {name: image.info.get(name) for name in ("icc_profile", "exif", "dpi")}
    chunks = PngInfo()
    xmp = image.info.get("xmp") or image.info.get("XML:com.adobe.xmp")
    if xmp:
        chunks.add_itxt("XML:com.adobe.xmp", xmp)
    if image.mode in ("CMYK", "LAB"):
        kept["icc_profile"] = None  # It does not describe the converted colours.
    if image.mode in ("I;16L", "I;16B", "I;16N"):
        image = image.convert("I")
    if image.mode not in _PNG_MODES:
        image = image.convert(_NEAREST_MODES.get(image.mode, "RGB"))
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=0, pnginfo=chunks, **kept)
    return file.getvalue()


def from_png(data: bytes) -> Image:
    import PIL.Image

    image = PIL.Image.open(io.BytesIO(data))
    image.load()
    return image
