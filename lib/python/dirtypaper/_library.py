"""Loads libdirtypaper, and declares the part of dirtypaper.h that the package uses."""

from __future__ import annotations

import ctypes
from ctypes import (
    POINTER,
    c_char_p,
    c_double,
    c_int,
    c_size_t,
    c_uint,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from types import SimpleNamespace
from typing import Any, ClassVar, NoReturn

SONAME = "libdirtypaper.so.0"


class Owned(c_void_p):
    """A pointer that frees its object. One that the library only lends is a plain c_void_p."""

    free: ClassVar[Any]

    def __del__(self) -> None:
        if self:
            self.free(self)

    def __deepcopy__(self, memo: object) -> Owned:
        """Copies share the object, which never changes. A second pointer would free it twice."""
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Picture, Canvas or codec cannot be pickled; pass what it was made from")


class GError(ctypes.Structure):
    _fields_ = (("domain", c_uint), ("code", c_int), ("message", c_char_p))


class Rectangle(ctypes.Structure):
    _fields_ = (("x", c_uint), ("y", c_uint), ("width", c_uint), ("height", c_uint))


ProgressFunc = ctypes.CFUNCTYPE(c_int, c_double, c_char_p, c_void_p)

_P = c_void_p
_ERROR = POINTER(POINTER(GError))

# The result, then the arguments. A result that the caller owns is the name of what frees it.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "g_bytes_get_data": (_P, _P, POINTER(c_size_t)),
    "g_error_free": (None, _P),
    "dp_version": (c_char_p,),
    "dp_error_quark": (c_uint,),
    "dp_error_get_remedies": (c_uint, _P),
    "dp_error_get_capacity": (c_size_t, _P),
    "dp_error_get_preset": (c_char_p, _P),
    "dp_error_get_needed": (c_uint64, _P),
    # Pictures
    "dp_format_get_name": (c_char_p, c_int),
    "dp_format_get_ending": (c_char_p, c_int),
    "dp_format_from_ending": (c_int, c_char_p),
    "dp_format_can_write": (c_int, c_int, _ERROR),
    "dp_load_options_new": ("dp_load_options_free",),
    "dp_load_options_set_max_pixels": (None, _P, c_uint64),
    "dp_load_options_set_max_pixels_label": (None, _P, c_char_p),
    "dp_load_options_set_salvage": (None, _P, c_int),
    "dp_image_new_from_data": ("dp_image_free", _P, c_size_t, _P, _ERROR),
    "dp_image_new_from_file": ("dp_image_free", c_char_p, _P, _ERROR),
    "dp_image_new_from_samples": ("dp_image_free", _P, *[c_uint] * 4, c_size_t, _ERROR),
    "dp_image_get_width": (c_uint, _P),
    "dp_image_get_height": (c_uint, _P),
    "dp_image_get_format": (c_int, _P),
    "dp_image_get_warning": (c_char_p, _P),
    "dp_image_to_samples": ("g_bytes_unref", _P, POINTER(c_uint), POINTER(c_uint), _ERROR),
    "dp_image_encode": ("g_bytes_unref", _P, c_int, c_int, _ERROR),
    "dp_image_compare": (c_int, _P, _P, POINTER(c_double), POINTER(c_double), _ERROR),
    "dp_attack_expand": ("g_strfreev", c_char_p, _ERROR),
    "dp_attack": ("dp_image_free", _P, c_char_p, c_uint64, _ERROR),
    # Keys
    "dp_key_new_random": ("dp_key_free",),
    "dp_key_new_default": ("dp_key_free",),
    "dp_key_new_from_secret": ("dp_key_free", _P),
    "dp_key_new_from_passphrase": ("dp_key_free", c_char_p, _ERROR),
    "dp_key_new_from_data": ("dp_key_free", _P, c_size_t, _ERROR),
    "dp_key_to_data": ("g_bytes_unref", _P),
    # Embedding
    "dp_embed_options_new": ("dp_embed_options_free",),
    "dp_embed_options_set_survive": (c_int, _P, c_char_p, _ERROR),
    "dp_embed_options_set_psnr": (c_int, _P, c_double, _ERROR),
    "dp_embed_options_set_scheme": (c_int, _P, c_char_p, _ERROR),
    "dp_embed_options_set_format": (None, _P, c_int, c_int),
    "dp_embed_options_set_luma_only": (None, _P, c_int),
    "dp_embed_options_set_strip": (None, _P, c_int),
    "dp_embed_options_set_threads": (None, _P, c_uint),
    "dp_embed_options_set_progress": (None, _P, ProgressFunc, _P),
    "dp_embed": ("dp_mark_free", _P, _P, _P, c_size_t, _P, _ERROR),
    "dp_capacity": (c_int, _P, _P, POINTER(c_size_t), _ERROR),
    "dp_canvas_new": ("dp_canvas_free", _P, _P, _P, _ERROR),
    "dp_canvas_embed": ("dp_mark_free", _P, _P, c_size_t, _P, _ERROR),
    "dp_canvas_capacity": (c_int, _P, _P, POINTER(c_size_t), _ERROR),
    "dp_mark_get_file": (_P, _P),
    "dp_mark_get_image": (_P, _P),
    "dp_mark_get_psnr_db": (c_double, _P),
    "dp_mark_get_scheme": (c_char_p, _P),
    "dp_mark_get_layout": (c_char_p, _P),
    "dp_mark_get_layers": (_P, _P),
    "dp_mark_get_survives": (c_char_p, _P),
    "dp_mark_get_margin_db": (c_double, _P),
    "dp_mark_get_notes": (_P, _P),
    # Extracting
    "dp_extract_options_new": ("dp_extract_options_free",),
    "dp_extract_options_set_threads": (None, _P, c_uint),
    "dp_extract_options_set_quick": (None, _P, c_int),
    "dp_extract_options_set_all": (None, _P, c_int),
    "dp_extract_options_set_progress": (None, _P, ProgressFunc, _P),
    "dp_extractor_new": ("dp_extractor_free", _P, _P, _ERROR),
    "dp_extractor_set_original": (c_int, _P, _P, _ERROR),
    "dp_extractor_is_lined_up": (c_int, _P),
    "dp_extractor_read": ("dp_reading_free", _P, _P, _ERROR),
    "dp_reading_get_message": (_P, _P),
    "dp_reading_get_format": (c_uint, _P),
    "dp_reading_get_scheme": (c_char_p, _P),
    "dp_reading_get_layout": (c_char_p, _P),
    "dp_reading_get_correction": (c_char_p, _P),
    "dp_reading_get_margin_db": (c_double, _P),
    "dp_reading_get_region": (Rectangle, _P),
    "dp_reading_get_next": (_P, _P),
    # Tracing
    "dp_tracer_new": ("dp_tracer_free", _P, _ERROR),
    "dp_tracer_add": (c_int, _P, _P, _ERROR),
    "dp_tracer_finish": (None, _P),
    "dp_tracer_is_named": (c_int, _P, c_uint),
    "dp_tracer_get_threshold": (c_double, _P),
    "dp_tracer_get_score": (c_double, _P, c_uint),
    "dp_tracer_get_share": (c_double, _P, c_uint),
    "dp_tracer_get_area": (c_double, _P, c_uint),
    # Codes
    "dp_code_spec_list": (c_char_p, c_uint),
    "dp_code_spec_new": ("dp_code_spec_free", c_char_p, _ERROR),
    "dp_code_spec_get_description": (c_char_p, _P),
    "dp_code_spec_is_binary": (c_int, _P),
    "dp_code_spec_get_weight": (c_double, _P),
    "dp_code_spec_get_flip_rate": (c_double, _P),
    "dp_codec_new": ("dp_codec_free", _P, c_size_t, _ERROR),
    "dp_codec_get_k": (c_size_t, _P),
    "dp_codec_get_n": (c_size_t, _P),
    "dp_codec_get_threshold_snr_db": (c_double, _P),
    "dp_codec_set_host_length": (c_int, _P, c_size_t, _ERROR),
    "dp_codec_options_new": ("dp_codec_options_free",),
    "dp_codec_options_set_power": (c_int, _P, c_double, _ERROR),
    "dp_codec_options_set_snr_db": (c_int, _P, c_double, _ERROR),
    "dp_codec_options_set_flip_rate": (c_int, _P, c_double, _ERROR),
    "dp_codec_options_set_seed": (None, _P, c_uint64),
    "dp_codec_options_set_max_iterations": (None, _P, c_uint),
    "dp_codec_options_set_threads": (None, _P, c_uint),
    "dp_codec_encode": (c_int, _P, c_uint64, _P, _P, _P, _P, _ERROR),
    "dp_codec_encode_binary": (c_int, _P, c_uint64, _P, _P, _P, _P, _ERROR),
    "dp_codec_decode": (c_int, _P, c_uint64, _P, _P, POINTER(c_int), _P, _ERROR),
    "dp_codec_decode_binary": (c_int, _P, c_uint64, _P, _P, POINTER(c_int), _P, _ERROR),
    "dp_codec_simulate": ("dp_trial_free", _P, c_uint64, c_double, _P, _ERROR),
    "dp_codec_simulate_binary": ("dp_trial_free", _P, c_uint64, _P, _ERROR),
    "dp_trial_get_bit_errors": (c_size_t, _P),
    "dp_trial_get_settled": (c_int, _P),
    "dp_trial_get_iterations": (c_uint, _P),
}


def _load() -> SimpleNamespace:
    carried = Path(__file__).with_name("libs") / SONAME
    library = ctypes.CDLL(str(carried) if carried.exists() else SONAME)
    process = ctypes.CDLL(None)

    def declare(name: str, result: Any, *arguments: Any) -> Any:
        # If the process has made a GLib global, as PyGObject does, the loader binds the library
        # to that one and not to the wheel's. Memory must go back to the GLib that gave it.
        is_global = name.startswith("g_") and hasattr(process, name)
        function = (process if is_global else library)[name]
        if isinstance(result, str):
            result = type("Owned", (Owned,), {"free": declare(result, None, _P)})
        function.restype, function.argtypes = result, arguments
        return function

    return SimpleNamespace(**{name: declare(name, *types) for name, types in PROTOTYPES.items()})


try:
    lib = _load()
except (OSError, AttributeError) as cause:
    raise ImportError(
        f"libdirtypaper is missing or too old ({cause}); install the wheel, which carries it"
    ) from cause
