#!/usr/bin/env python3
"""Marks a picture and reads the message back from a damaged copy, with the Python package.

Usage: mark.py IN OUT MESSAGE
"""

import os
import sys
from pathlib import Path

import dirtypaper


def main(source: str, destination: str, message: str) -> None:
    if os.path.lexists(destination):
        sys.exit(f"mark.py: {destination} exists")
    # Anyone can read this key's marks. Key.generate() makes a secret one.
    key = dirtypaper.Key.default()
    format = Path(destination).suffix[1:] or None
    mark = dirtypaper.embed(source, os.fsencode(message), key, survive="jpeg", format=format)
    mark.save(destination)
    reading = dirtypaper.extract(dirtypaper.attack(destination, "jpeg:75"), key)
    print("read back:", reading.message if reading else "no mark")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("Usage: mark.py IN OUT MESSAGE")
    try:
        main(*sys.argv[1:])
    except (dirtypaper.Error, OSError) as failure:
        sys.exit(f"mark.py: {failure}")
