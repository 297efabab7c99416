import pickle
from pathlib import Path

import pytest

import dirtypaper
from dirtypaper import Key


def test_a_saved_key_is_private_and_is_never_replaced():
    key = Key.generate()
    key.save("my.key")
    assert Path("my.key").stat().st_mode & 0o777 == 0o600
    with pytest.raises(FileExistsError):
        Key.generate().save("my.key")
    assert Key.load("my.key") == key != Key.generate()


def test_a_key_file_from_windows_loads(key):
    Path("my.key").write_text(key.to_bytes().decode().replace("\n", "\r\n"), "utf-16")
    assert Key.load(Path("my.key")) == key


def test_a_passphrase_gives_the_programs_key(program, host):
    Path("phrase").write_text("pâte à choux\n", "utf-8")
    program("embed", "--passphrase-file", "phrase", "--survive", "jpeg", "-m", "7", host, "out.png")
    assert dirtypaper.extract("out.png", Key.from_passphrase("pâte à choux")).message == b"7"


def test_a_passphrase_is_trimmed_as_the_program_trims_it(program, host):
    pasted = "\ufeff\xa0 open sesame\u200b\t\r\n"
    Path("phrase").write_bytes(pasted.encode())
    mark = dirtypaper.embed(host, b"7", Key.from_passphrase(pasted), survive="jpeg")
    mark.save("out.png")
    assert program("extract", "--passphrase-file", "phrase", "out.png") == b"7"


def test_a_key_pickles_and_does_not_show_itself(key):
    assert pickle.loads(pickle.dumps(key)) == key
    assert repr(key) == "<dirtypaper.Key>"


def test_bad_keys(host):
    with pytest.raises(dirtypaper.Error, match=r"hôte\.png: "):
        Key.load(host)
    with pytest.raises(FileNotFoundError):
        Key.load("none.key")
    with pytest.raises(ValueError, match="32 bytes, not 5"):
        Key.from_secret(b"short")
    with pytest.raises(TypeError, match="must be bytes"):
        Key.from_secret(32)
    with pytest.raises(ValueError, match="NUL"):
        Key.from_passphrase("cut\0here")
    with pytest.raises(ValueError, match=r"one line; .*Key\.load"):
        Key.from_passphrase(Key.default().to_bytes().decode())
    with pytest.raises(TypeError, match="generate"):
        Key()
    with pytest.raises(TypeError, match=r"not str; use Key\.load"):
        dirtypaper.extract(host, key="my.key")
    with pytest.raises(ValueError, match="empty"):
        dirtypaper.extract(host, key=[])
