LONG_TESTS += tests/long/aarch64.sh
EXTRA_DIST += tests/long/aarch64.sh tests/long/aarch64-sysroot.sh
