"""The dirty-paper codes, on NumPy arrays."""

from __future__ import annotations

import itertools
from ctypes import byref, c_int
from typing import TYPE_CHECKING, Any, NamedTuple

from ._calls import c_count, c_count64, c_text, call, call_long
from ._errors import InvalidError
from ._library import Owned, lib

if TYPE_CHECKING:
    from numpy import float32, uint8
    from numpy.typing import ArrayLike, NDArray


class Decoding(NamedTuple):
    """The best guess at the bits. That the decoder settled on a codeword is no proof of them."""

    bits: NDArray[uint8]
    settled: bool


class Trial(NamedTuple):
    """The outcome of one simulated block."""

    bit_errors: int
    settled: bool
    iterations: int


def codes(*, binary: bool = False) -> dict[str, str]:
    """The names that Codec takes, or else BinaryCodec, each with its description."""
    names = itertools.takewhile(bool, map(lib.dp_code_spec_list, itertools.count()))
    specs = {name: call(lib.dp_code_spec_new, name) for name in names}
    return {
        name.decode(): lib.dp_code_spec_get_description(spec).decode()
        for name, spec in specs.items()
        if lib.dp_code_spec_is_binary(spec) == binary
    }


def _vector(name: str, values: ArrayLike, length: int, dtype: str) -> NDArray[Any]:
    """Gives contiguous float32 samples or uint8 bits. The library cannot check their length."""
    import numpy

    array = numpy.asarray(values)
    if array.shape != (length,):
        raise InvalidError(f"{name} must have the shape ({length},), not {array.shape}")
    if array.dtype.kind not in "buif":
        raise InvalidError(f"{name} must hold real numbers, not {array.dtype}")
    if dtype == "uint8" and not ((array == 0) | (array == 1)).all():
        raise InvalidError(f"{name} must hold only 0 and 1; numpy.unpackbits makes bits of bytes")
    return numpy.require(array, dtype, ["C", "A"])


class _Codec:
    """What the two kinds of codec share."""

    _is_binary: bool

    def __init__(self, code: str, k: int, seed: int, max_iterations: int, threads: int) -> None:
        self.name = code
        self._spec: Owned = call(lib.dp_code_spec_new, c_text("the code", code))
        if lib.dp_code_spec_is_binary(self._spec) != self._is_binary:
            raise InvalidError(f"{code} takes a {'Codec' if self._is_binary else 'BinaryCodec'}")
        self._options: Owned = lib.dp_codec_options_new()
        lib.dp_codec_options_set_seed(self._options, c_count64("seed", seed))
        most = c_count("max_iterations", max_iterations)
        lib.dp_codec_options_set_max_iterations(self._options, most)
        lib.dp_codec_options_set_threads(self._options, c_count("threads", threads))
        self._handle: Owned = call_long(lib.dp_codec_new, self._spec, c_count("k", k))

    @property
    def k(self) -> int:
        """The bits in a block."""
        return int(lib.dp_codec_get_k(self._handle))

    @property
    def n(self) -> int:
        """The samples, or host bits, in a block."""
        return int(lib.dp_codec_get_n(self._handle))

    def __repr__(self) -> str:
        return f"<dirtypaper.{type(self).__name__} {self.name} k={self.k} n={self.n}>"

    def _call(self, function: Any, block: int, *arguments: object) -> Any:
        number = c_count64("block", block)
        return call_long(function, self._handle, number, *arguments, self._options)

    def _encode(
        self, function: Any, block: int, bits: ArrayLike, host: NDArray[Any]
    ) -> NDArray[Any]:
        message, sent = _vector("bits", bits, self.k, "uint8"), host.copy()
        self._call(function, block, message.ctypes, host.ctypes, sent.ctypes)
        return sent

    def _decode(self, function: Any, block: int, received: NDArray[Any]) -> Decoding:
        import numpy

        bits, settled = numpy.empty(self.k, numpy.uint8), c_int()
        self._call(function, block, received.ctypes, bits.ctypes, byref(settled))
        return Decoding(bits, bool(settled))

    def _simulate(self, function: Any, block: int, *arguments: object) -> Trial:
        trial = self._call(function, block, *arguments)
        return Trial(
            bit_errors=lib.dp_trial_get_bit_errors(trial),
            settled=bool(lib.dp_trial_get_settled(trial)),
            iterations=lib.dp_trial_get_iterations(trial),
        )


