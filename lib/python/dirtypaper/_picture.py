"""Pictures, from and to files, arrays and PIL images."""

from __future__ import annotations

import os
import sys
import warnings
from ctypes import byref, c_double, c_uint
from pathlib import PurePath
from typing import IO, TYPE_CHECKING, Any, NamedTuple, SupportsBytes, Union

from . import _files, _pillow
from ._calls import Bytes, c_count, c_count64, c_text, call, call_long, copy_bytes, view_bytes
from ._errors import Error, InvalidError, UnsupportedError
from ._files import PathName
from ._library import Owned, lib

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

Source = Union[PathName, Bytes, SupportsBytes, IO[bytes], "Image", "NDArray[Any]", "Picture"]


class Picture:
    """A decoded picture, which never changes.

    Every function takes other kinds of picture too. Make one of these to decode a file only once,
    to change the limit of 256 million pixels, or to salvage what is readable of a damaged file.
    """

    def __init__(
        self, source: Source, *, max_pixels: int | None = None, salvage: bool = False
    ) -> None:
        options = lib.dp_load_options_new()
        if max_pixels is not None:
            lib.dp_load_options_set_max_pixels(options, c_count64("max_pixels", max_pixels))
        lib.dp_load_options_set_max_pixels_label(options, b"Picture(..., max_pixels=)")
        lib.dp_load_options_set_salvage(options, bool(salvage))
        self._handle: Owned = _load(source, options)

    @classmethod
    def _adopt(cls, handle: Owned) -> Picture:
        picture = object.__new__(cls)
        picture._handle = handle
        return picture

    @property
    def width(self) -> int:
        """In pixels, as stored: the EXIF orientation is not applied."""
        return int(lib.dp_image_get_width(self._handle))

    @property
    def height(self) -> int:
        return int(lib.dp_image_get_height(self._handle))

    @property
    def format(self) -> str:
        """The format that it came in, such as "jpeg". Pixels count as "png"."""
        return format_name(lib.dp_image_get_format(self._handle))

    @property
    def warning(self) -> str | None:
        """What was wrong with a salvaged file."""
        text: bytes | None = lib.dp_image_get_warning(self._handle)
        return text.decode(errors="replace") if text else None

    def to_bytes(self, format: str | None = None, *, quality: int | None = None) -> bytes:
        """A file of the picture and its metadata.

        By default it has the format that the picture came in, or PNG for WebP, GIF and BMP.
        """
        arguments = format_number(format), c_quality(quality)
        return copy_bytes(call_long(lib.dp_image_encode, self._handle, *arguments))

    def save(self, path: PathName, *, quality: int | None = None) -> None:
        """Writes or replaces a file, in the format that its name ends in, or else as to_bytes."""
        _files.replace(path, self.to_bytes(format_of_path(path), quality=quality))

    def to_array(self) -> NDArray[Any]:
        """The uint8 or uint16 samples, as (height, width, channels), or (height, width) if grey."""
        import numpy

        channels, depth = c_uint(), c_uint()
        samples = call_long(lib.dp_image_to_samples, self._handle, byref(channels), byref(depth))
        array = numpy.frombuffer(view_bytes(samples), f"uint{depth.value}").copy()
        shape = (self.height, self.width, channels.value)
        return array.reshape(shape if channels.value > 1 else shape[:2])

    def to_pil(self) -> Image:
        """A PIL image, with the profile and EXIF in its info."""
        return _pillow.from_png(self.to_bytes("png"))

    def __repr__(self) -> str:
        return f"<dirtypaper.Picture {self.width}x{self.height} {self.format}>"


class Similarity(NamedTuple):
    """How alike two pictures' lumas are. Equal pictures have an infinite PSNR."""

    psnr_db: float
    ssim: float


def compare(original: Source, changed: Source) -> Similarity:
    """Measures the change between two pictures of one size."""
    psnr_db, ssim = c_double(), c_double()
    pictures = Picture(original)._handle, Picture(changed)._handle
    call_long(lib.dp_image_compare, *pictures, byref(psnr_db), byref(ssim))
    return Similarity(psnr_db.value, ssim.value)


def load_found(source: Source, stacklevel: int) -> Picture:
    """Loads a picture to be searched, of which even a part is worth having."""
    picture = Picture(source, salvage=True)
    if picture.warning and not isinstance(source, Picture):
        warnings.warn(picture.warning, stacklevel=stacklevel + 1)
    return picture


def format_name(number: int) -> str:
    name = lib.dp_format_get_name(number).lower()
    return str((name if name.isalnum() else lib.dp_format_get_ending(number)).decode())


def format_number(name: str | None) -> int:
    if name is None:
        return 0
    number: int = lib.dp_format_from_ending(c_text("format", name))
    if not number:
        raise InvalidError(f'format takes png, jpeg, webp, heic, avif, jxl or tiff, not "{name}"')
    return number


def format_of_path(path: PathName) -> str | None:
    number = lib.dp_format_from_ending(os.fsencode(PurePath(path).suffix[1:]))
    return format_name(number) if number else None


def c_quality(quality: int | None) -> int:
    return 0 if quality is None else c_count("quality", quality, least=1, most=100)


def _is_instance(source: object, module: str, name: str) -> bool:
    """Imports nothing: a module that is not loaded has no instances."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def _load(source: Any, options: Owned) -> Any:
    if isinstance(source, Picture):
        return source._handle
    if isinstance(source, (str, os.PathLike)):
        return _load_file(source, options)
    if _is_instance(source, "numpy", "ndarray"):
        return _load_array(source)
    if _is_instance(source, "PIL.Image", "Image"):
        source = _pillow.to_png(source)
    elif hasattr(source, "read"):
        source = source.read()
    if not isinstance(source, (bytes, bytearray, memoryview, SupportsBytes)):
        raise TypeError(
            "a picture is a path, a file's bytes, a binary file, a PIL image or a NumPy array, "
            f"not {type(source).__name__}"
        )
    data = bytes(source)
    return call_long(lib.dp_image_new_from_data, data, len(data), options)


def _load_file(path: PathName, options: Owned) -> Any:
    os.stat(path)  # This also refuses a NUL in the name.
    try:
        return call_long(lib.dp_image_new_from_file, os.fsencode(path), options)
    except Error as error:
        error.args = (f"{os.fsdecode(path)}: {error}",)
        raise
    except OSError as error:
        failure = error
    # A GError has no errno. Python's own attempt gives the exception that callers expect.
    with open(os.fspath(path), "rb"):
        raise OSError(f"{os.fsdecode(path)}: {failure}")


def _load_array(array: NDArray[Any]) -> Any:
    import numpy

    if array.dtype.kind != "u" or array.itemsize > 2:
        raise UnsupportedError(
            f"an array of pixels must be uint8 or uint16, not {array.dtype}; "
            'scale it to 0..255 and use .round().astype("uint8")'
        )
    shape = (*array.shape, 1) if array.ndim == 2 else array.shape
    if len(shape) != 3 or not 1 <= shape[2] <= 4:
        raise InvalidError(
            "an array of pixels has the shape (height, width), or (height, width, channels) "
            f"with 1 to 4 channels, not {array.shape}"
        )
    height, width, channels = (c_count("a side", side) for side in shape)
    samples = numpy.ascontiguousarray(array, array.dtype.newbyteorder("="))
    depth, stride = 8 * array.itemsize, width * channels * array.itemsize
    return call(
        lib.dp_image_new_from_samples, samples.ctypes, width, height, channels, depth, stride
    )
