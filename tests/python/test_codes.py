import numpy
import pytest
from numpy.testing import assert_array_equal

import dirtypaper
from dirtypaper import BinaryCodec, Codec


def test_bits_pass_through_strong_interference():
    codec = Codec("picture-half", 2048, snr_db=3, power=4, seed=9)
    assert (codec.k, codec.n) == (2048, 4096)
    random = numpy.random.default_rng(1)
    bits = random.integers(0, 2, codec.k)
    interference = random.normal(0, 200, codec.n)
    signal = codec.encode(bits, interference, block=3)
    assert numpy.mean(signal**2) == pytest.approx(4, rel=0.1)

    received = signal + interference + random.normal(0, 2**0.5, codec.n)
    decoding = codec.decode(received, block=3)
    assert decoding.settled
    assert_array_equal(decoding.bits, bits)
    assert not codec.decode(received, block=4).settled


def test_simulation():
    threshold = Codec("picture-half", 1024).threshold_snr_db
    clear = Codec("picture-half", 1024, snr_db=threshold + 2).simulate()
    assert (clear.bit_errors, clear.settled) == (0, True)
    noisy = Codec("picture-half", 1024, snr_db=threshold - 4, max_iterations=3).simulate()
    assert noisy.bit_errors > 100
    assert (noisy.settled, noisy.iterations) == (False, 3)


def test_a_binary_code():
    name = next(iter(dirtypaper.codes(binary=True)))
    own = BinaryCodec(name, 1024)
    codec = BinaryCodec(name, 1024, n=2 * own.n, flip_rate=own.threshold_flip_rate / 4)
    random = numpy.random.default_rng(1)
    bits, host = random.random(codec.k) < 0.5, random.integers(0, 2, codec.n, "uint8")
    marked = codec.encode(bits, host)
    assert numpy.mean(marked != host) == pytest.approx(own.weight / 2, rel=0.2)
    flips = random.random(codec.n) < own.threshold_flip_rate / 4
    assert_array_equal(codec.decode(marked ^ flips).bits, bits)
    assert codec.simulate().bit_errors == 0
    with pytest.raises(ValueError, match="takes a BinaryCodec"):
        Codec(name)
    assert name not in dirtypaper.codes()


def test_bad_vectors():
    codec = Codec("picture-half", 1024)
    bits, samples = numpy.zeros(codec.k), numpy.zeros(codec.n)
    with pytest.raises(ValueError, match=r"\(2048,\), not \(2047,\)"):
        codec.decode(samples[1:])
    with pytest.raises(ValueError, match="only 0 and 1"):
        codec.encode(bits + 256, samples)
    with pytest.raises(ValueError, match="real numbers"):
        codec.encode(bits, samples + 1j)
    with pytest.raises(ValueError, match="finite"):
        codec.encode(bits, samples + numpy.nan)
    with pytest.raises(dirtypaper.Error, match="no-such"):
        Codec("no-such")