class Codec(_Codec):
    """Sends k bits in n samples through received = signal + interference + noise.

    Only the sender knows the interference, and its strength costs nothing. Both sides must agree
    on the code, k, snr_db, power and seed.

    Args:
        code: A name from codes().
        k: Rounded up to what the code's rate allows. 0 means its usual block.
        snr_db: The signal's power over the noise's to expect; by default threshold_snr_db.
        power: The signal's mean power.
        seed: Chooses the dither, which is no secret. Each block number has its own.
        max_iterations: 0 means the code's own limit.
        threads: 0 means all cores. The result does not depend on it.
    """

    _is_binary = False

    def __init__(
        self,
        code: str,
        k: int = 0,
        *,
        snr_db: float | None = None,
        power: float = 1.0,
        seed: int = 0,
        max_iterations: int = 0,
        threads: int = 0,
    ) -> None:
        super().__init__(code, k, seed, max_iterations, threads)
        call(lib.dp_codec_options_set_power, self._options, float(power))
        if snr_db is not None:
            call(lib.dp_codec_options_set_snr_db, self._options, float(snr_db))

    @property
    def threshold_snr_db(self) -> float:
        """The SNR that the code is made for. A published code needs more on a shorter block."""
        return float(lib.dp_codec_get_threshold_snr_db(self._handle))

    def encode(
        self, bits: ArrayLike, interference: ArrayLike, *, block: int = 0
    ) -> NDArray[float32]:
        """The signal that carries k bits over n samples of interference."""
        known = _vector("interference", interference, self.n, "float32")
        return self._encode(lib.dp_codec_encode, block, bits, known)

    def decode(self, received: ArrayLike, *, block: int = 0) -> Decoding:
        """Finds the bits in n received samples."""
        samples = _vector("received", received, self.n, "float32")
        return self._decode(lib.dp_codec_decode, block, samples)

    def simulate(self, *, block: int = 0, interference_db: float = 20.0) -> Trial:
        """Sends random bits through Gaussian interference, and noise at snr_db."""
        return self._simulate(lib.dp_codec_simulate, block, float(interference_db))


class BinaryCodec(_Codec):
    """Hides k bits in n host bits by changing a few, and finds them after random flips.

    Args:
        code: A name from codes(binary=True).
        n: A longer host to spread the block over. 0 means the code's own.
        flip_rate: The chance of a flip to expect; by default the code's own.

    The other arguments are those of Codec.
    """

    _is_binary = True

    def __init__(
        self,
        code: str,
        k: int = 0,
        *,
        n: int = 0,
        flip_rate: float | None = None,
        seed: int = 0,
        max_iterations: int = 0,
        threads: int = 0,
    ) -> None:
        super().__init__(code, k, seed, max_iterations, threads)
        if n:
            call(lib.dp_codec_set_host_length, self._handle, c_count("n", n))
        if flip_rate is not None:
            call(lib.dp_codec_options_set_flip_rate, self._options, float(flip_rate))

    @property
    def weight(self) -> float:
        """The mean share of the host that is changed, at the code's own n."""
        return float(lib.dp_code_spec_get_weight(self._spec))

    @property
    def threshold_flip_rate(self) -> float:
        """The flip rate that the code was designed for. A block may stand somewhat less."""
        return float(lib.dp_code_spec_get_flip_rate(self._spec))

    def encode(self, bits: ArrayLike, host: ArrayLike, *, block: int = 0) -> NDArray[uint8]:
        """The n bits, near to the host's, that carry k bits."""
        known = _vector("host", host, self.n, "uint8")
        return self._encode(lib.dp_codec_encode_binary, block, bits, known)

    def decode(self, received: ArrayLike, *, block: int = 0) -> Decoding:
        """Finds the bits in n received bits."""
        bits = _vector("received", received, self.n, "uint8")
        return self._decode(lib.dp_codec_decode_binary, block, bits)

    def simulate(self, *, block: int = 0) -> Trial:
        """Sends random bits in a random host, through flips at flip_rate."""
        return self._simulate(lib.dp_codec_simulate_binary, block)
