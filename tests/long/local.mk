LONG_TESTS += tests/long/aarch64.sh
if PROGRAM
LONG_TESTS += tests/long/compatibility.sh
endif
EXTRA_DIST += tests/long/aarch64.sh tests/long/aarch64-sysroot.sh tests/long/compatibility.sh
