"""Damaging pictures, in the language of dirtypaper-attacks(7)."""

from __future__ import annotations

from ._calls import c_count64, c_text, call, call_long, copy_strings
from ._library import lib
from ._picture import Picture, Source


def attack(image: Source, chain: str, *, seed: int = 1) -> Picture:
    """Puts a picture through one chain, such as "resize:0.5+jpeg:75", and drops its metadata."""
    arguments = c_text("the chain", chain), c_count64("seed", seed)
    return Picture._adopt(call_long(lib.dp_attack, Picture(image)._handle, *arguments))


def expand_attacks(attacks: str) -> list[str]:
    """The chains of an attack list, such as "social,blur:1", with its presets expanded."""
    return list(copy_strings(call(lib.dp_attack_expand, c_text("the attack list", attacks))))
