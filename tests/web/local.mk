# .ci/web runs these. They need npm and a browser, so they are no part of "make check".
EXTRA_DIST += tests/web/bench.js tests/web/eslint.config.js tests/web/package.json \
	tests/web/package-lock.json tests/web/page.test.js tests/web/support.js \
	tests/web/vectors.test.js

.PHONY: bench-web
bench-web: src/dirtypaper$(EXEEXT) samples/make-host$(EXEEXT)
	BUILD_DIR='$(abs_top_builddir)' DP_SHARED="$${DP_SHARED:-$(abs_top_srcdir)/../shared}" \
		node $(srcdir)/tests/web/bench.js
