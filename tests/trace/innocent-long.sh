#!/usr/bin/env bash
exec "$G_TEST_BUILDDIR/trace/innocent"
