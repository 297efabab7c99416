"""Fixtures. package.sh puts the package, the library and the programs within reach."""

import subprocess

import pytest

import dirtypaper


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def paint(tmp_path_factory):
    def painted(width, height, seed=1):
        path = tmp_path_factory.mktemp("host") / "hôte.png"
        subprocess.run(["make-host", path, str(width), str(height), str(seed)], check=True)
        return path

    return painted


@pytest.fixture(scope="session")
def host(paint):
    return paint(192, 128)


@pytest.fixture(scope="session")
def key():
    return dirtypaper.Key.from_secret(bytes(range(32)))


@pytest.fixture(scope="session")
def program():
    def output(*arguments):
        return subprocess.check_output(["dirtypaper", *arguments])

    return output
