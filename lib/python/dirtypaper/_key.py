"""Keys."""

from __future__ import annotations

import hmac
import os
import unicodedata
from collections.abc import Callable

from . import _files
from ._calls import Bytes, c_bytes, c_text, call, call_long, copy_bytes
from ._errors import Error, InvalidError
from ._files import PathName
from ._library import Owned, lib

_SECRET_BYTES = 32
_MAX_FILE_BYTES = 65536


class Key:
    """The secret that marks are written and read with. Its files are those of the program."""

    _handle: Owned

    def __init__(self) -> None:
        raise TypeError("make a Key with Key.generate(), Key.load() or Key.from_passphrase()")

    @classmethod
    def _adopt(cls, handle: Owned) -> Key:
        key = object.__new__(cls)
        key._handle = handle
        return key

    @classmethod
    def generate(cls) -> Key:
        """A new random key."""
        return cls._adopt(lib.dp_key_new_random())

    @classmethod
    def default(cls) -> Key:
        """The published key: anyone can read, and forge, its marks."""
        return cls._adopt(lib.dp_key_new_default())

    @classmethod
    def from_passphrase(cls, passphrase: str) -> Key:
        """Derives a key with Argon2id, which is slow on purpose.

        As in the program, a passphrase is one line, and spaces around it do not count.
        """
        text = _trim_unseen(c_text("the passphrase", passphrase).decode()).encode()
        if b"\n" in text:
            raise InvalidError("a passphrase is one line; for a key file, use Key.load()")
        return cls._adopt(call_long(lib.dp_key_new_from_passphrase, text))

    @classmethod
    def from_secret(cls, secret: Bytes) -> Key:
        """Takes 32 bytes that are as good as random."""
        data = c_bytes("the secret", secret)
        if len(data) != _SECRET_BYTES:
            raise InvalidError(f"a secret has {_SECRET_BYTES} bytes, not {len(data)}")
        return cls._adopt(lib.dp_key_new_from_secret(data))

    @classmethod
    def from_bytes(cls, content: Bytes) -> Key:
        """Parses the content of a key file."""
        data = c_bytes("the content", content)
        return cls._adopt(call(lib.dp_key_new_from_data, data, len(data)))

    @classmethod
    def load(cls, path: PathName) -> Key:
        """Reads a key file."""
        with open(os.fspath(path), "rb") as file:
            content = file.read(_MAX_FILE_BYTES)
        try:
            return cls.from_bytes(content)
        except Error as error:
            error.args = (f"{os.fsdecode(path)}: {error}",)
            raise

    def to_bytes(self) -> bytes:
        """The content of a key file."""
        return copy_bytes(lib.dp_key_to_data(self._handle))

    def save(self, path: PathName) -> None:
        """Writes a key file that only its owner can read. FileExistsError if there is a file."""
        _files.create(path, self.to_bytes(), mode=0o600)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Key):
            return NotImplemented
        return hmac.compare_digest(self.to_bytes(), other.to_bytes())

    def __hash__(self) -> int:
        return hash(self.to_bytes())

    def __reduce__(self) -> tuple[Callable[[bytes], Key], tuple[bytes]]:
        return Key.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return "<dirtypaper.Key>"


def _trim_unseen(text: str) -> str:
    """Cuts off what src/kit/trim.c does."""
    spaces = (c for c in text if unicodedata.category(c) in ("Zs", "Zl", "Zp", "Cf"))
    return text.strip("\t\n\f\r" + "".join(spaces))


def as_key(key: Key | None) -> Key:
    if key is None:
        return Key.default()
    if not isinstance(key, Key):
        raise TypeError(
            f"a key must be a Key, not {type(key).__name__}; "
            "use Key.load() or Key.from_passphrase()"
        )
    return key
