#!/usr/bin/env bash
exec "$G_TEST_BUILDDIR/tiled/unmarked" -m slow
