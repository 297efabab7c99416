#!/usr/bin/env bash
exec "$G_TEST_BUILDDIR/extract/unmarked" -m slow
