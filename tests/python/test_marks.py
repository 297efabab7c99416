import json
import os
import pickle
from pathlib import Path

import numpy
import pytest

import dirtypaper
from dirtypaper import Key, Remedy


@pytest.fixture(scope="module")
def mark(host, key):
    return dirtypaper.embed(host, "Kopie für Zoë", key, survive="jpeg", psnr=42)


def test_the_defaults(host):
    mark = dirtypaper.embed(host, b"id")
    assert dirtypaper.extract(mark.data, key=Key.default()).message == b"id"
    for chain in dirtypaper.expand_attacks(mark.survives):
        assert dirtypaper.extract(dirtypaper.attack(mark.data, chain)).message == b"id"


def test_the_program_writes_and_reads_the_same(program, host, key, mark):
    key.save("my.key")
    options = ["-k", "my.key", "--survive", "jpeg", "--psnr", "42"]
    program("embed", *options, "-m", "Kopie für Zoë", host, "out.png")
    assert Path("out.png").read_bytes() == mark.data
    assert (mark.format, mark.survives) == ("png", "jpeg")
    assert mark.psnr_db == pytest.approx(dirtypaper.compare(host, mark.data).psnr_db, abs=0.01)

    reading = dirtypaper.extract(mark.data, key)
    told = json.loads(program("extract", "-k", "my.key", "--json", "out.png"))
    for name in ("text", "scheme", "layout", "correction"):
        assert getattr(reading, name) == told[name]
    assert reading.region._asdict() == told["region"]
    assert reading.format_version == told["format"]
    assert reading.margin_db == pytest.approx(told["margin_db"], abs=0.06)
    assert (mark.layout, mark.scheme) == (reading.layout, reading.scheme)


@pytest.mark.parametrize("message", [b"", b"\0\xff\0", bytearray(b"ab"), memoryview(b"abcd")[::2]])
def test_messages(host, key, message):
    mark = dirtypaper.embed(host, message, key, survive=["jpeg:90", "noise:1"])
    assert mark.survives == "jpeg:90,noise:1"
    reading = dirtypaper.extract(mark.data, key)
    assert reading
    assert reading.message == bytes(message)


def test_no_mark(host, key, mark):
    assert dirtypaper.extract(host, key, quick=True) is None
    assert dirtypaper.extract(mark.data, quick=True) is None
    assert dirtypaper.extract_all(host, key, quick=True) == []


def test_several_keys(key, mark):
    assert dirtypaper.extract(mark, [Key.default(), key], quick=True).key == key
    assert len(dirtypaper.extract_all(mark.data, [key, key], quick=True)) == 1


def test_results_pickle(key, mark):
    reading = dirtypaper.extract(mark.data, key)
    assert pickle.loads(pickle.dumps((mark, reading))) == (mark, reading)


def test_no_room_says_what_would_fit(host, key):
    with pytest.raises(dirtypaper.NoRoomError) as caught:
        dirtypaper.embed(host, bytes(2000), key, survive="jpeg")
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.preset == "lossless"
    assert Remedy.SHORTER_MESSAGE in error.remedies
    assert 0 < error.capacity < 2000
    mark = dirtypaper.embed(host, bytes(error.capacity), key, survive="jpeg")
    assert dirtypaper.extract(mark.data, key).message == bytes(error.capacity)


def test_capacity_is_the_programs(program, host):
    told = program("capacity", "--survive", "jpeg", "--psnr", "43", host)
    assert dirtypaper.capacity(host, "jpeg", psnr=43) == int(told) > 0


def test_a_canvas_makes_the_same_marks(host, key, mark):
    canvas = dirtypaper.Canvas(host, key, survive="jpeg", psnr=42)
    longest = bytes(canvas.capacity())
    assert dirtypaper.extract(canvas.embed(longest).data, key).message == longest != b""
    assert canvas.embed("Kopie für Zoë") == mark


def test_saving(mark):
    Path("out.png").write_bytes(b"earlier")
    os.chmod("out.png", 0o640)
    os.symlink("out.png", "link.png")
    mark.save("link.png")
    assert Path("out.png").read_bytes() == mark.data
    assert os.stat("out.png").st_mode & 0o777 == 0o640
    with pytest.raises(ValueError, match='format="jpeg"'):
        mark.save("out.JPG")
    with pytest.raises(dirtypaper.UnsupportedError, match="are written"):
        mark.save("out.gif")
    with pytest.raises(FileNotFoundError, match=r"none/out\.png"):
        mark.save("none/out.png")
    assert sorted(os.listdir()) == ["link.png", "out.png"]


