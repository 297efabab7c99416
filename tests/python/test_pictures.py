import copy
import io
import pickle
from pathlib import Path

import numpy
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import dirtypaper
from dirtypaper import Picture


@pytest.fixture(scope="module")
def pixels(host):
    return numpy.asarray(Image.open(host))


def test_every_kind_of_source_is_the_same_picture(host, pixels):
    data = host.read_bytes()
    sources = [host, str(host), data, bytearray(data), memoryview(data), io.BytesIO(data)]
    for source in [*sources, Image.open(host), pixels, Picture(host)]:
        assert_array_equal(Picture(source).to_array(), pixels)


def test_a_copy_outlives_its_picture(pixels):
    picture = Picture(pixels)
    twins = [copy.copy(picture), copy.deepcopy(picture)]
    assert all(twin._handle is picture._handle for twin in twins)
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(picture)
    del picture
    assert_array_equal(twins[1].to_array(), pixels)


@pytest.mark.parametrize("dtype", ["u1", "<u2", ">u2"])
@pytest.mark.parametrize("channels", [(), (2,), (3,), (4,)])
def test_arrays_keep_their_samples(dtype, channels):
    top = numpy.iinfo(dtype).max
    array = numpy.random.default_rng(1).integers(0, top, (7, 10, *channels)).astype(dtype)
    for view in (array, array[::-1, ::2], numpy.asfortranarray(array)):
        assert_array_equal(Picture(Picture(view).to_bytes()).to_array(), view)


def test_sixteen_bits_are_in_pillows_order():
    array = numpy.array([[1, 256, 65535]], "uint16")
    assert_array_equal(numpy.asarray(Picture(array).to_pil()), array)
    assert_array_equal(Picture(Image.fromarray(array)).to_array(), array)
    assert_array_equal(Picture(Image.fromarray(array.astype("int32"))).to_array(), array)
    for mode, dtype in (("I;16L", "<u2"), ("I;16B", ">u2")):
        image = Image.frombytes(mode, (3, 1), array.astype(dtype).tobytes())
        assert_array_equal(Picture(image).to_array(), array)


@pytest.mark.parametrize("kind", ["grey", "alpha", "deep"])
def test_a_marked_array_is_like_its_original(pixels, key, kind):
    array = {
        "grey": pixels[..., 1],
        "alpha": numpy.dstack([pixels, numpy.full(pixels.shape[:2], 250, "uint8")]),
        "deep": pixels.astype("uint16") * 257,
    }[kind]
    marked = dirtypaper.embed(array, b"id", key, survive="jpeg:90").to_array()
    assert (marked.shape, marked.dtype) == (array.shape, array.dtype)
    assert marked.flags.writeable
    assert dirtypaper.extract(marked, key).message == b"id"


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGBA", "RGBX", "CMYK", "YCbCr", "HSV"])
def test_modes(host, mode):
    image = Image.open(host).convert(mode)
    assert_array_equal(Picture(image).to_pil().convert("RGB"), image.convert("RGB"))


def test_a_colour_key_becomes_alpha():
    image = Image.fromarray(numpy.array([[5, 9]], "uint8"))
    image.info["transparency"] = 9
    assert Picture(image).to_array()[..., 1].tolist() == [[255, 0]]


def test_a_pil_image_keeps_its_metadata(host, key):
    cms = pytest.importorskip("PIL.ImageCms")
    profile = cms.ImageCmsProfile(cms.createProfile("sRGB")).tobytes()
    exif = Image.Exif()
    exif[0x013B], exif[0x0112] = "Zoe", 6
    Image.open(host).save("in.jpg", exif=exif, icc_profile=profile, dpi=(300, 300))

    mark = dirtypaper.embed(Image.open("in.jpg"), b"id", key, survive="jpeg", format="jpg")
    assert mark.format == "jpeg"
    for image in (Image.open(io.BytesIO(mark.data)), mark.to_pil()):
        assert image.info["icc_profile"] == profile
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)
        assert (image.getexif()[0x013B], image.getexif()[0x0112]) == ("Zoe", 6)
        assert dirtypaper.extract(image, key).message == b"id"
    stripped = dirtypaper.embed("in.jpg", b"id", key, survive="jpeg", strip=True)
    assert 0x013B not in stripped.to_pil().getexif()


def test_an_attack_is_the_programs(program, host):
    program("attack", "--seed", "5", "noise:3+resize:0.5+jpeg:75", host, "theirs.jpg")
    damaged = dirtypaper.attack(host, "noise:3+resize:0.5+jpeg:75", seed=5)
    assert (damaged.width, damaged.height, damaged.format) == (96, 64, "jpeg")
    damaged.save("ours.jpg")
    assert Path("ours.jpg").read_bytes() == Path("theirs.jpg").read_bytes()
    assert dirtypaper.expand_attacks("jpeg:60,blur:1") == ["jpeg:60", "blur:1"]


def test_a_truncated_file_is_searched_but_not_marked(host, key):
    data = dirtypaper.embed(host, b"id", key, survive="jpeg", format="jpeg").data[:-30]
    with pytest.raises(dirtypaper.CorruptError):
        dirtypaper.embed(data, b"id")
    with pytest.warns(UserWarning, match="trunc|cut|end") as caught:
        assert dirtypaper.extract(data, key).message == b"id"
    assert caught[0].filename == __file__


def test_the_limit_on_pixels(host):
    with pytest.raises(dirtypaper.LimitError, match=r"hôte\.png: .*max_pixels") as caught:
        Picture(host, max_pixels=1000)
    assert caught.value.needed == 192 * 128
    assert caught.value.remedies == dirtypaper.Remedy.HIGHER_MAX_PIXELS


@pytest.mark.parametrize(
    ("source", "kind", "words"),
    [
        ("none.png", FileNotFoundError, "none.png"),
        (".", IsADirectoryError, "directory"),
        ("a\0b", ValueError, "null"),
        (b"", dirtypaper.Error, "empty"),
        (b"%PDF-1.4", dirtypaper.UnsupportedError, "PDF"),
        (None, TypeError, "not NoneType"),
        (io.StringIO("text"), TypeError, "binary file"),
        (numpy.zeros((8, 8, 3)), dirtypaper.UnsupportedError, "not float64"),
        (numpy.zeros((3, 8, 8), "uint8"), ValueError, r"not \(3, 8, 8\)"),
        (numpy.zeros(8, "uint8"), ValueError, "shape"),
        (numpy.zeros((0, 8), "uint8"), ValueError, "needs pixels"),
        (Image.new("F", (8, 8)), dirtypaper.UnsupportedError, '"F"'),
        (Image.new("L", (0, 8)), dirtypaper.UnsupportedError, "no pixels"),
    ],
)
def test_bad_pictures(source, kind, words):
    with pytest.raises(kind, match=words):
        dirtypaper.extract(source)
