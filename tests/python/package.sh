#!/usr/bin/env bash
# Runs each file of pytest's tests on the library that was built, and tries a wheel of that library.
source "$(dirname "$0")/support.sh"

export PYTHONDONTWRITEBYTECODE=1

run_pytest() {
    needs_python pytest numpy PIL
    PYTHONPATH=$source_dir/lib/python "$python" -m pytest -q -p no:cacheprovider --tb=short \
        --basetemp "$PWD/tmp" "$source_dir/tests/python/$1.py"
}

for file in "$source_dir"/tests/python/test_*.py; do
    name=$(basename "$file" .py)
    eval "$name() { run_pytest $name; }"
done

test_the_wheel_carries_its_libraries() {
    needs patchelf
    needs_python ensurepip
    "$python" "$source_dir/lib/python/backend/dirtypaper_build.py" . \
        --library "$build_dir/lib/.libs/libdirtypaper.so"
    use_python_package ./dirtypaper-*-py3-none-manylinux_2_*.whl

    ldd venv/lib/python*/site-packages/dirtypaper/libs/libdirtypaper.so.0 >libraries
    has libraries 'dirtypaper/libs/libglib-2.0-'
    equal "$(grep '=>' libraries | grep -vE 'dirtypaper/libs/|/lib(c|m|dl|pthread)\.so')" ''

    # Errors and bytes are freed properly, whichever GLib the process has made global.
    for mode in RTLD_LOCAL RTLD_GLOBAL; do
        exits 0 venv/bin/python -c "
import ctypes, importlib.metadata
ctypes.CDLL('libglib-2.0.so.0', ctypes.$mode)
import dirtypaper
assert dirtypaper.__version__ == importlib.metadata.version('dirtypaper')
try:
    dirtypaper.embed('venv.png', bytes(50000), survive='jpeg')
except dirtypaper.NoRoomError as error:
    assert 0 < error.capacity < 50000
    print(dirtypaper.extract('venv.jpg').text, end='')"
        prints 'by pip'
    done
}

run_tests "$@"
