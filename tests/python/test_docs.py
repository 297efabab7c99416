"""Runs the Python examples of the README and of docs/python.md, each page's in order."""

import re
from pathlib import Path

import pytest

import dirtypaper


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples(paint, monkeypatch, key, page):
    monkeypatch.setattr(dirtypaper.Key, "generate", lambda: key)
    dirtypaper.Picture(paint(384, 320)).save("photo.jpg")
    text = (Path(__file__).parents[2] / page).read_text("utf-8")
    examples = re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)
    assert examples
    exec("".join(examples), {})
