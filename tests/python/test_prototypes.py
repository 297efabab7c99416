"""Holds the package's declarations against the header, as ctypes cannot."""

import ctypes
import re
from pathlib import Path

import pytest

import dirtypaper
from dirtypaper import _calls, _library

HEADER = (Path(__file__).parents[2] / "lib/dirtypaper.h").read_text()
TYPES = {
    "void": None,
    "int": ctypes.c_int,
    "gboolean": ctypes.c_int,
    "DpFormat": ctypes.c_int,
    "guint": ctypes.c_uint,
    "GQuark": ctypes.c_uint,
    "guint64": ctypes.c_uint64,
    "gsize": ctypes.c_size_t,
    "double": ctypes.c_double,
    "char*": ctypes.c_char_p,
    "gpointer": ctypes.c_void_p,
    "DpRectangle": _library.Rectangle,
    "DpProgressFunc": _library.ProgressFunc,
    "GError**": ctypes.POINTER(ctypes.POINTER(_library.GError)),
}


def to_ctype(declaration):
    name = re.sub(r"\bconst\b|\s", "", declaration)
    if name in TYPES:
        return TYPES[name]
    assert name.endswith("*")
    pointee = TYPES.get(name[:-1]) if name != "char**" else None
    return ctypes.POINTER(pointee) if pointee else ctypes.c_void_p


@pytest.mark.parametrize("name", [name for name in _library.PROTOTYPES if name.startswith("dp_")])
def test_prototype(name):
    result, parameters = re.search(rf"DP_API ([\w *]+?){name} \((.*?)\);", HEADER, re.S).groups()
    parameters = [] if parameters == "void" else parameters.split(",")
    parameters = [re.sub(r"\w+$", "", re.sub(r"\w+\[.*\]", "*", each)) for each in parameters]
    declared = [ctypes.c_void_p if isinstance(t, str) else t for t in _library.PROTOTYPES[name]]
    assert declared == [to_ctype(each) for each in (result, *parameters)]


def test_remedies():
    flags = re.findall(r"DP_REMEDY_(\w+) = 1 << (\d+)", HEADER)
    assert {name: 1 << int(bit) for name, bit in flags} == dict(dirtypaper.Remedy.__members__)


def test_error_codes():
    codes = {int(code): name for name, code in re.findall(r"DP_ERROR_(\w+) = (\d+)", HEADER)}
    assert {code: kind.__name__ for code, kind in _calls._EXCEPTIONS.items()} == {
        code: name.title().replace("_", "") + "Error"
        for code, name in codes.items()
        if name != "CANCELLED"
    }