def test_a_failed_save_leaves_the_earlier_file(mark, monkeypatch):
    def fail(_descriptor):
        raise OSError(28, "No space left on device")

    Path("out.png").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        mark.save("out.png")
    assert os.listdir() == ["out.png"]
    assert Path("out.png").read_bytes() == b"earlier"


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"message": 17}, TypeError, "must be bytes"),
        ({"survive": "sandpaper"}, dirtypaper.InvalidError, "sandpaper"),
        ({"survive": "jpeg\0"}, dirtypaper.InvalidError, "NUL"),
        ({"survive": 75}, TypeError, "survive must be a str"),
        ({"psnr": 0}, dirtypaper.InvalidError, "20 to 70"),
        ({"scheme": "magic"}, dirtypaper.InvalidError, "magic"),
        ({"format": "pdf"}, dirtypaper.InvalidError, "pdf"),
        ({"format": "bmp"}, dirtypaper.UnsupportedError, "are written"),
        ({"quality": 0}, dirtypaper.InvalidError, "1 to 100"),
        ({"quality": "90"}, TypeError, "quality must be an int"),
        ({"threads": -1}, dirtypaper.InvalidError, "threads"),
        ({"threads": 1.5}, TypeError, "threads"),
    ],
)
def test_bad_options(host, options, kind, words):
    with pytest.raises(kind, match=words):
        dirtypaper.embed(host, **{"message": b"id", **options})


@pytest.fixture(scope="module")
def original(paint):
    return paint(384, 320)


@pytest.fixture(scope="module")
def copies(original, key):
    canvas = dirtypaper.Canvas(original, key, survive="crop:0.75", psnr=40)
    return {name: canvas.embed(name).to_array() for name in ("Ann", "Bob", "Cy")}


def test_luma_only_leaves_the_colours_alone(original, key):
    def chroma_change(mark):
        change = mark.to_array().astype(int) - dirtypaper.Picture(original).to_array()
        return numpy.mean((change[..., 2] - change[..., 1]) ** 2)

    coloured = dirtypaper.embed(original, b"id", key, survive="web")
    plain = dirtypaper.embed(original, b"id", key, survive="web", luma_only=True)
    assert "colour" in coloured.layers
    assert plain.layers[0] == plain.layout
    assert "colour" not in plain.layers
    assert chroma_change(plain) < 0.5 < chroma_change(coloured)


def test_every_mark_in_a_collage(copies, key):
    collage = numpy.hstack([copies["Ann"], copies["Bob"]])
    found = {each.text: each.region for each in dirtypaper.extract_all(collage, key)}
    assert sorted(found) == ["Ann", "Bob"]
    assert found["Ann"].x < found["Bob"].x


def test_the_original_is_used(copies, original, key, recwarn):
    part = copies["Bob"][40:300, 30:350]
    assert dirtypaper.extract(part, key, original=original).text == "Bob"
    assert not recwarn
    other = numpy.random.default_rng(1).integers(0, 256, (128, 128), "uint8")
    with pytest.warns(UserWarning, match="does not line up"):
        assert dirtypaper.extract(copies["Bob"], key, original=other).text == "Bob"


def test_trace(copies, original):
    leak = dirtypaper.attack(copies["Bob"], "crop:0.5+jpeg:85")
    result = dirtypaper.trace(leak, copies)
    assert result.named == ["Bob"]
    ann, bob, _ = result.suspects
    assert ann.score < result.threshold < bob.score
    assert bob.area == pytest.approx(0.5, abs=0.1)
    assert 0.3 < bob.share < 1.3

    dirtypaper.Picture(copies["Bob"]).save("bob.png")
    assert dirtypaper.trace(leak, iter(copies.values())).named == [1]
    assert dirtypaper.trace(leak, [copies["Ann"], "bob.png"]).named == ["bob.png"]
    alone = dirtypaper.trace(leak, ["bob.png"])
    assert not alone
    assert alone.suspects[0].score is None
    assert not dirtypaper.trace(leak, [])
    with pytest.raises(TypeError, match="glob"):
        dirtypaper.trace(leak, "copies/")
