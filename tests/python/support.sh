# Sourced by the tests that run or install the Python package.
# shellcheck shell=bash
source "$(dirname "${BASH_SOURCE[0]}")/../cli/tap.sh"

# needs_python MODULE...: sets $python. The first one on the PATH may not see Debian's modules.
needs_python() {
    local IFS=,
    needs_plain_build
    for python in ${PYTHON:-python3,/usr/bin/python3}; do
        "$python" -c "import $*" 2>/dev/null && return
    done
    skip "no Python has $*"
}

# use_python_package REQUIREMENT: installs it in a new virtual environment, with neither NumPy nor
# Pillow, and runs the sample there. The build tree's library is out of its reach.
use_python_package() {
    needs_python ensurepip
    picture venv.png
    "$python" -m venv venv
    local clean=(env -u LD_LIBRARY_PATH -u PYTHONPATH)
    "${clean[@]}" venv/bin/pip install --no-index --no-cache-dir "$1"
    exits 0 "${clean[@]}" venv/bin/python "$source_dir/samples/mark.py" venv.png venv.jpg 'by pip'
    has out "read back: b'by pip'"
    carries venv.jpg 'by pip'
}
