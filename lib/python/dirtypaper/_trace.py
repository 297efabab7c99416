"""Naming the copies that a found picture was made from."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._calls import call_long, run
from ._library import lib
from ._picture import Picture, Source, load_found


@dataclass(frozen=True)
class Suspect:
    """How one copy compares with the found picture."""

    name: Any
    """Its key in a mapping; or else its path, as given; or else its index."""
    named: bool
    score: float | None
    """In standard deviations of an innocent copy's score. None if it could not be compared."""
    share: float | None
    """How much of its mark was found: about 1 for all, and 0.5 after averaging with another."""
    area: float
    """The part of it that the found picture shows, from 0 to 1."""


@dataclass(frozen=True)
class Trace:
    """The outcome of trace. It is true if a copy is named."""

    suspects: tuple[Suspect, ...]
    threshold: float
    """The score that a named copy reaches."""

    @property
    def named(self) -> list[Any]:
        """The names of the copies that the found picture was made from."""
        return [suspect.name for suspect in self.suspects if suspect.named]

    def __bool__(self) -> bool:
        return bool(self.named)


def trace(found: Source, copies: Iterable[Source] | Mapping[Any, Source]) -> Trace:
    """Tells which marked copies a picture was made from, even from a scrap. It needs no key.

    This is a statistical test, which names an innocent copy in at most one of a million searches.
    It takes at least two copies of a picture. They are loaded one at a time.
    """
    if isinstance(copies, (str, bytes, os.PathLike)):
        raise TypeError("copies must be a list or mapping of pictures; for a folder, use glob")
    tracer = call_long(lib.dp_tracer_new, load_found(found, stacklevel=2)._handle)
    names = []
    for name, copy in _name_copies(copies):
        call_long(lib.dp_tracer_add, tracer, Picture(copy)._handle)
        names.append(name)

    def finish(_hear: object) -> None:
        lib.dp_tracer_finish(tracer)

    run(finish)
    suspects = (
        Suspect(
            name=name,
            named=bool(lib.dp_tracer_is_named(tracer, index)),
            score=_unless_nan(lib.dp_tracer_get_score(tracer, index)),
            share=_unless_nan(lib.dp_tracer_get_share(tracer, index)),
            area=lib.dp_tracer_get_area(tracer, index),
        )
        for index, name in enumerate(names)
    )
    return Trace(tuple(suspects), lib.dp_tracer_get_threshold(tracer))


def _name_copies(copies: Iterable[Source] | Mapping[Any, Source]) -> Iterable[tuple[Any, Source]]:
    if isinstance(copies, Mapping):
        return copies.items()
    return (
        (copy if isinstance(copy, (str, os.PathLike)) else index, copy)
        for index, copy in enumerate(copies)
    )


def _unless_nan(value: float) -> float | None:
    return None if math.isnan(value) else value
