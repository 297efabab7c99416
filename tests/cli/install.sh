#!/usr/bin/env bash
# Installs from the tarball, from a clone and from the packages, and uses each as a user would.
source "$(dirname "$0")/../python/support.sh"

# use_installation PREFIX LIBDIR: nothing of the build tree may be in reach.
use_installation() {
    local flags sample examples=$source_dir/samples
    export PATH=$1/bin:${PATH#*:} LD_LIBRARY_PATH=$2 PKG_CONFIG_PATH=$2/pkgconfig
    equal "$(command -v dirtypaper)" "$1/bin/dirtypaper"
    ldd "$1/bin/dirtypaper" >libraries
    has libraries "$2/libdirtypaper.so.0"
    test -f "$1/share/bash-completion/completions/dirtypaper"
    equal "$(find "$1/share/man" -type f -printf '%f\n' | sed 's/\.gz$//' | sort)" "$(ls "$source_dir/man")"

    read -ra flags < <(pkg-config --cflags --libs dirtypaper)
    for sample in "$examples"/*.c; do
        cc -Wall -Wextra -Werror "$sample" "${flags[@]}" -lm -o "$(basename "$sample" .c)"
    done
    ./make-host host.png

    dirtypaper keygen my.key
    dirtypaper embed -k my.key -m 'Copy 17' --survive social host.png marked.png
    dirtypaper attack resize:0.5+jpeg:75 marked.png sent.jpg
    carries sent.jpg 'Copy 17' -k my.key

    exits 0 ./vectors 'on vectors'
    has out 'on vectors'
    exits 0 ./mark-in-memory host.png 'from C'
    has out 'read back: from C'
    PYTHONPATH=$source_dir/lib/python \
        exits 0 python3 -B "$examples/mark.py" host.png python.png 'from Python'
    has out "read back: b'from Python'"
    carries python.png 'from Python'
}

unpack_tarball() {
    make -s -C "$build_dir" dist distdir="${scratch##*/}"
    mkdir source
    tar -xf "$build_dir/${scratch##*/}.tar.gz" -C source --strip-components 1
    rm "$build_dir/${scratch##*/}.tar.gz"
}

test_tarball() {
    needs python3
    unpack_tarball
    mkdir source/.build
    (cd source/.build && ../configure --quiet --prefix "$OLDPWD/usr")
    make -s -C source/.build -j "$(nproc)" install
    mv source gone
    (use_installation "$PWD/usr" "$PWD/usr/lib")
    mv gone source
    make -s -C source/.build uninstall
    equal "$(find usr ! -type d)" ''
}

test_clone() {
    needs git python3
    [[ -e $source_dir/.git ]] || skip 'this is no git checkout'
    git clone --quiet "file://$source_dir" source
    source/bootstrap build --prefix "$PWD/usr"
    make -s -C source/.build install
    equal "$(git -C source status --porcelain)" ''
    rm -rf source
    use_installation "$PWD/usr" "$PWD/usr/lib"
}

test_pip_from_a_git_url() {
    needs git
    [[ -e $source_dir/.git ]] || skip 'this is no git checkout'
    use_python_package "git+file://$source_dir#subdirectory=lib/python"
}

test_debian_package_and_wheel() {
    needs dh dpkg-buildpackage python3 patchelf
    unpack_tarball
    source/bootstrap package
    mv source/.build/dirtypaper_*.deb package.deb
    mv source/.build/dirtypaper-*.whl .
    rm -rf source
    (use_python_package ./dirtypaper-*.whl)
    apt-get install --simulate ./package.deb
    dpkg-deb --field package.deb Depends >depends
    has depends libsodium
    # Unpacked under a folder, so that the test leaves the system alone.
    dpkg-deb --extract package.deb root
    local libdir
    libdir=$PWD/root/usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
    sed -i "s|^prefix=/usr\$|prefix=$PWD/root/usr|" "$libdir/pkgconfig/dirtypaper.pc"
    use_installation "$PWD/root/usr" "$libdir"
}

run_tests "$@"
